package collections

import (
	"cmp"
	"iter"

	"github.com/atomkit/atomkit/stmlite"
)

// A TreeMap is a map ordered by key: a red-black tree. Make one with [NewTreeMap] or
// [NewTreeMapFunc].
//
// Its searches are Opaque and never HandOverHand, for a delete can move a key upward,
// past a search that has let go of the nodes above it.
type TreeMap[K, V any] struct {
	compare func(a, b K) int
	head    treeNode[K, V] // Its left child is the root.
}

type treeNode[K, V any] struct {
	key   K
	links stmlite.Var[treeLinks[K, V]]
	value stmlite.Var[V]
}

type treeLinks[K, V any] struct {
	left, right *treeNode[K, V]
	red         bool
}

type side bool

const left, right side = false, true

func (l treeLinks[K, V]) child(s side) *treeNode[K, V] {
	if s == right {
		return l.right
	}
	return l.left
}

// NewTreeMap returns an empty map, ordered by [cmp.Compare].
func NewTreeMap[K cmp.Ordered, V any]() *TreeMap[K, V] { return NewTreeMapFunc[K, V](cmp.Compare[K]) }

// NewTreeMapFunc returns an empty map, ordered by compare.
func NewTreeMapFunc[K, V any](compare func(a, b K) int) *TreeMap[K, V] {
	checkCompare(compare)
	return &TreeMap[K, V]{compare: compare}
}

// search returns the node of key or nil, and the path to it if it is given room for one.
func (m *TreeMap[K, V]) search(tx *stmlite.Tx, key K, path []turn[K, V]) (*treeNode[K, V], []turn[K, V]) {
	for at := (turn[K, V]{&m.head, left}); ; {
		if path != nil {
			path = append(path, at)
		}
		n := at.follow(tx)
		if n == nil {
			return nil, path
		}
		order := m.compare(key, n.key)
		if order == 0 {
			return n, path
		}
		at = turn[K, V]{n, order > 0}
	}
}

// usualDepth is the room for a path on the stack.
const usualDepth = 32

// Get returns the value of key, or reports that there is none.
func (m *TreeMap[K, V]) Get(s stmlite.Scope, key K) (value V, ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, _ := m.search(tx, key, nil)
		_, value, ok = n.entry(tx)
	})
	return value, ok
}

func (n *treeNode[K, V]) entry(tx *stmlite.Tx) (key K, value V, ok bool) {
	if n == nil {
		return key, value, false
	}
	return n.key, n.value.Get(tx), true
}

// Put sets the value of key.
func (m *TreeMap[K, V]) Put(s stmlite.Scope, key K, value V) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, path := m.search(tx, key, make([]turn[K, V], 0, usualDepth))
		if n != nil {
			n.value.Set(tx, value)
		} else {
			insert(tx, path, newLeaf(key, value))
		}
	})
}

func newLeaf[K, V any](key K, value V) *treeNode[K, V] {
	n := &treeNode[K, V]{key: key}
	n.links.Init(treeLinks[K, V]{red: true})
	n.value.Init(value)
	return n
}

// GetOrPut is as [Map.GetOrPut].
func (m *TreeMap[K, V]) GetOrPut(s stmlite.Scope, key K, value V) (actual V, found bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, path := m.search(tx, key, make([]turn[K, V], 0, usualDepth))
		if _, actual, found = n.entry(tx); !found {
			actual = value
			insert(tx, path, newLeaf(key, value))
		}
	})
	return actual, found
}

// Update is as [Map.Update].
func (m *TreeMap[K, V]) Update(s stmlite.Scope, key K, fn func(old V, found bool) (value V, keep bool)) (value V, ok bool) {
	checkUpdate(fn)
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, path := m.search(tx, key, make([]turn[K, V], 0, usualDepth))
		_, old, found := n.entry(tx)
		if value, ok = fn(old, found); joined(s) {
			n, path = m.search(tx, key, path[:0])
		}
		switch {
		case !ok:
			if value = *new(V); n != nil {
				remove(tx, path, n)
			}
		case n != nil:
			n.value.Set(tx, value)
		default:
			insert(tx, path, newLeaf(key, value))
		}
	})
	return value, ok
}

// Delete removes key, and reports whether it was there.
func (m *TreeMap[K, V]) Delete(s stmlite.Scope, key K) (found bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, path := m.search(tx, key, make([]turn[K, V], 0, usualDepth))
		if found = n != nil; found {
			remove(tx, path, n)
		}
	})
	return found
}

// Clear removes all entries, in O(1) time.
func (m *TreeMap[K, V]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		if m.head.child(tx, left) != nil {
			m.head.links.Set(tx, treeLinks[K, V]{})
		}
	})
}

// Min returns the entry with the least key, or reports that the map is empty.
func (m *TreeMap[K, V]) Min(s stmlite.Scope) (K, V, bool) { return m.end(s, left) }

// Max returns the entry with the greatest key, or reports that the map is empty.
func (m *TreeMap[K, V]) Max(s stmlite.Scope) (K, V, bool) { return m.end(s, right) }

func (m *TreeMap[K, V]) end(s stmlite.Scope, way side) (key K, value V, ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		var last *treeNode[K, V]
		for n := m.head.child(tx, left); n != nil; n = n.child(tx, way) {
			last = n
		}
		key, value, ok = last.entry(tx)
	})
	return key, value, ok
}

// Ceiling returns the entry with the least key that is at least key, or reports that there
// is none. It takes O(log n) time.
func (m *TreeMap[K, V]) Ceiling(s stmlite.Scope, key K) (K, V, bool) { return m.nearest(s, key, right) }

// Floor returns the entry with the greatest key that is at most key, or reports that there
// is none. It takes O(log n) time.
func (m *TreeMap[K, V]) Floor(s stmlite.Scope, key K) (K, V, bool) { return m.nearest(s, key, left) }

// nearest returns the entry of target or else its neighbour on one side, which is the last
// node on that side that the search for target passes.
func (m *TreeMap[K, V]) nearest(s stmlite.Scope, target K, on side) (key K, value V, ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		var best *treeNode[K, V]
		for n := m.head.child(tx, left); n != nil; {
			order := m.compare(target, n.key)
			if order == 0 {
				best = n
				break
			}
			way := side(order > 0)
			if way != on {
				best = n
			}
			n = n.child(tx, way)
		}
		key, value, ok = best.entry(tx)
	})
	return key, value, ok
}

// Len returns the number of entries.
func (m *TreeMap[K, V]) Len(s stmlite.Scope) int { return count(s, m.between(nil, nil)) }

// All yields the entries as of one instant, in order.
func (m *TreeMap[K, V]) All(s stmlite.Scope) iter.Seq2[K, V] {
	return all(s, withValues(m.between(nil, nil)))
}

// Range is All for the keys that are at least from, and less than before.
func (m *TreeMap[K, V]) Range(s stmlite.Scope, from, before K) iter.Seq2[K, V] {
	return all(s, withValues(m.between(&from, &before)))
}

// between takes nil for no bound.
func (m *TreeMap[K, V]) between(from, before *K) walk[K, *stmlite.Var[V]] {
	return func(tx *stmlite.Tx, visit func(K, *stmlite.Var[V])) {
		var descend func(n *treeNode[K, V])
		descend = func(n *treeNode[K, V]) {
			if n == nil {
				return
			}
			links := n.links.Get(tx)
			reached, passed := from == nil || m.compare(n.key, *from) >= 0, before != nil && m.compare(n.key, *before) >= 0
			if reached {
				descend(links.left)
			}
			if reached && !passed {
				visit(n.key, &n.value)
			}
			if !passed {
				descend(links.right)
			}
		}
		descend(m.head.child(tx, left))
	}
}
