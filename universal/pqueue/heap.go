package pqueue

import "github.com/atomkit/atomkit/universal"

// A heap is the algorithm of a queue with a capacity: Sleator and Tarjan's skew heap, sequentially.
type heap[T any] struct {
	head    universal.Cell[head[T]]
	nodes   universal.Pool[node[T]]
	compare func(a, b T) int
}

type head[T any] struct {
	root ref[T]
	len  uint32
}

type node[T any] struct {
	item        T // no greater than any below it
	left, right universal.Ref[node[T]]
}

type ref[T any] = universal.Ref[node[T]]

type result[T any] struct {
	item T
	ok   bool
}

func newHeap[T any](l *universal.Layout, capacity int, compare func(a, b T) int) *heap[T] {
	return &heap[T]{universal.NewCell[head[T]](l), universal.NewPool[node[T]](l, capacity), compare}
}

func (h *heap[T]) push(m *universal.Mem, item T) result[T] {
	r, ok := h.nodes.Alloc(m)
	if !ok {
		return result[T]{}
	}
	h.nodes.Set(m, r, node[T]{item: item})
	old := h.head.Get(m)
	h.head.Set(m, head[T]{h.merge(m, old.root, r), old.len + 1})
	return result[T]{ok: true}
}

func (h *heap[T]) pop(m *universal.Mem, _ T) result[T] {
	old := h.head.Get(m)
	if old.root.IsNil() {
		return result[T]{}
	}
	least := h.nodes.Get(m, old.root)
	h.nodes.Free(m, old.root)
	h.head.Set(m, head[T]{h.merge(m, least.left, least.right), old.len - 1})
	return result[T]{item: least.item, ok: true}
}

func (h *heap[T]) peek(m *universal.Mem, _ T) result[T] {
	now := h.head.Get(m)
	if now.root.IsNil() {
		return result[T]{}
	}
	return result[T]{h.nodes.Get(m, now.root).item, true}
}

func (h *heap[T]) len(m *universal.Mem) int { return int(h.head.Get(m).len) }

// merge zips the right spines of two heaps into a left spine. It is a loop
// because one spine can be as long as the heap.
func (h *heap[T]) merge(m *universal.Mem, a, b ref[T]) (root ref[T]) {
	var parent ref[T]
	var above node[T] // parent's, but for its left child
	attach := func(child ref[T]) {
		if parent.IsNil() {
			root = child
			return
		}
		above.left = child
		h.nodes.Set(m, parent, above)
	}
	if a.IsNil() {
		return b
	}
	for x := h.nodes.Get(m, a); !b.IsNil(); {
		y := h.nodes.Get(m, b)
		if h.compare(x.item, y.item) <= 0 {
			a, b, x, y = b, a, y, x
		}
		attach(b) // It is the less of the two.
		parent, above, b = b, node[T]{item: y.item, right: y.left}, y.right
	}
	attach(a)
	return root
}
