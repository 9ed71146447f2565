package workloads

// An avl is sortedmap's tree in plain memory: the same shape, the same compare
// function, and nodes that are reused.
type avl struct {
	root, free *avlNode
	compare    func(a, b int) int
}

type avlNode struct {
	key, value int
	child      [2]*avlNode
	height     int8
}

func (t *avl) get(key int) (int, bool) {
	for n := t.root; n != nil; {
		order := t.compare(key, n.key)
		if order == 0 {
			return n.value, true
		}
		n = n.child[side(order)]
	}
	return 0, false
}

func side(order int) int {
	if order > 0 {
		return 1
	}
	return 0
}

func (t *avl) put(key, value int) bool {
	t.putAt(&t.root, key, value)
	return true
}

// putAt, deleteAt and rebalance report whether the subtree's height changed.
func (t *avl) putAt(at **avlNode, key, value int) bool {
	n := *at
	if n == nil {
		if n = t.free; n == nil {
			n = new(avlNode)
		}
		t.free, *n, *at = n.child[0], avlNode{key: key, value: value, height: 1}, n
		return true
	}
	order := t.compare(key, n.key)
	if order == 0 {
		n.value = value
		return false
	}
	return t.putAt(&n.child[side(order)], key, value) && rebalance(at)
}

func (t *avl) delete(key int) (found bool) {
	t.deleteAt(&t.root, key, &found)
	return found
}

func (t *avl) deleteAt(at **avlNode, key int, found *bool) bool {
	n := *at
	if n == nil {
		return false
	}
	if order := t.compare(key, n.key); order != 0 {
		return t.deleteAt(&n.child[side(order)], key, found) && rebalance(at)
	}
	if n.child[0] != nil && n.child[1] != nil {
		next := n.child[1]
		for next.child[0] != nil {
			next = next.child[0]
		}
		n.key, n.value = next.key, next.value
		return t.deleteAt(&n.child[1], n.key, found) && rebalance(at)
	}
	if *at = n.child[0]; *at == nil {
		*at = n.child[1]
	}
	n.child[0], t.free, *found = t.free, n, true
	return true
}

func rebalance(at **avlNode) bool {
	n := *at
	before := n.height
	if lean := int(n.child[1].tall() - n.child[0].tall()); lean < -1 || lean > 1 {
		s := side(lean)
		if c := n.child[s]; c.child[1-s].tall() > c.child[s].tall() {
			rotate(&n.child[s], 1-s)
		}
		rotate(at, s)
	} else {
		n.measure()
	}
	return (*at).height != before
}

// rotate lifts the child on side s.
func rotate(at **avlNode, s int) {
	n := *at
	up := n.child[s]
	n.child[s], up.child[1-s], *at = up.child[1-s], n, up
	n.measure()
	up.measure()
}

func (n *avlNode) measure() { n.height = 1 + max(n.child[0].tall(), n.child[1].tall()) }

func (n *avlNode) tall() int8 {
	if n == nil {
		return 0
	}
	return n.height
}
