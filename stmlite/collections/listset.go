package collections

import (
	"cmp"
	"iter"

	"github.com/atomkit/atomkit/stmlite"
)

// A ListSet is an ordered set in a linked list, so its calls take O(n) time. Run alone,
// they search HandOverHand, and do not conflict with changes behind them. Make one with
// [NewListSet] or [NewListSetFunc].
type ListSet[K any] struct {
	compare func(a, b K) int
	first   stmlite.Var[*listNode[K]]
}

type listNode[K any] struct {
	key  K
	next stmlite.Var[*listNode[K]]
}

// NewListSet returns an empty set, ordered by [cmp.Compare].
func NewListSet[K cmp.Ordered]() *ListSet[K] { return NewListSetFunc(cmp.Compare[K]) }

// NewListSetFunc returns an empty set, ordered by compare.
func NewListSetFunc[K any](compare func(a, b K) int) *ListSet[K] {
	checkCompare(compare)
	return &ListSet[K]{compare: compare}
}

// search returns the first node that is not before key, and the link to it.
func (l *ListSet[K]) search(tx *stmlite.Tx, key K) (link *stmlite.Var[*listNode[K]], n *listNode[K], found bool) {
	for link = &l.first; ; link = &n.next {
		if n = link.Get(tx); n == nil {
			return link, nil, false
		}
		if order := l.compare(n.key, key); order >= 0 {
			return link, n, order == 0
		}
	}
}

// Contains reports whether key is in the set.
func (l *ListSet[K]) Contains(s stmlite.Scope, key K) (found bool) {
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) { _, _, found = l.search(tx, key) })
	return found
}

// Add adds key, and reports whether it was absent.
func (l *ListSet[K]) Add(s stmlite.Scope, key K) (added bool) {
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) {
		link, next, found := l.search(tx, key)
		if added = !found; added {
			n := &listNode[K]{key: key}
			n.next.Init(next)
			link.Set(tx, n)
		}
	})
	return added
}

// Remove removes key, and reports whether it was there.
func (l *ListSet[K]) Remove(s stmlite.Scope, key K) (removed bool) {
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) {
		link, n, found := l.search(tx, key)
		if removed = found; removed {
			link.Set(tx, n.next.Get(tx))
			// A call that stands on n may have let go of link. This makes it conflict.
			n.next.Set(tx, nil)
		}
	})
	return removed
}

// Clear removes all keys, in O(n) time.
func (l *ListSet[K]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n := l.first.Get(tx)
		if n != nil {
			l.first.Set(tx, nil)
		}
		// Cutting the first link is not enough: a call that has let go of it would still
		// add to the old list, or remove from it.
		for n != nil {
			next := n.next.Get(tx)
			n.next.Set(tx, nil)
			n = next
		}
	})
}

// Len returns the number of keys.
func (l *ListSet[K]) Len(s stmlite.Scope) int { return count(s, l.walk) }

// All yields the keys as of one instant, in order.
func (l *ListSet[K]) All(s stmlite.Scope) iter.Seq[K] { return keys(s, l.walk) }

func (l *ListSet[K]) walk(tx *stmlite.Tx, visit func(K, struct{})) {
	for n := l.first.Get(tx); n != nil; n = n.next.Get(tx) {
		visit(n.key, struct{}{})
	}
}
