package universal

import (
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
	links []copying.Block // each always leads to the same kind of block
	_     shared.Pad
}

// link returns link i. Geometry keeps i in range, which spares each access a check.
func (r *root) link(i int) *copying.Block { return copying.Unchecked(r.links, i) }

// returnsLink is the link to the return block, nil until a call is announced.
// The trees' links follow it.
const returnsLink = 0

// A geometry is the shape of an object's memory. It never changes.
type geometry struct {
	places    []*place       // of each declaration
	kinds     []copying.Kind // of each region's leaves and, last, of inner blocks if any
	trees     []tree         // of each region
	rootLinks int
	rootBytes int
	key       uint64 // for Mem.readKey
	height    int    // the most inner levels of any tree
}

// A tree says how an index in a region leads to its element: the bits from
// topShift up pick a link of the root, fanBits at a time below them a link of an
// inner block, and the bits below leafBits the element in its leaf.
type tree struct {
	firstLink int
	leafMask  int
	fanMask   int
	topKind   int // of the blocks that the root links to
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

func newGeometry(l *Layout, blockWords int) *geometry {
	wordBits := ceilLog2(blockWords)
	g := &geometry{rootLinks: returnsLink + 1, rootBytes: l.rootBytes, key: l.memKey()}
	fanBits := max(1, wordBits)
	blockBytes := copying.WordSize << wordBits
	for i, r := range l.regions {
		indexBits := ceilLog2(r.len)
		t := tree{firstLink: g.rootLinks, fanBits: fanBits, fanMask: 1<<fanBits - 1, topKind: i, leafKind: i}
		for t.leafBits < indexBits && r.elem.Size()<<t.leafBits <= blockBytes/2 {
			t.leafBits++
		}
		t.leafMask = 1<<t.leafBits - 1
		height := 0
		for t.topShift = t.leafBits; t.topShift+fanBits < indexBits; t.topShift += fanBits {
			t.topKind = len(l.regions)
			height++
		}
		t.deep, g.height = height > 0, max(g.height, height)
		g.rootLinks += blocksOf(r.len, t.topShift)
		g.trees = append(g.trees, t)
		g.kinds = append(g.kinds, r.kind(1<<t.leafBits))
	}
	if g.height > 0 {
		g.kinds = append(g.kinds, copying.For[copying.Block]().Kind(1<<fanBits))
	}
	g.places = make([]*place, len(l.decls))
	for i, d := range l.decls {
		g.places[i] = &place{decl: d, first: d.first, len: d.len}
		if d.region != inRoot {
			g.places[i].tree = g.trees[d.region]
		}
	}
	return g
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

// populate builds the initial, zeroed trees under r, from the leaves up.
func (g *geometry) populate(r *root, regions []region) {
	for i, t := range g.trees {
		n := blocksOf(regions[i].len, t.leafBits)
		next := g.kinds[i].Batch(n)
		for shift := t.leafBits; shift < t.topShift; shift += t.fanBits {
			child, children := next, n
			n = blocksOf(n, t.fanBits)
			parent := g.kinds[t.topKind].Batch(n)
			next = func() copying.Block {
				b := parent()
				for j := 0; j < 1<<t.fanBits && children > 0; j, children = j+1, children-1 {
					*copying.At[copying.Block](b, j) = child()
				}
				return b
			}
		}
		for j := range n {
			r.links[t.firstLink+j] = next()
		}
	}
}
