// Package queue provides a bounded first-in, first-out queue that is wait-free
// for any mix of producers and consumers:
//
//	ctx := context.Background()
//	jobs, err := queue.New[string](2, 0)
//	if err != nil {
//		log.Fatal(err)
//	}
//	go func() {
//		defer jobs.Close()
//		for _, job := range []string{"fetch", "build", "test"} {
//			if jobs.Enqueue(ctx, job) != nil {
//				return
//			}
//		}
//	}()
//	for {
//		job, err := jobs.Dequeue(ctx)
//		if err != nil {
//			fmt.Println(err)
//			break
//		}
//		fmt.Println(job)
//	}
//	// Output:
//	// fetch
//	// build
//	// test
//	// queue: closed
//
// Most users want package [github.com/atomkit/atomkit/ring], which is several times as fast
// and does more. Take this one for its exact [Queue.Peek], or as an example of package universal.
//
// It is a ring buffer, written as sequential code over package universal, and
// has that package's guarantees. Every call is linearizable: TryDequeue fails
// only if the queue is empty, and TryEnqueue only if it is full or closed. An
// enqueue synchronizes before the dequeue that receives its item.
//
// A warm queue does not allocate, with three exceptions. Go allocates each copy of an
// item of about 128 KiB or more, so queue pointers to such items. A call that sleeps may
// allocate. And so may writers, for a moment, after they have made a Peek or a Len start again 5 times.
//
// A dequeued item may stay reachable until later calls overwrite it, however long that
// takes: each slot in use keeps a few spare blocks, and the items of its last contended calls.
package queue

import (
	"context"
	"errors"
	"fmt"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/internal/intview"
)

// ErrClosed is the error of Enqueue on a closed queue, and of Dequeue on one that
// is closed and empty.
var ErrClosed = errors.New("queue: closed")

// A Queue is a bounded FIFO queue of T. Make one with [New].
//
// All methods but Enqueue and Dequeue are wait-free: those that change the queue for up
// to procs calls at once, and the others for any number. One that wakes a parked
// goroutine does so through Go's scheduler, by a channel send that does not block.
//
// Goroutines that sleep in Enqueue, or in Dequeue, are served in the order of their
// arrival. A new call of the same method may overtake them, as with a [sync.Mutex], until
// the first has waited for a millisecond; then it sleeps behind them. TryEnqueue and
// TryDequeue may always overtake. A sleeper that is woken and then stalls holds up those behind it.
//
// In a [testing/synctest] bubble a sleeper is durably blocked. If the queue was made in a bubble,
// only goroutines of the sleeper's bubble wake it. The queue itself may outlive the bubble.
type Queue[T any] struct {
	object   *universal.Object[T, result[T]]
	capacity int

	// The ring's operations, bound once so that a call does not allocate.
	enqueue, dequeue, peek, close func(*universal.Mem, T) result[T]
	measure                       func() int // It passes no T, which may be large.

	notFull, notEmpty parking.Lot
}

// New returns an empty queue that holds exactly capacity items, from 1 to 2^30.
// Up to procs calls that change it may be in progress at once, not counting parked ones,
// and more wait their turn. Procs is at most 65536, and 0 picks 64 or more.
func New[T any](capacity, procs int) (*Queue[T], error) {
	return newQueue[T](capacity, universal.Config{Procs: procs})
}

func newQueue[T any](capacity int, c universal.Config) (*Queue[T], error) {
	if err := limit.Container("queue", capacity, c.Procs); err != nil {
		return nil, err
	}
	var l universal.Layout
	r := newRing[T](&l, capacity, copying.For[T]().HasPointers())
	object, err := universal.NewWaitFree[T, result[T]](&l, c)
	if err != nil {
		return nil, fmt.Errorf("queue: capacity is too large: %w", err)
	}
	q := &Queue[T]{
		object: object, capacity: capacity,
		enqueue: r.enqueue, dequeue: r.dequeue, peek: r.peek, close: r.close,
		measure: intview.Bind(object, r.measure),
	}
	q.notFull.Init()
	q.notEmpty.Init()
	return q, nil
}

// TryEnqueue adds item at the back, and reports whether it did: not if the queue
// is full or closed.
func (q *Queue[T]) TryEnqueue(item T) bool { return q.put(item) == done }

// TryDequeue removes and returns the front item, or reports that there is none.
func (q *Queue[T]) TryDequeue() (T, bool) {
	r := q.take()
	return r.item, r.status == done
}

// Enqueue adds item at the back, and sleeps while the queue is full. It returns
// [ErrClosed] if the queue is closed, or the context's error if that ends while
// the call has to wait; then the item was not added.
func (q *Queue[T]) Enqueue(ctx context.Context, item T) error {
	s := blocked
	if !q.notFull.Overdue() || q.isClosed() {
		s = q.put(item)
	}
	if s == blocked {
		if err := q.notFull.Wait(ctx, q.mayPut, func() bool { s = q.put(item); return s != blocked }); err != nil {
			return err
		}
	}
	return s.err()
}

// Dequeue removes and returns the front item, and sleeps while there is none. It
// returns [ErrClosed] once the queue is closed and empty, or the context's error
// if that ends while the call has to wait; then no item was removed.
func (q *Queue[T]) Dequeue(ctx context.Context) (T, error) {
	r := result[T]{status: blocked}
	if !q.notEmpty.Overdue() || q.isDrained() {
		r = q.take()
	}
	if r.status == blocked {
		if err := q.notEmpty.Wait(ctx, q.mayTake, func() bool { r = q.take(); return r.status != blocked }); err != nil {
			return r.item, err
		}
	}
	return r.item, r.status.err()
}

func (q *Queue[T]) put(item T) status {
	s := q.object.Do(q.enqueue, item).status
	if s == done {
		q.notEmpty.Wake()
	}
	return s
}

func (q *Queue[T]) take() result[T] {
	var none T
	r := q.object.Do(q.dequeue, none)
	if r.status == done {
		q.notFull.Wake()
	}
	return r
}

// These read the result of [ring.measure], which is negative once the queue is closed.

func (q *Queue[T]) mayPut() bool    { return q.measure() < q.capacity }
func (q *Queue[T]) mayTake() bool   { return q.measure() != 0 }
func (q *Queue[T]) isClosed() bool  { return q.measure() < 0 }
func (q *Queue[T]) isDrained() bool { return q.measure() == ^0 }

// Peek returns the front item and leaves it there, or reports that there is none.
func (q *Queue[T]) Peek() (T, bool) {
	var none T
	r := q.object.View(q.peek, none)
	return r.item, r.status == done
}

// Len returns the number of items. It copies none.
func (q *Queue[T]) Len() int {
	n := q.measure()
	return max(n, ^n)
}

// Cap returns the capacity.
func (q *Queue[T]) Cap() int { return q.capacity }

// Close makes every later enqueue fail, and wakes the goroutines that are
// parked. The items that are left can still be dequeued. Closing again does nothing.
func (q *Queue[T]) Close() {
	var none T
	q.object.Do(q.close, none)
	q.notFull.Wake() // Each waiter wakes the next as it leaves.
	q.notEmpty.Wake()
}

func (s status) err() error {
	if s == closed {
		return ErrClosed
	}
	return nil
}

// See "Inlining" in docs/architecture.md.
var _ = New[int]
