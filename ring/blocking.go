package ring

import (
	"context"
	"iter"

	"github.com/atomkit/atomkit/internal/parking"
)

// Enqueue adds item at the back, and sleeps while the queue is full. It returns [ErrClosed] if
// the queue is closed, or the context's error if that ends while the call has to wait; then the
// item was not added.
func (q *Queue[T]) Enqueue(ctx context.Context, item T) error {
	if !q.notFull.Overdue() {
		if s := q.put(item); s != blocked {
			return s.err()
		}
	}
	return q.wait(ctx, &q.tail, &q.notFull, func() status { return q.put(item) })
}

// Dequeue removes and returns the front item, and sleeps while there is none. It returns
// [ErrClosed] once the queue is closed and empty, or the context's error if that ends while the
// call has to wait; then no item was removed.
func (q *Queue[T]) Dequeue(ctx context.Context) (item T, err error) {
	if !q.notEmpty.Overdue() {
		if item, s := q.take(); s != blocked {
			return item, s.err()
		}
	}
	err = q.wait(ctx, &q.head, &q.notEmpty, func() (s status) { item, s = q.take(); return s })
	return item, err
}

// wait repeats try until it is not blocked: for a moment by spinning, and then in line.
func (q *Queue[T]) wait(ctx context.Context, e *end, line *parking.Lot, try func() status) error {
	if q.Closed() && (e == &q.tail || q.Len() == 0) {
		return ErrClosed // This answer takes nothing from those in line.
	}
	s := blocked
	tried := func() bool { s = try(); return s != blocked }
	overtake := func() bool { return !line.Overdue() && tried() }
	// While items move fast, those in line will soon have theirs too, so this call may pass them.
	if !line.Overdue() && q.standBack(e) && overtake() {
		return s.err()
	}
	if !line.Waiting() && e.pace.watch(overtake) {
		return s.err()
	}
	if err := line.Wait(ctx, func() bool { return q.canMove(e) }, tried); err != nil {
		return err
	}
	return s.err()
}

// canMove reports whether, at some instant during the call, a try at e would not have been blocked.
func (q *Queue[T]) canMove(e *end) bool {
	pos, state := q.find(e)
	return q.progress(e, pos, state) >= 0 || state&closed != 0
}

// EnqueueBatch is [Queue.Enqueue] of each item in order, until one fails. It returns how many it
// added. Other goroutines' items may come between them.
func (q *Queue[T]) EnqueueBatch(ctx context.Context, items []T) (int, error) {
	for i := range items {
		if err := q.Enqueue(ctx, items[i]); err != nil {
			return i, err
		}
	}
	return len(items), nil
}

// DequeueBatch is [Queue.Dequeue] into dst[0], and then fills as much of dst as it can without
// waiting. It returns how many items it took, which is 0 only with an error or an empty dst.
// Other goroutines may take items between them.
func (q *Queue[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	if len(dst) == 0 {
		return 0, nil
	}
	item, err := q.Dequeue(ctx)
	if err != nil {
		return 0, err
	}
	n := 0
	for s := done; s == done; item, s = q.take() {
		dst[n] = item
		if n++; n == len(dst) {
			break
		}
	}
	return n, nil
}

// All dequeues items, and sleeps while there are none. It ends once the queue is closed and
// empty, or when ctx ends, even if items remain. An item that it has taken is always yielded.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] {
	return func(yield func(T) bool) {
		for ctx.Err() == nil {
			if item, err := q.Dequeue(ctx); err != nil || !yield(item) {
				return
			}
		}
	}
}
