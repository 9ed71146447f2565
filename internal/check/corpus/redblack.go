package corpus

import "cmp"

// A RedBlack is a sorted map: a red-black tree with parent pointers. The zero value is empty.
//
//atomkit:transactional
type RedBlack[K cmp.Ordered, V any] struct {
	root *rbNode[K, V]
	size int
}

type rbNode[K cmp.Ordered, V any] struct {
	key    K
	value  V
	red    bool
	parent *rbNode[K, V]
	child  [2]*rbNode[K, V]
}

const (
	left = iota
	right
)

func (n *rbNode[K, V]) isRed() bool { return n != nil && n.red }

// side says which child of its parent n is.
func (n *rbNode[K, V]) side() int {
	if n == n.parent.child[left] {
		return left
	}
	return right
}

func (n *rbNode[K, V]) first() *rbNode[K, V] {
	for n != nil && n.child[left] != nil {
		n = n.child[left]
	}
	return n
}

func (n *rbNode[K, V]) successor() *rbNode[K, V] {
	if n.child[right] != nil {
		return n.child[right].first()
	}
	for n.parent != nil && n.side() == right {
		n = n.parent
	}
	return n.parent
}

// Len returns the number of keys.
func (t *RedBlack[K, V]) Len() int { return t.size }

// Get returns the value of a key.
func (t *RedBlack[K, V]) Get(key K) (V, bool) {
	if link, _ := t.search(key); *link != nil {
		return (*link).value, true
	}
	var zero V
	return zero, false
}

// Keys returns the keys in order.
func (t *RedBlack[K, V]) Keys() (keys []K) {
	for n := t.root.first(); n != nil; n = n.successor() {
		keys = append(keys, n.key)
	}
	return keys
}

// Put sets the value of a key, and reports whether the key is new.
func (t *RedBlack[K, V]) Put(key K, value V) bool {
	link, parent := t.search(key)
	if n := *link; n != nil {
		n.value = value
		return false
	}
	n := &rbNode[K, V]{key: key, value: value, red: true, parent: parent}
	*link = n
	t.size++
	for n.parent.isRed() {
		parent, grandparent := n.parent, n.parent.parent
		side := parent.side()
		if uncle := grandparent.child[1-side]; uncle.isRed() {
			parent.red, uncle.red, grandparent.red = false, false, true
			n = grandparent
			continue
		}
		if n.side() != side {
			t.rotate(parent, side)
			parent = n
		}
		parent.red, grandparent.red = false, true
		t.rotate(grandparent, 1-side)
		break
	}
	t.root.red = false
	return true
}

// PutAll gives several keys one value.
func (t *RedBlack[K, V]) PutAll(keys []K, value V) {
	for _, key := range keys {
		t.Put(key, value)
	}
}

// Delete reports whether it removed the key.
func (t *RedBlack[K, V]) Delete(key K) bool {
	link, _ := t.search(key)
	n := *link
	if n == nil {
		return false
	}
	if n.child[left] != nil && n.child[right] != nil {
		next := n.successor()
		n.key, n.value, n = next.key, next.value, next
	}
	child := n.child[left]
	if child == nil {
		child = n.child[right]
	}
	if child != nil {
		child.red = false
	} else if !n.red {
		t.rebalance(n)
	}
	t.replace(n, child)
	t.size--
	return true
}

// rebalance makes up for the black node that the paths through n are about to lose.
func (t *RedBlack[K, V]) rebalance(n *rbNode[K, V]) {
	for n != t.root && !n.red {
		parent, side := n.parent, n.side()
		sibling := parent.child[1-side]
		switch {
		case sibling.red:
			sibling.red, parent.red = false, true
			t.rotate(parent, side)
		case sibling.child[1-side].isRed():
			sibling.red, parent.red, sibling.child[1-side].red = parent.red, false, false
			t.rotate(parent, side)
			return
		case sibling.child[side].isRed():
			sibling.red, sibling.child[side].red = true, false
			t.rotate(sibling, 1-side)
		default:
			sibling.red = true
			n = parent
		}
	}
	n.red = false
}

// search returns the link that holds the key, or would, and the node that the link is in.
func (t *RedBlack[K, V]) search(key K) (link **rbNode[K, V], parent *rbNode[K, V]) {
	link = &t.root
	for n := t.root; n != nil && n.key != key; n = *link {
		if parent = n; key < n.key {
			link = &n.child[left]
		} else {
			link = &n.child[right]
		}
	}
	return link, parent
}

// rotate moves n down to the given side.
func (t *RedBlack[K, V]) rotate(n *rbNode[K, V], side int) {
	up := n.child[1-side]
	if n.child[1-side] = up.child[side]; up.child[side] != nil {
		up.child[side].parent = n
	}
	t.replace(n, up)
	up.child[side], n.parent = n, up
}

func (t *RedBlack[K, V]) replace(old, n *rbNode[K, V]) {
	if old.parent == nil {
		t.root = n
	} else {
		old.parent.child[old.side()] = n
	}
	if n != nil {
		n.parent = old.parent
	}
}
