package workloads

import (
	"cmp"

	"github.com/atomkit/atomkit/stmlite"
)

// A varTree is corpus.RedBlack, converted by hand to package stmlite. Its Delete moves a key
// from one node to another, so keys are Vars.
type varTree[K cmp.Ordered, V any] struct {
	root stmlite.Var[*varNode[K, V]]
	size stmlite.Var[int]
}

type varNode[K cmp.Ordered, V any] struct {
	key    stmlite.Var[K]
	value  stmlite.Var[V]
	red    stmlite.Var[bool]
	parent stmlite.Var[*varNode[K, V]]
	child  [2]stmlite.Var[*varNode[K, V]]
}

func (n *varNode[K, V]) isRed(tx *stmlite.Tx) bool { return n != nil && n.red.Get(tx) }

func (n *varNode[K, V]) sideOf(tx *stmlite.Tx, child *varNode[K, V]) int {
	return int(count(n.child[0].Get(tx) != child))
}

func (t *varTree[K, V]) Len(s stmlite.Scope) (n int) {
	inScope(s, func(tx *stmlite.Tx) error {
		n = t.size.Get(tx)
		return nil
	})
	return n
}

func (t *varTree[K, V]) Get(s stmlite.Scope, key K) (value V, ok bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		n, _, _ := t.search(tx, key)
		if value, ok = *new(V), n != nil; ok {
			value = n.value.Get(tx)
		}
		return nil
	})
	return value, ok
}

func (t *varTree[K, V]) Put(s stmlite.Scope, key K, value V) (added bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		n, parent, link := t.search(tx, key)
		if added = n == nil; !added {
			n.value.Set(tx, value)
			return nil
		}
		n = new(varNode[K, V])
		n.key.Init(key)
		n.value.Init(value)
		n.red.Init(true)
		n.parent.Init(parent)
		link.Set(tx, n)
		t.size.Set(tx, t.size.Get(tx)+1)
		t.separateReds(tx, n, parent)
		return nil
	})
	return added
}

func (t *varTree[K, V]) separateReds(tx *stmlite.Tx, n, parent *varNode[K, V]) {
	for parent.isRed(tx) {
		grandparent := parent.parent.Get(tx)
		side := grandparent.sideOf(tx, parent)
		if uncle := grandparent.child[1-side].Get(tx); uncle.isRed(tx) {
			parent.red.Set(tx, false)
			uncle.red.Set(tx, false)
			grandparent.red.Set(tx, true)
			n, parent = grandparent, grandparent.parent.Get(tx)
			continue
		}
		if parent.sideOf(tx, n) != side {
			t.rotate(tx, parent, side)
			parent = n
		}
		parent.red.Set(tx, false)
		grandparent.red.Set(tx, true)
		t.rotate(tx, grandparent, 1-side)
		return
	}
	if parent == nil {
		n.red.Set(tx, false)
	}
}

func (t *varTree[K, V]) Delete(s stmlite.Scope, key K) (found bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		n, _, _ := t.search(tx, key)
		if found = n != nil; !found {
			return nil
		}
		left, right := n.child[0].Get(tx), n.child[1].Get(tx)
		if left != nil && right != nil {
			next := right
			for left = next.child[0].Get(tx); left != nil; left = next.child[0].Get(tx) {
				next = left
			}
			n.key.Set(tx, next.key.Get(tx))
			n.value.Set(tx, next.value.Get(tx))
			n, right = next, next.child[1].Get(tx)
		}
		child := cmp.Or(left, right)
		if child != nil {
			child.red.Set(tx, false)
		} else if !n.red.Get(tx) {
			t.rebalance(tx, n)
		}
		t.replace(tx, n, child)
		t.size.Set(tx, t.size.Get(tx)-1)
		return nil
	})
	return found
}

// rebalance makes up for the black node that the paths through n are about to lose.
func (t *varTree[K, V]) rebalance(tx *stmlite.Tx, n *varNode[K, V]) {
	for parent := n.parent.Get(tx); parent != nil && !n.red.Get(tx); parent = n.parent.Get(tx) {
		side := parent.sideOf(tx, n)
		sibling := parent.child[1-side].Get(tx)
		if sibling.red.Get(tx) {
			sibling.red.Set(tx, false)
			parent.red.Set(tx, true)
			t.rotate(tx, parent, side)
		} else if far := sibling.child[1-side].Get(tx); far.isRed(tx) {
			sibling.red.Set(tx, parent.red.Get(tx))
			parent.red.Set(tx, false)
			far.red.Set(tx, false)
			t.rotate(tx, parent, side)
			return
		} else if near := sibling.child[side].Get(tx); near.isRed(tx) {
			sibling.red.Set(tx, true)
			near.red.Set(tx, false)
			t.rotate(tx, sibling, 1-side)
		} else {
			sibling.red.Set(tx, true)
			n = parent
		}
	}
	n.red.Set(tx, false)
}

func (t *varTree[K, V]) search(tx *stmlite.Tx, key K) (n, parent *varNode[K, V], link *stmlite.Var[*varNode[K, V]]) {
	link = &t.root
	for n = link.Get(tx); n != nil; n = link.Get(tx) {
		k := n.key.Get(tx)
		if k == key {
			break
		}
		if parent = n; key < k {
			link = &n.child[0]
		} else {
			link = &n.child[1]
		}
	}
	return n, parent, link
}

// rotate moves n down to the given side.
func (t *varTree[K, V]) rotate(tx *stmlite.Tx, n *varNode[K, V], side int) {
	up := n.child[1-side].Get(tx)
	inner := up.child[side].Get(tx)
	if n.child[1-side].Set(tx, inner); inner != nil {
		inner.parent.Set(tx, n)
	}
	t.replace(tx, n, up)
	up.child[side].Set(tx, n)
	n.parent.Set(tx, up)
}

func (t *varTree[K, V]) replace(tx *stmlite.Tx, old, n *varNode[K, V]) {
	parent := old.parent.Get(tx)
	if parent == nil {
		t.root.Set(tx, n)
	} else {
		parent.child[parent.sideOf(tx, old)].Set(tx, n)
	}
	if n != nil {
		n.parent.Set(tx, parent)
	}
}
