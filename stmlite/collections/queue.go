package collections

import (
	"context"
	"errors"
	"fmt"

	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/stmlite"
)

// ErrClosed is the error of Put on a closed queue, and of Take on one that is closed and empty.
var ErrClosed = errors.New("collections: the queue is closed")

// A Queue is a first-in, first-out queue, bounded or not. Make one with [NewQueue].
//
// A put and a take do not conflict while the queue is neither empty nor full. Above a
// capacity of 65536 there is one exception: a put looks at the takers' end each time
// that the room it last saw there is used up.
//
// Calls of Put and Take that run alone, on an Engine, and have to wait are served in the order
// of their arrival. Such a call overtakes none that has waited for a millisecond, so a waiter
// whose goroutine stalls holds up the others, on every engine. An item, or a free place, costs
// the same however many wait. TryPut, TryTake and calls that join a Tx stand outside that order.
type Queue[T any] struct {
	capacity uint64
	// ring is the first node, if the list closes into a ring of capacity nodes. Then a put
	// finds the queue full at its own end. If not, it is nil, and taken nodes are dropped.
	ring *queueNode[T]

	putters, takers parking.Lot

	back  stmlite.Var[queueEnd[T]] // the node to put in
	_     [64]byte
	front stmlite.Var[queueEnd[T]] // the node to take from
}

const largestRing = 1 << 16

type queueEnd[T any] struct {
	node  *queueNode[T]
	count uint64 // of the items that have passed this end
	limit uint64 // at the back: a count up to which there is room

	// At the back, which every put reads anyway. A take looks there only if it finds no item,
	// and then it conflicts with the next put in any case.
	closed bool
}

type queueNode[T any] struct{ stmlite.Var[queueCell[T]] }

type queueCell[T any] struct {
	item T
	full bool
	next *queueNode[T] // set by the first put
}

// NewQueue returns an empty queue that holds exactly capacity items, or any number if
// capacity is 0. It panics if capacity is negative. Memory is taken as items come.
func NewQueue[T any](capacity int) *Queue[T] {
	if capacity < 0 {
		panic(fmt.Sprintf("collections: capacity is %d, must be 0 or more", capacity))
	}
	q, first := &Queue[T]{capacity: uint64(capacity)}, new(queueNode[T])
	if capacity > 0 && capacity <= largestRing {
		q.ring = first
	}
	q.back.Init(queueEnd[T]{node: first, limit: q.capacity})
	q.front.Init(queueEnd[T]{node: first})
	return q
}

func (q *Queue[T]) put(tx *stmlite.Tx, item T) bool {
	back := q.back.Get(tx)
	if back.closed {
		return false
	}
	if q.ring == nil && q.capacity > 0 && back.count == back.limit {
		back.limit = q.front.Get(tx).count + q.capacity
		if back.count == back.limit {
			return false
		}
	}
	cell := back.node.Get(tx)
	if cell.full {
		return false
	}
	switch back.count++; {
	case cell.next != nil:
	case q.ring != nil && back.count == q.capacity:
		cell.next = q.ring
	default:
		cell.next = new(queueNode[T])
	}
	back.node.Set(tx, queueCell[T]{item, true, cell.next})
	back.node = cell.next
	q.back.Set(tx, back)
	return true
}

func (q *Queue[T]) take(tx *stmlite.Tx) (T, bool) {
	front := q.front.Get(tx)
	cell := front.node.Get(tx)
	if cell.full {
		front.node.Set(tx, queueCell[T]{next: cell.next})
		q.front.Set(tx, queueEnd[T]{node: cell.next, count: front.count + 1})
	}
	return cell.item, cell.full
}

func (q *Queue[T]) isClosed(tx *stmlite.Tx) bool { return q.back.Get(tx).closed }

// isDrained reports whether the queue is closed and empty.
func (q *Queue[T]) isDrained(tx *stmlite.Tx) bool {
	back := q.back.Get(tx)
	return back.closed && back.count == q.front.Get(tx).count
}

// TryPut adds item at the back, and reports whether it did: not if the queue is full or closed.
func (q *Queue[T]) TryPut(s stmlite.Scope, item T) (ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) { ok = q.put(tx, item) })
	return ok
}

// TryTake removes and returns the front item, or reports that there is none.
func (q *Queue[T]) TryTake(s stmlite.Scope) (item T, ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) { item, ok = q.take(tx) })
	return item, ok
}

// Peek returns the front item and leaves it there, or reports that there is none.
func (q *Queue[T]) Peek(s stmlite.Scope) (T, bool) {
	var cell queueCell[T]
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) { cell = q.front.Get(tx).node.Get(tx) })
	return cell.item, cell.full
}

// Put adds item at the back. While the queue is full it waits its turn or, in a Tx, calls
// Retry. It returns [ErrClosed] if the queue is closed, or an error of [stmlite.Run]; then the
// item was not added.
func (q *Queue[T]) Put(ctx context.Context, s stmlite.Scope, item T) error {
	return inTurn(ctx, s, &q.putters, q.isClosed, func(tx *stmlite.Tx) bool { return q.put(tx, item) })
}

// Take removes and returns the front item. While there is none it waits its turn or, in a Tx,
// calls Retry. It returns [ErrClosed] once the queue is closed and empty, or an error of
// [stmlite.Run]; then no item was removed.
func (q *Queue[T]) Take(ctx context.Context, s stmlite.Scope) (item T, err error) {
	if err = inTurn(ctx, s, &q.takers, q.isDrained, func(tx *stmlite.Tx) (ok bool) {
		item, ok = q.take(tx)
		return ok
	}); err != nil {
		return *new(T), err // An attempt that failed may have seen an item.
	}
	return item, nil
}

// Close makes every later put fail, and wakes the calls that wait, in line or in a Retry. The
// items that are left can still be taken. Closing again does nothing.
func (q *Queue[T]) Close(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		if back := q.back.Get(tx); !back.closed {
			back.closed = true
			q.back.Set(tx, back) // Every call that sleeps has read it.
		}
	})
}

// Clear removes all items, and wakes the calls that wait for room. A closed queue stays closed.
// It takes O(n) time if the capacity is from 1 to 65536, and O(1) if not.
func (q *Queue[T]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		front, back := q.front.Get(tx), q.back.Get(tx)
		if front.count == back.count {
			return
		}
		q.front.Set(tx, queueEnd[T]{node: back.node, count: back.count})
		if q.ring == nil {
			return // The nodes are dropped with their items.
		}
		for node := front.node; front.count != back.count; front.count++ {
			next := node.Get(tx).next
			node.Set(tx, queueCell[T]{next: next})
			node = next
		}
	})
}

// Len returns the number of items, in O(1) time.
func (q *Queue[T]) Len(s stmlite.Scope) (n int) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) { n = int(q.back.Get(tx).count - q.front.Get(tx).count) })
	return n
}
