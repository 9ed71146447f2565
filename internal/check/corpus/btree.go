package corpus

import (
	"slices"
	"sort"
)

// A node other than the root has from minKeys to maxKeys keys. They are few, so that nodes split often.
const (
	minKeys = 1
	maxKeys = 2*minKeys + 1
)

// A BTree is a sorted set. The zero value is empty.
//
//atomkit:transactional
type BTree struct {
	root *bNode
}

type bNode struct {
	keys     []int
	children []*bNode // none in a leaf
}

func (n *bNode) leaf() bool { return len(n.children) == 0 }

// Has reports whether the key is in the set.
func (t *BTree) Has(key int) bool {
	for n := t.root; n != nil; {
		i := sort.SearchInts(n.keys, key)
		if i < len(n.keys) && n.keys[i] == key {
			return true
		}
		if n.leaf() {
			break
		}
		n = n.children[i]
	}
	return false
}

// Insert adds keys, and returns how many were new.
func (t *BTree) Insert(keys ...int) (added int) {
	for _, key := range keys {
		if t.Has(key) {
			continue
		}
		if t.root == nil {
			t.root = new(bNode)
		}
		if len(t.root.keys) == maxKeys {
			t.root = &bNode{children: []*bNode{t.root}}
			t.root.split(0)
		}
		t.root.insert(key)
		added++
	}
	return added
}

// Delete reports whether it removed the key.
func (t *BTree) Delete(key int) bool {
	if !t.Has(key) {
		return false
	}
	t.root.remove(key)
	if len(t.root.keys) == 0 && !t.root.leaf() {
		t.root = t.root.children[0]
	}
	return true
}

// Smallest returns up to limit keys, in order.
func (t *BTree) Smallest(limit int) (keys []int) {
	if t.root != nil && limit > 0 {
		t.root.ascend(func(key int) bool {
			keys = append(keys, key)
			return len(keys) < limit
		})
	}
	return keys
}

func (n *bNode) ascend(visit func(int) bool) bool {
	for i, key := range n.keys {
		if !n.leaf() && !n.children[i].ascend(visit) || !visit(key) {
			return false
		}
	}
	return n.leaf() || n.children[len(n.keys)].ascend(visit)
}

func (n *bNode) insert(key int) {
	i := sort.Search(len(n.keys), func(i int) bool { return n.keys[i] > key })
	if n.leaf() {
		n.keys = append(n.keys, 0)
		copy(n.keys[i+1:], n.keys[i:])
		n.keys[i] = key
		return
	}
	if len(n.children[i].keys) == maxKeys {
		n.split(i)
		if key > n.keys[i] {
			i++
		}
	}
	n.children[i].insert(key)
}

// split halves child i, whose middle key moves up.
func (n *bNode) split(i int) {
	child := n.children[i]
	mid := len(child.keys) / 2
	sibling := &bNode{keys: slices.Clone(child.keys[mid+1:])}
	if !child.leaf() {
		sibling.children = append(sibling.children, child.children[mid+1:]...)
		clear(child.children[mid+1:])
		child.children = child.children[:mid+1]
	}
	n.keys = slices.Insert(n.keys, i, child.keys[mid])
	n.children = slices.Insert(n.children, i+1, sibling)
	child.keys = child.keys[:mid]
}

// remove deletes a key that is in or below n, which it may leave a key short.
func (n *bNode) remove(key int) {
	i, found := slices.BinarySearch(n.keys, key)
	if n.leaf() {
		n.keys = append(n.keys[:i], n.keys[i+1:]...)
		return
	}
	if found { // The key before it takes its place.
		last := n.children[i]
		for !last.leaf() {
			last = last.children[len(last.children)-1]
		}
		key = last.keys[len(last.keys)-1]
		n.keys[i] = key
	}
	n.children[i].remove(key)
	if len(n.children[i].keys) >= minKeys {
		return
	}
	i = min(i, len(n.keys)-1)
	a, b := n.children[i], n.children[i+1]
	a.keys = append(append(a.keys, n.keys[i]), b.keys...)
	a.children = append(a.children, b.children...)
	n.keys = slices.Delete(n.keys, i, i+1)
	n.children = slices.Delete(n.children, i+1, i+2)
	if len(a.keys) > maxKeys {
		n.split(i)
	}
}
