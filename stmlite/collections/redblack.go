package collections

import "github.com/atomkit/atomkit/stmlite"

// Nodes have no link to their parent, since a rotation would then write more of them.
// Rebalancing climbs the path of the search instead, which starts at the tree's head.

// A turn is a node, and the side on which a path leaves it.
type turn[K, V any] struct {
	node *treeNode[K, V]
	side side
}

func (t turn[K, V]) follow(tx *stmlite.Tx) *treeNode[K, V] { return t.node.child(tx, t.side) }

func (t turn[K, V]) link(tx *stmlite.Tx, child *treeNode[K, V]) {
	l := t.node.links.Get(tx)
	if t.side == right {
		l.right = child
	} else {
		l.left = child
	}
	t.node.links.Set(tx, l)
}

// rotate takes the node that t leads to, and lifts its child on side s into its place.
func (t turn[K, V]) rotate(tx *stmlite.Tx, s side) (lifted *treeNode[K, V]) {
	n := t.follow(tx)
	lifted = n.child(tx, s)
	turn[K, V]{n, s}.link(tx, lifted.child(tx, !s))
	turn[K, V]{lifted, !s}.link(tx, n)
	t.link(tx, lifted)
	return lifted
}

func (n *treeNode[K, V]) child(tx *stmlite.Tx, s side) *treeNode[K, V] {
	return n.links.Get(tx).child(s)
}

func (n *treeNode[K, V]) isRed(tx *stmlite.Tx) bool { return n != nil && n.links.Get(tx).red }

const red, black = true, false

// paint writes only a change: a needless write near the root would conflict with everybody.
func (n *treeNode[K, V]) paint(tx *stmlite.Tx, colour bool) {
	if n.isRed(tx) != colour {
		l := n.links.Get(tx)
		l.red = colour
		n.links.Set(tx, l)
	}
}

// insert hangs red node n at the end of path.
func insert[K, V any](tx *stmlite.Tx, path []turn[K, V], n *treeNode[K, V]) {
	path[len(path)-1].link(tx, n)
	// The root and the head are black, so a red parent has a parent, and that has one.
	for k := len(path) - 1; path[k].node.isRed(tx); k -= 2 {
		parent, grand := path[k], path[k-1]
		if uncle := grand.node.child(tx, !grand.side); uncle.isRed(tx) {
			parent.node.paint(tx, black)
			uncle.paint(tx, black)
			grand.node.paint(tx, k > 2) // Red, unless it is the root.
			continue
		}
		if parent.side != grand.side {
			grand.rotate(tx, parent.side)
		}
		path[k-2].rotate(tx, grand.side).paint(tx, black)
		grand.node.paint(tx, red)
		return
	}
	if len(path) == 1 {
		n.paint(tx, black)
	}
}

// remove takes out n, which is at the end of path.
func remove[K, V any](tx *stmlite.Tx, path []turn[K, V], n *treeNode[K, V]) {
	// The place that goes is n's or, if n has two children, its successor's.
	depth, spare := len(path), n
	if l := n.links.Get(tx); l.left != nil && l.right != nil {
		path, spare = append(path, turn[K, V]{n, right}), l.right
		for next := spare.child(tx, left); next != nil; next = spare.child(tx, left) {
			path, spare = append(path, turn[K, V]{spare, left}), next
		}
	}
	gone := spare.links.Get(tx)
	orphan := gone.child(gone.left == nil)
	path[len(path)-1].link(tx, orphan)
	if spare != n {
		spare.links.Set(tx, n.links.Get(tx))
		path[depth-1].link(tx, spare)
		path[depth].node = spare
	}
	if !gone.red {
		addBlack(tx, path, orphan)
	}
}

// addBlack mends a tree in which the paths through short, at the end of path, have one
// black node too few.
func addBlack[K, V any](tx *stmlite.Tx, path []turn[K, V], short *treeNode[K, V]) {
	for k := len(path) - 1; k > 0 && !short.isRed(tx); k-- {
		parent, above, near := path[k].node, path[k-1], path[k].side
		toSibling := turn[K, V]{parent, !near}
		if toSibling.follow(tx).isRed(tx) {
			// The parent turns red, so the loop ends here and the path need not be mended.
			above = turn[K, V]{above.rotate(tx, !near), near}
			above.node.paint(tx, black)
			parent.paint(tx, red)
		}
		sibling := toSibling.follow(tx)
		if !sibling.child(tx, !near).isRed(tx) {
			sibling.paint(tx, red)
			if !sibling.child(tx, near).isRed(tx) {
				short = parent
				continue
			}
			sibling = toSibling.rotate(tx, near)
		}
		sibling.paint(tx, parent.isRed(tx))
		parent.paint(tx, black)
		sibling.child(tx, !near).paint(tx, black)
		above.rotate(tx, !near)
		return
	}
	short.paint(tx, black)
}
