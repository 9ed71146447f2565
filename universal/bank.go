package universal

import (
	"math"
	"math/bits"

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
	kinds     []kind   // of each region's leaves, and then of the blocks of links, if any
	trees     []tree   // of each region
	rootLinks int
	rootBytes int
	key       uint64 // for Mem.readKey
}

// A kind is blocks that can stand in for each other.
type kind struct {
	copying.Kind
	keep int // the most spares that a slot keeps from one attempt to the next

	// A stale link in a spare would keep a subtree alive that has left the object. So
	// spares are zeroed, but for so many at the front of the stock.
	unscrubbed int

	// Blocks of links that a root links to have a kind of their own, so that a stale root can
	// lead nowhere else. Blank is then a block that stays zero; see core.forget.
	blank copying.Block
}

const allSpares = math.MaxInt

func (g *geometry) addKind(k kind) int {
	g.kinds = append(g.kinds, k)
	return len(g.kinds) - 1
}

// A tree says how an index in a region leads to its element: the bits from
// topShift up pick a link of the root, fanBits at a time below them a link of an
// inner block, and the bits below leafBits the element in its leaf.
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

func newGeometry(l *Layout, c Config) *geometry {
	wordBits := ceilLog2(c.BlockWords)
	g := &geometry{rootLinks: returnsLink + 1, rootBytes: l.rootBytes, key: l.memKey()}
	fanBits := max(1, wordBits)
	blockBytes := copying.WordSize << wordBits
	height := 0 // the most levels of links in any tree
	for _, r := range l.regions {
		indexBits := ceilLog2(r.len)
		t := tree{firstLink: g.rootLinks, fanBits: fanBits, fanMask: 1<<fanBits - 1}
		for t.leafBits < indexBits && r.elem.Size()<<t.leafBits <= blockBytes/2 {
			t.leafBits++
		}
		t.leafMask = 1<<t.leafBits - 1
		t.leafKind = g.addKind(kind{Kind: r.kind(1 << t.leafBits), keep: c.CopyBlocks, unscrubbed: allSpares})
		for t.topShift = t.leafBits; t.topShift+fanBits < indexBits; t.topShift += fanBits {
			t.deep, height = true, max(height, int((t.topShift-t.leafBits)/fanBits)+1)
		}
		t.topKind = t.leafKind
		g.rootLinks += blocksOf(r.len, t.topShift)
		g.trees = append(g.trees, t)
	}
	g.addLinkKinds(height, fanBits, c.CopyBlocks)
	g.places = make([]*place, len(l.decls))
	for i, d := range l.decls {
		g.places[i] = &place{decl: d, first: d.first, len: d.len}
		if d.region != inRoot {
			g.places[i].tree = g.trees[d.region]
		}
	}
	return g
}

// addLinkKinds gives the deep trees their kinds of blocks of links.
func (g *geometry) addLinkKinds(height int, fanBits uint8, keep int) {
	if height == 0 {
		return
	}
	links := copying.For[copying.Block]().Kind(1 << fanBits)
	// To zero every spare would slow a write down by a fifth. It is done for the top blocks of
	// tall trees, which lead to much, and for the rest after a large operation.
	const few = 32
	top, inner := g.addKind(kind{Kind: links, keep: keep, unscrubbed: few, blank: links.New()}), 0
	if height > 1 {
		g.kinds[top].unscrubbed = 0
		inner = g.addKind(kind{Kind: links, keep: int(min(int64(keep)*int64(height-1), math.MaxInt32)), unscrubbed: few})
	}
	for i := range g.trees {
		if t := &g.trees[i]; t.deep {
			t.topKind, t.innerKind = top, inner
		}
	}
}

func ceilLog2(n int) uint8 { return uint8(bits.Len(uint(n - 1))) }

// blocksOf returns how many blocks of 1<<shift elements hold n.
func blocksOf(n int, shift uint8) int { return (n-1)>>shift + 1 }

// newRoot returns a root with no blocks under it.
func (g *geometry) newRoot() *root {
	// The slack keeps other allocations off the links' cache lines.
	const slack = len(shared.Pad{}) / int(copying.WordSize)
	return &root{links: make([]copying.Block, g.rootLinks, g.rootLinks+slack)}
}

// populate builds the initial, zeroed trees under r.
func (g *geometry) populate(r *root, regions []region) {
	for i := range g.trees {
		t := &g.trees[i]
		g.build(t, r.links[t.firstLink:], regions[i].len, t.topShift)
	}
}

// build fills links with the subtrees that hold n elements, 1<<shift in each.
func (g *geometry) build(t *tree, links []copying.Block, n int, shift uint8) {
	for i := range blocksOf(n, shift) {
		if shift == t.leafBits {
			links[i] = g.kinds[t.leafKind].New()
			continue
		}
		children := make([]copying.Block, 1<<t.fanBits)
		g.build(t, children, min(n-i<<shift, 1<<shift), shift-t.fanBits)
		links[i] = copying.BlockOf(&children[0])
	}
}
