package universal

import (
	"math"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
)

// A root is the paper's BANK: the variable that LL and SC work on. It lies in
// shared memory. Under it each region has a radix tree, whose leaves are blocks
// of elements and whose inner blocks hold links. With no inner level, the links
// here are the paper's block pointers.
type root struct {
	cells copying.Scalars
	links []copying.Block      // each always leads to the same kind of block
	next  shared.Pointer[root] // in core.roots
	_     shared.Pad
}

// link returns link i. Geometry keeps i in range, which spares each access a check.
func (r *root) link(i int) *copying.Block { return copying.Unchecked(r.links, i) }

// returnsLink is the link to the return block, nil until a call is announced.
// The trees' links follow it.
const returnsLink = 0

// A geometry is the shape of an object's memory. It never changes.
type geometry struct {
	places    []*place // of each declaration
	kinds     []kind   // of leaves, and of blocks of links
	trees     []tree   // of each region
	rootLinks int
	rootBytes int
	key       uint64 // for Mem.readKey
}

// A kind is blocks that can stand in for each other.
type kind struct {
	copying.Kind
	keep int // the most spares that a slot keeps from one attempt to the next

	blocks int // about how many the object has, for inner blocks of fixed trees; or else 0

	// A stale link in a spare would keep a subtree alive that has left the object. So
	// spares are zeroed, but for so many at the front of the stock.
	unscrubbed int

	// Blocks of links that a root links to have a kind of their own, so that a stale root can
	// lead nowhere else. Blank is then a block that stays zero; see core.forget.
	blank copying.Block
}

const allSpares = math.MaxInt

// A tree says how an index in a region leads to its element: the bits from
// topShift up pick a link of the root, fanBits at a time below them a link of an
// inner block, and the bits below leafBits the element in its leaf. A tree that grows has
// one link of the root, and keeps its top shift in its trunk.
type tree struct {
	firstLink int
	leafMask  int
	fanMask   int
	topKind   int // of the blocks that the root links to
	innerKind int
	leafKind  int
	topShift  uint8
	fanBits   uint8
	leafBits  uint8
	deep      bool // it has inner levels
}

// top returns the link of the root that leads to element i. The masks of 63 spare
// the compiler its test for an oversized shift.
func (t *tree) top(i int) int { return t.firstLink + i>>(t.topShift&63) }

// child returns the link of inner block b that leads to element i.
func (t *tree) child(b copying.Block, i int, shift uint8) *copying.Block {
	return copying.At[copying.Block](b, i>>(shift&63)&t.fanMask)
}

// A place is where a declaration lies. It repeats its tree to save a load.
type place struct {
	decl  *decl
	first int
	len   int
	tree
}

// index turns an index in the declaration into one in its region.
func (p *place) index(i int) int {
	if uint(i) >= uint(p.len) {
		panic(rangeError{i, p.len})
	}
	return p.first + i
}

// newRoot returns a root with no blocks under it.
func (g *geometry) newRoot() *root {
	// The slack keeps other allocations off the links' cache lines.
	const slack = len(shared.Pad{}) / int(copying.WordSize)
	return &root{links: make([]copying.Block, g.rootLinks, g.rootLinks+slack)}
}
