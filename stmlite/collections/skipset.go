package collections

import (
	"cmp"
	"iter"
	"math/bits"
	"math/rand/v2"

	"github.com/atomkit/atomkit/stmlite"
)

// A SkipSet is an ordered set in a skip list, so its calls take O(log n) expected time.
// Run alone, they search HandOverHand. Make one with [NewSkipSet] or [NewSkipSetFunc].
type SkipSet[K any] struct {
	compare func(a, b K) int
	levels  func(K) int      // for a new node
	height  stmlite.Var[int] // no node has more levels
	head    skipNode[K]
}

// A removal writes all of a node's links. So whichever link a search read last, that
// read proves that the node it stands on is still in the set.
type skipNode[K any] struct {
	key  K
	next []stmlite.Var[*skipNode[K]] // by level
}

const maxLevels = 16 // A level has a quarter of the nodes of the one below.

// NewSkipSet returns an empty set, ordered by [cmp.Compare].
func NewSkipSet[K cmp.Ordered]() *SkipSet[K] { return NewSkipSetFunc(cmp.Compare[K]) }

// NewSkipSetFunc returns an empty set, ordered by compare.
func NewSkipSetFunc[K any](compare func(a, b K) int) *SkipSet[K] {
	checkCompare(compare)
	set := &SkipSet[K]{compare: compare, levels: func(K) int { return min(1+bits.TrailingZeros32(rand.Uint32())/2, maxLevels) }}
	set.head.next = make([]stmlite.Var[*skipNode[K]], maxLevels)
	set.height.Init(1)
	return set
}

// advance goes along one level from at. It returns the last node before key, and the next.
func (set *SkipSet[K]) advance(tx *stmlite.Tx, at *skipNode[K], level int, key K) (before, next *skipNode[K], found bool) {
	for ; ; at = next {
		if next = at.next[level].Get(tx); next == nil {
			return at, nil, false
		}
		if order := set.compare(next.key, key); order >= 0 {
			return at, next, order == 0
		}
	}
}

// search is advance on every level, from the top down.
func (set *SkipSet[K]) search(tx *stmlite.Tx, key K) (before, next *skipNode[K], found bool) {
	before = &set.head
	for level := set.height.Get(tx) - 1; level >= 0; level-- {
		before, next, found = set.advance(tx, before, level, key)
	}
	return before, next, found
}

// relinkAbove calls relink on each of n's levels but the lowest. It searches anew,
// for hand over hand has let go of those links; now, after a write, it keeps them.
func (set *SkipSet[K]) relinkAbove(tx *stmlite.Tx, n *skipNode[K], relink func(before *skipNode[K], level int)) {
	if len(n.next) == 1 {
		return
	}
	if len(n.next) > set.height.Get(tx) {
		set.height.Set(tx, len(n.next))
	}
	before := &set.head
	for level := set.height.Get(tx) - 1; level > 0; level-- {
		if before, _, _ = set.advance(tx, before, level, n.key); level < len(n.next) {
			relink(before, level)
		}
	}
}

// Contains reports whether key is in the set.
func (set *SkipSet[K]) Contains(s stmlite.Scope, key K) (found bool) {
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) { _, _, found = set.search(tx, key) })
	return found
}

// Add adds key, and reports whether it was absent.
func (set *SkipSet[K]) Add(s stmlite.Scope, key K) (added bool) {
	levels := set.levels(key)
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) {
		before, _, found := set.search(tx, key)
		if added = !found; !added {
			return
		}
		n := &skipNode[K]{key, make([]stmlite.Var[*skipNode[K]], levels)}
		link := func(before *skipNode[K], level int) {
			n.next[level].Init(before.next[level].Get(tx))
			before.next[level].Set(tx, n)
		}
		link(before, 0)
		set.relinkAbove(tx, n, link)
	})
	return added
}

// Remove removes key, and reports whether it was there.
func (set *SkipSet[K]) Remove(s stmlite.Scope, key K) (removed bool) {
	run(s, stmlite.HandOverHand, func(tx *stmlite.Tx) {
		before, n, found := set.search(tx, key)
		if removed = found; !removed {
			return
		}
		unlink := func(before *skipNode[K], level int) {
			before.next[level].Set(tx, n.next[level].Get(tx))
			n.next[level].Set(tx, nil)
		}
		unlink(before, 0)
		set.relinkAbove(tx, n, unlink)
	})
	return removed
}

// Clear removes all keys, in O(n) time.
func (set *SkipSet[K]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		if set.head.next[0].Get(tx) == nil {
			return
		}
		// It writes every link, as Remove does: a search may stand on any node.
		for n := &set.head; n != nil; {
			next := n.next[0].Get(tx)
			for i := range n.next {
				n.next[i].Set(tx, nil)
			}
			n = next
		}
		set.height.Set(tx, 1)
	})
}

// Len returns the number of keys.
func (set *SkipSet[K]) Len(s stmlite.Scope) int { return count(s, set.walk) }

// All yields the keys as of one instant, in order.
func (set *SkipSet[K]) All(s stmlite.Scope) iter.Seq[K] { return keys(s, set.walk) }

func (set *SkipSet[K]) walk(tx *stmlite.Tx, visit func(K, struct{})) {
	for n := set.head.next[0].Get(tx); n != nil; n = n.next[0].Get(tx) {
		visit(n.key, struct{}{})
	}
}
