package pqueue

import "github.com/atomkit/atomkit/universal"

// A binaryHeap is the algorithm of a queue that grows. Unlike a skew heap, it has no rare call
// that visits every item, and its memory shrinks with its length.
type binaryHeap[T any] struct {
	items   universal.Vector[T] // item i is no less than item (i-1)/2
	compare func(a, b T) int
}

func (h *binaryHeap[T]) push(m *universal.Mem, item T) result[T] {
	last := h.items.Len(m)
	h.items.Append(m, item)
	i := last
	for ; i > 0; i = (i - 1) / 2 {
		parent := h.items.Get(m, (i-1)/2)
		if h.compare(parent, item) <= 0 {
			break
		}
		h.items.Set(m, i, parent)
	}
	if i != last {
		h.items.Set(m, i, item)
	}
	return result[T]{ok: true}
}

func (h *binaryHeap[T]) pop(m *universal.Mem, none T) result[T] {
	least := h.peek(m, none)
	if !least.ok {
		return least
	}
	n := h.items.Len(m) - 1
	item := h.items.Get(m, n)
	if h.items.Slice(m, 0, n); n > 0 {
		h.sink(m, item, n)
	}
	return least
}

// sink puts item in place of the first of n items, or as far below as it belongs.
func (h *binaryHeap[T]) sink(m *universal.Mem, item T, n int) {
	i := 0
	for i < n/2 {
		next := 2*i + 1
		child := h.items.Get(m, next)
		if next+1 < n {
			if right := h.items.Get(m, next+1); h.compare(right, child) < 0 {
				next, child = next+1, right
			}
		}
		if h.compare(item, child) <= 0 {
			break
		}
		h.items.Set(m, i, child)
		i = next
	}
	h.items.Set(m, i, item)
}

func (h *binaryHeap[T]) peek(m *universal.Mem, _ T) result[T] {
	if h.items.Len(m) == 0 {
		return result[T]{}
	}
	return result[T]{h.items.Get(m, 0), true}
}
