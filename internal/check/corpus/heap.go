package corpus

import "cmp"

// A Heap is a priority queue in which a key's priority can change.
//
//atomkit:waitfree
//atomkit:transactional
type Heap[K comparable, P cmp.Ordered] struct {
	entries []heapEntry[K, P]
	index   map[K]int // where each key is in entries
}

type heapEntry[K comparable, P cmp.Ordered] struct {
	key      K
	priority P
}

// NewHeap returns an empty heap.
func NewHeap[K comparable, P cmp.Ordered]() *Heap[K, P] {
	return &Heap[K, P]{index: make(map[K]int)}
}

// Len returns the number of keys.
func (h *Heap[K, P]) Len() int { return len(h.entries) }

// Set adds a key, or changes its priority.
func (h *Heap[K, P]) Set(key K, priority P) {
	if i, ok := h.index[key]; ok {
		h.entries[i].priority = priority
		h.fix(i)
		return
	}
	h.index[key] = len(h.entries)
	h.entries = append(h.entries, heapEntry[K, P]{key, priority})
	h.up(len(h.entries) - 1)
}

// SetAll gives several keys one priority.
func (h *Heap[K, P]) SetAll(priority P, keys ...K) {
	for _, key := range keys {
		h.Set(key, priority)
	}
}

// Min returns the key of the lowest priority. It panics if there is none.
func (h *Heap[K, P]) Min() (K, P) { return h.entries[0].key, h.entries[0].priority }

// Pop removes the key of the lowest priority.
func (h *Heap[K, P]) Pop() (key K, priority P, ok bool) {
	if h.Len() == 0 {
		return
	}
	key, priority = h.Min()
	return key, priority, h.Remove(key)
}

// Remove reports whether it removed the key.
func (h *Heap[K, P]) Remove(key K) bool {
	i, ok := h.index[key]
	if !ok {
		return false
	}
	last := len(h.entries) - 1
	h.swap(i, last)
	h.entries = h.entries[:last]
	delete(h.index, key)
	if i < last {
		h.fix(i)
	}
	return true
}

func (h *Heap[K, P]) less(i, j int) bool { return h.entries[i].priority < h.entries[j].priority }

func (h *Heap[K, P]) swap(i, j int) {
	h.entries[i], h.entries[j] = h.entries[j], h.entries[i]
	h.index[h.entries[i].key] = i
	h.index[h.entries[j].key] = j
}

func (h *Heap[K, P]) fix(i int) {
	h.up(i)
	h.down(i)
}

func (h *Heap[K, P]) up(i int) {
	for parent := (i - 1) / 2; i > 0 && h.less(i, parent); i, parent = parent, (parent-1)/2 {
		h.swap(i, parent)
	}
}

func (h *Heap[K, P]) down(i int) {
	least := i
	for child := 2*i + 1; child <= 2*i+2 && child < len(h.entries); child++ {
		if h.less(child, least) {
			least = child
		}
	}
	if least != i {
		h.swap(i, least)
		h.down(least)
	}
}
