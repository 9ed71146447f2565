// Package pqueue provides a priority queue that is wait-free, with a capacity or without:
//
//	type task struct {
//		due  int
//		name string
//	}
//	tasks := pqueue.NewGrowing(func(a, b task) int { return cmp.Compare(a.due, b.due) })
//	tasks.Push(task{30, "report"})
//	tasks.Push(task{10, "backup"})
//	fmt.Println(tasks.Pop())
//	// Output: {10 backup} true
//
// It is written as sequential code over package universal, and has that package's
// guarantees. A queue that grows is a binary heap: Push and Pop access O(log n) items. One
// with a capacity is a skew heap: they access O(log n) nodes amortized and O(n) at worst,
// and one that writes more than 128 nodes may allocate.
package pqueue

import (
	"errors"
	"fmt"

	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/internal/intview"
)

// A Queue is a priority queue of T, least first. Equal items leave in no
// particular order. Make one with [NewGrowing] or [New].
//
// All methods are linearizable. Peek and Len are wait-free, and so are Push and Pop for up to
// procs such calls at once.
type Queue[T any] struct {
	object   *universal.Object[T, result[T]]
	capacity int

	// The heap's operations, bound once so that a call does not allocate.
	push, pop, peek func(*universal.Mem, T) result[T]
	len             func() int
}

const maxDirty = 128

// New returns an empty queue that holds exactly capacity items, from 1 to 2^30.
// Up to procs changes may be in progress at once, and more wait their turn. Procs is
// at most 65536, and 0 picks 64 or more.
//
// Compare orders items as [cmp.Compare] does. It runs inside operations, so their
// rules bind it: it depends on its arguments alone and never blocks, and what it
// reads through an item never changes, even after the item was popped. If it
// panics, the call changes nothing.
func New[T any](capacity, procs int, compare func(a, b T) int) (*Queue[T], error) {
	if err := limit.Container("pqueue", capacity, procs); err != nil {
		return nil, err
	}
	if compare == nil {
		return nil, errors.New("pqueue: compare is nil")
	}
	var l universal.Layout
	h := newHeap(&l, capacity, compare)
	object, err := universal.NewWaitFree[T, result[T]](&l, universal.Config{Procs: procs, MaxDirty: maxDirty})
	if err != nil {
		return nil, fmt.Errorf("pqueue: capacity is too large: %w", err)
	}
	return &Queue[T]{object, capacity, h.push, h.pop, h.peek, intview.Bind(object, h.len)}, nil
}

// NewGrowing returns an empty queue whose memory follows its length. Procs is the default, and
// compare is as for [New]; NewGrowing panics if it is nil. Push panics past the limit of a
// [universal.Vector], which is 2^30 items of up to 64 bytes in a 64-bit program.
func NewGrowing[T any](compare func(a, b T) int) *Queue[T] {
	if compare == nil {
		panic("pqueue: compare is nil")
	}
	var l universal.Layout
	h := &binaryHeap[T]{universal.NewVector[T](&l), compare}
	object, _ := universal.NewWaitFree[T, result[T]](&l, universal.Config{MaxDirty: maxDirty}) // No size can be wrong.
	return &Queue[T]{object, limit.Elements, h.push, h.pop, h.peek, intview.Bind(object, h.items.Len)}
}

// Push adds item, and reports whether it did: not if the queue has a capacity and is full.
func (q *Queue[T]) Push(item T) bool { return q.object.Do(q.push, item).ok }

// Pop removes and returns the least item, or reports that there is none.
func (q *Queue[T]) Pop() (T, bool) {
	var none T
	r := q.object.Do(q.pop, none)
	return r.item, r.ok
}

// Peek returns the least item and leaves it there, or reports that there is none.
func (q *Queue[T]) Peek() (T, bool) {
	var none T
	r := q.object.View(q.peek, none)
	return r.item, r.ok
}

// Len returns the number of items.
func (q *Queue[T]) Len() int { return q.len() }

// Cap returns the capacity, which is 2^30 for a queue that grows.
func (q *Queue[T]) Cap() int { return q.capacity }

// See "Inlining" in docs/architecture.md.
var _ = New[int]
