package universal

import (
	"math"
	"math/bits"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
)

// newGeometry works out the shape of the memory that l declares. C is complete.
func newGeometry(l *Layout, c Config) *geometry {
	g := &geometry{rootLinks: returnsLink + 1, rootBytes: l.rootBytes, key: l.memKey(), trees: make([]tree, len(l.regions))}
	wordBits := ceilLog2(c.BlockWords)
	g.shapeFixed(l.regions, wordBits, c.CopyBlocks)
	// Few spares, so that memory which has shrunk does not linger in them.
	g.shapeGrowing(l.regions, wordBits, c.MaxDirty)
	g.places = make([]*place, len(l.decls))
	for i, d := range l.decls {
		p := &place{decl: d, first: d.first, len: d.len}
		if d.region != inRoot {
			if p.tree = g.trees[d.region]; l.regions[d.region].grows {
				p.firstLink += d.first
			}
		}
		g.places[i] = p
	}
	return g
}

// newTree returns a tree for r whose links of the root come next, and whose leaves hold up to
// so many elements.
func (g *geometry) newTree(r region, elements int, wordBits, fanBits uint8, keep int) tree {
	t := tree{firstLink: g.rootLinks, fanBits: fanBits, fanMask: 1<<fanBits - 1}
	for t.leafBits < ceilLog2(elements) && r.elem.Size()<<t.leafBits <= copying.WordSize<<wordBits/2 {
		t.leafBits++
	}
	t.leafMask = 1<<t.leafBits - 1
	t.leafKind = g.addKind(kind{Kind: r.kind(1 << t.leafBits), keep: keep, unscrubbed: allSpares})
	return t
}

func (g *geometry) addKind(k kind) int {
	g.kinds = append(g.kinds, k)
	return len(g.kinds) - 1
}

func (g *geometry) shapeFixed(regions []region, wordBits uint8, keep int) {
	fanBits := max(1, wordBits)
	height := 0 // the most levels of links in any tree
	for i, r := range regions {
		if r.grows {
			continue
		}
		t := g.newTree(r, r.len, wordBits, fanBits, keep)
		for t.topShift = t.leafBits; t.topShift+fanBits < ceilLog2(r.len); t.topShift += fanBits {
			t.deep, height = true, max(height, int((t.topShift-t.leafBits)/fanBits)+1)
		}
		t.topKind = t.leafKind
		g.rootLinks += blocksOf(r.len, t.topShift)
		g.trees[i] = t
	}
	if height == 0 {
		return
	}
	// To zero every spare would slow a write down by a fifth. It is done for the top blocks of
	// tall trees, which lead to much, and for the rest after a large operation.
	const few = 32
	links := copying.For[copying.Block]().Kind(1 << fanBits)
	top, inner := g.addKind(kind{Kind: links, keep: keep, unscrubbed: few, blank: links.New()}), 0
	if height > 1 {
		g.kinds[top].unscrubbed = 0
		inner = g.addKind(kind{Kind: links, keep: int(min(int64(keep)*int64(height-1), math.MaxInt32)), unscrubbed: few})
	}
	for i := range g.trees {
		if t := &g.trees[i]; t.deep {
			if t.topKind, t.innerKind = top, inner; height > 1 {
				g.kinds[inner].blocks += blocksOf(regions[i].len, t.leafBits+fanBits)
			}
		}
	}
}

func (g *geometry) shapeGrowing(regions []region, wordBits uint8, keep int) {
	fanBits := min(max(1, wordBits), maxTrunkBits)
	top, inner := -1, -1
	for i, r := range regions {
		if !r.grows {
			continue
		}
		if top < 0 {
			unusedLinks := 1<<maxTrunkBits - 1<<fanBits
			trunks := copying.For[trunk]().Kind(1).Without(unusedLinks)
			top = g.addKind(kind{Kind: trunks, keep: keep, blank: trunks.New()})
			inner = g.addKind(kind{Kind: copying.For[copying.Block]().Kind(1 << fanBits), keep: keep})
		}
		// A level costs a write more than a longer leaf does. So a leaf has S elements, if those
		// take from S to 4S words.
		leafWordBits := wordBits
		for leafWordBits < wordBits+2 && copying.WordSize<<(leafWordBits-wordBits) < r.elem.Size() {
			leafWordBits++
		}
		t := g.newTree(r, limit.Elements, leafWordBits, fanBits, max(1, keep>>(leafWordBits-wordBits)))
		if leaves := &g.kinds[t.leafKind]; leaves.HasPointers() {
			leaves.unscrubbed = 0
		}
		t.topKind, t.innerKind = top, inner
		g.rootLinks += r.len
		g.trees[i] = t
	}
}

func ceilLog2(n int) uint8 { return uint8(bits.Len(uint(n - 1))) }

// blocksOf returns how many blocks of 1<<shift elements hold n.
func blocksOf(n int, shift uint8) int { return (n-1)>>shift + 1 }

// populate builds the initial, zeroed trees under r.
func (g *geometry) populate(r *root, regions []region) {
	for i := range g.trees {
		t := &g.trees[i]
		if !regions[i].grows {
			g.build(t, r.links[t.firstLink:], regions[i].len, t.topShift)
			continue
		}
		for j := range regions[i].len {
			r.links[t.firstLink+j] = g.kinds[t.topKind].blank
		}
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
