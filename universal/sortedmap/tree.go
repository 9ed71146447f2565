package sortedmap

import "github.com/atomkit/atomkit/universal"

// A tree is the whole algorithm: a sequential AVL tree. It writes only the nodes
// that change, since each write may copy a block.
type tree[K, V any] struct {
	head    universal.Cell[head[K, V]]
	nodes   universal.Pool[node[K, V]]
	compare func(a, b K) int
}

type head[K, V any] struct {
	root ref[K, V]
	len  uint32
}

type entry[K, V any] struct {
	key   K
	value V
}

type node[K, V any] struct {
	entry[K, V]
	left, right universal.Ref[node[K, V]]
	height      int8 // of its subtree; its children's differ by at most 1
}

type ref[K, V any] = universal.Ref[node[K, V]]

type result[K, V any] struct {
	entry[K, V]
	ok bool
}

func (t *tree[K, V]) len(m *universal.Mem) int { return int(t.head.Get(m).len) }

func (t *tree[K, V]) get(m *universal.Mem, e entry[K, V]) result[K, V] {
	for r := t.head.Get(m).root; !r.IsNil(); {
		n := t.nodes.Get(m, r)
		order := t.compare(e.key, n.key)
		if order == 0 {
			return result[K, V]{entry: n.entry, ok: true}
		}
		if r = n.left; order > 0 {
			r = n.right
		}
	}
	return result[K, V]{}
}

// last walks down from the root, to the left wherever goLeft says so, and returns
// the last entry at which it turned that way (if left is true) or the other.
func (t *tree[K, V]) last(m *universal.Mem, left bool, goLeft func(K) bool) (found result[K, V]) {
	for r := t.head.Get(m).root; !r.IsNil(); {
		n := t.nodes.Get(m, r)
		turn := goLeft(n.key)
		if turn == left {
			found = result[K, V]{entry: n.entry, ok: true}
		}
		if r = n.right; turn {
			r = n.left
		}
	}
	return found
}

func (t *tree[K, V]) min(m *universal.Mem, _ entry[K, V]) result[K, V] {
	return t.last(m, true, func(K) bool { return true })
}

func (t *tree[K, V]) max(m *universal.Mem, _ entry[K, V]) result[K, V] {
	return t.last(m, false, func(K) bool { return false })
}

func (t *tree[K, V]) ceiling(m *universal.Mem, e entry[K, V]) result[K, V] {
	return t.last(m, true, func(key K) bool { return t.compare(e.key, key) <= 0 })
}

func (t *tree[K, V]) floor(m *universal.Mem, e entry[K, V]) result[K, V] {
	return t.last(m, false, func(key K) bool { return t.compare(e.key, key) < 0 })
}

// ascend yields the entries of the subtree at r, from a key on unless that is nil. It reports
// whether yield wants more.
func (t *tree[K, V]) ascend(m *universal.Mem, r ref[K, V], from *K, yield func(K, V) bool) bool {
	for !r.IsNil() {
		n := t.nodes.Get(m, r)
		if from == nil || t.compare(*from, n.key) <= 0 {
			if !t.ascend(m, n.left, from, yield) || !yield(n.key, n.value) {
				return false
			}
			from = nil // All that follows is greater.
		}
		r = n.right
	}
	return true
}

// A change is what became of a subtree.
type change[K, V any] struct {
	root    ref[K, V]
	resized bool // its height changed
	count   int8 // entries gained
	ok      bool
}

func (t *tree[K, V]) put(m *universal.Mem, e entry[K, V]) result[K, V] {
	return t.edit(m, e, true)
}

func (t *tree[K, V]) delete(m *universal.Mem, e entry[K, V]) result[K, V] {
	return t.edit(m, e, false)
}

func (t *tree[K, V]) edit(m *universal.Mem, e entry[K, V], put bool) result[K, V] {
	h := t.head.Get(m)
	c := t.editAt(m, h.root, &e, put)
	if c.count != 0 {
		t.head.Set(m, head[K, V]{c.root, h.len + uint32(c.count)})
	}
	return result[K, V]{ok: c.ok}
}

// editAt puts e in the subtree at r, or deletes its key from it.
func (t *tree[K, V]) editAt(m *universal.Mem, r ref[K, V], e *entry[K, V], put bool) change[K, V] {
	if r.IsNil() {
		if !put {
			return change[K, V]{}
		}
		r, ok := t.nodes.Alloc(m)
		if !ok {
			return change[K, V]{}
		}
		t.nodes.Set(m, r, node[K, V]{entry: *e, height: 1})
		return change[K, V]{r, true, 1, true}
	}
	n := t.nodes.Get(m, r)
	switch order := t.compare(e.key, n.key); {
	case order < 0:
		return t.relink(m, r, &n, &n.left, t.editAt(m, n.left, e, put))
	case order > 0:
		return t.relink(m, r, &n, &n.right, t.editAt(m, n.right, e, put))
	case put:
		n.entry = *e
		t.nodes.Set(m, r, n)
		return change[K, V]{root: r, ok: true}
	case n.left.IsNil() || n.right.IsNil():
		return t.unlink(m, r, &n)
	default:
		c := t.removeMin(m, n.right, &n.entry) // The successor takes this node.
		t.nodes.Set(m, r, n)
		return t.relink(m, r, &n, &n.right, c)
	}
}

// removeMin moves the least entry of the subtree at r to *least.
func (t *tree[K, V]) removeMin(m *universal.Mem, r ref[K, V], least *entry[K, V]) change[K, V] {
	n := t.nodes.Get(m, r)
	if n.left.IsNil() {
		*least = n.entry
		return t.unlink(m, r, &n)
	}
	return t.relink(m, r, &n, &n.left, t.removeMin(m, n.left, least))
}

// unlink removes a node that has at most one child.
func (t *tree[K, V]) unlink(m *universal.Mem, r ref[K, V], n *node[K, V]) change[K, V] {
	t.nodes.Free(m, r)
	if n.left.IsNil() {
		return change[K, V]{n.right, true, -1, true}
	}
	return change[K, V]{n.left, true, -1, true}
}
