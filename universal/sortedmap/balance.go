package sortedmap

import "github.com/atomkit/atomkit/universal"

// relink takes the change of a child of n, the node at r, and returns r's own.
func (t *tree[K, V]) relink(
	m *universal.Mem, r ref[K, V], n *node[K, V], child *ref[K, V], c change[K, V],
) change[K, V] {
	if !c.resized && *child == c.root {
		c.root = r
		return c
	}
	*child = c.root
	before := n.height
	c.root = t.balance(m, r, *n)
	c.resized = t.height(m, c.root) != before
	return c
}

// balance stores n at r, rotates if its children's heights differ by 2, and
// returns the root of the subtree.
func (t *tree[K, V]) balance(m *universal.Mem, r ref[K, V], n node[K, V]) ref[K, V] {
	switch t.lean(m, n) {
	case -2:
		if left := t.nodes.Get(m, n.left); t.lean(m, left) > 0 {
			n.left = t.rotateLeft(m, n.left, left)
		}
		return t.rotateRight(m, r, n)
	case 2:
		if right := t.nodes.Get(m, n.right); t.lean(m, right) < 0 {
			n.right = t.rotateRight(m, n.right, right)
		}
		return t.rotateLeft(m, r, n)
	default:
		return t.store(m, r, n)
	}
}

func (t *tree[K, V]) rotateLeft(m *universal.Mem, r ref[K, V], n node[K, V]) ref[K, V] {
	top := n.right
	up := t.nodes.Get(m, top)
	n.right = up.left
	up.left = t.store(m, r, n)
	return t.store(m, top, up)
}

func (t *tree[K, V]) rotateRight(m *universal.Mem, r ref[K, V], n node[K, V]) ref[K, V] {
	top := n.left
	up := t.nodes.Get(m, top)
	n.left = up.right
	up.right = t.store(m, r, n)
	return t.store(m, top, up)
}

// store writes n at r, with the height that its children give it, and returns r.
func (t *tree[K, V]) store(m *universal.Mem, r ref[K, V], n node[K, V]) ref[K, V] {
	n.height = 1 + max(t.height(m, n.left), t.height(m, n.right))
	t.nodes.Set(m, r, n)
	return r
}

// lean is positive when n's right side is the taller.
func (t *tree[K, V]) lean(m *universal.Mem, n node[K, V]) int8 {
	return t.height(m, n.right) - t.height(m, n.left)
}

func (t *tree[K, V]) height(m *universal.Mem, r ref[K, V]) int8 {
	if r.IsNil() {
		return 0
	}
	return t.nodes.Get(m, r).height
}
