package universal

import "github.com/atomkit/atomkit/internal/copying"

// This file is the radix tree under growing memory, without its element type.
//
// Each element has a position, which it keeps for life, and each block covers an aligned range
// of positions. Only blocks that hold an element exist; other links are nil. The top block's
// links are used as a ring, so the tree's height follows its length and not its positions, which
// climb without end in a vector that is used as a queue. A change of height moves links, and
// never an element.

// A trunk is the top block of a growing tree. An empty tree has the blank one.
type trunk struct {
	extent
	links [1 << maxTrunkBits]copying.Block // as many are used as an inner block has
}

const maxTrunkBits = 5

// An extent says which positions are in use.
type extent struct {
	first uint64
	len   uint32
	shift uint32 // each link of the trunk covers 1<<shift positions
}

// last is for an extent that is not empty.
func (e extent) last() uint64 { return e.first + uint64(e.len) - 1 }

// blocks returns how many blocks of 1<<shift positions the elements lie in.
func (e extent) blocks(shift uint32) uint64 { return e.last()>>shift - e.first>>shift + 1 }

// touches reports whether the block of 1<<shift positions around pos holds an element.
func (e extent) touches(pos uint64, shift uint32) bool {
	return e.len > 0 && e.first>>shift <= pos>>shift && pos>>shift <= e.last()>>shift
}

// position turns an index into a position.
func (e extent) position(i int) uint64 {
	if uint(i) >= uint(e.len) {
		panic(rangeError{i, int(e.len)})
	}
	return e.first + uint64(i)
}

// linkTo returns the index of the link for pos, among links that each cover 1<<shift positions.
func (p *place) linkTo(pos uint64, shift uint32) int { return int(pos>>(shift&63)) & p.fanMask }

func (p *place) fromTrunk(t *trunk, pos uint64, shift uint32) *copying.Block {
	return &t.links[p.linkTo(pos, shift)&(len(t.links)-1)]
}

func (p *place) fromInner(b copying.Block, pos uint64, shift uint32) *copying.Block {
	return copying.At[copying.Block](b, p.linkTo(pos, shift))
}

// kindAt returns the kind of the blocks below the trunk that cover 1<<shift positions.
func (p *place) kindAt(shift uint32) int {
	if shift == uint32(p.leafBits) {
		return p.leafKind
	}
	return p.innerKind
}

// trunkUnder returns p's trunk under r, and its extent, which the caller must validate.
func (p *place) trunkUnder(r *root) (*trunk, extent) {
	t := copying.At[trunk](r.link(p.firstLink).Load(), 0)
	return t, copying.Copier[extent]{}.Load(&t.extent)
}

// trunk returns p's trunk and its extent.
func (m *Mem) trunk(p *place) (*trunk, extent) {
	t, e := p.trunkUnder(m.root)
	m.validate()
	return t, e
}

// leaf returns the leaf that holds pos, which must be in use, under a trunk with that shift.
func (m *Mem) leaf(p *place, t *trunk, shift uint32, pos uint64) copying.Block {
	return m.leafUnder(p, p.fromTrunk(t, pos, shift).Load(), shift, pos)
}

// leafUnder goes on from b, which covers 1<<shift positions and is not validated yet.
func (m *Mem) leafUnder(p *place, b copying.Block, shift uint32, pos uint64) copying.Block {
	for m.validate(); shift != uint32(p.leafBits); m.validate() {
		shift -= uint32(p.fanBits)
		b = p.fromInner(b, pos, shift).Load()
	}
	return b
}

// ownTrunk makes p's trunk private.
func (m *Mem) ownTrunk(p *place) *trunk {
	m.ownRoot()
	b, old := m.root.link(p.firstLink).Load(), m.base.link(p.firstLink).Load()
	m.validate()
	switch b {
	case m.stocks[p.topKind].blank:
		b = m.fresh(p.topKind)
		copying.At[trunk](b, 0).setExtent(extent{shift: uint32(p.leafBits)})
	case old:
		b = m.clone(p.topKind, old)
		m.validate()
	default:
		return copying.At[trunk](b, 0)
	}
	m.setLink(p.firstLink, b)
	return copying.At[trunk](b, 0)
}

func (t *trunk) setExtent(e extent) { copying.Copier[extent]{}.Store(&t.extent, e) }

// ownBlock returns the block of 1<<level positions around pos, under private t. It makes that
// block and the path to it private, and adds what is missing of them.
func (m *Mem) ownBlock(p *place, t *trunk, pos uint64, level uint32) copying.Block {
	// Old follows the same path under the base, which may be of another height.
	base, was := p.trunkUnder(m.base)
	old, oldShift, fanBits := p.fromTrunk(base, pos, was.shift).Load(), was.shift, uint32(p.fanBits)
	m.validate()
	shift := t.shift
	for link := p.fromTrunk(t, pos, shift); ; {
		for ; oldShift > shift && !old.IsNil(); m.validate() {
			oldShift -= fanBits
			old = p.fromInner(old, pos, oldShift).Load()
		}
		if link.IsNil() {
			link.Store(m.fresh(p.kindAt(shift)))
		} else if *link == old {
			link.Store(m.clone(p.kindAt(shift), old))
			m.validate()
		}
		if shift == level {
			return *link
		}
		shift -= fanBits
		link = p.fromInner(*link, pos, shift)
	}
}

// extend adds a position at the end of private t, and returns it.
func (m *Mem) extend(p *place, t *trunk) uint64 {
	e := t.extent
	if e.len++; e.blocks(e.shift) > uint64(p.fanMask)+1 {
		e.shift = m.deepen(p, t)
	}
	t.setExtent(e)
	return e.last()
}

// deepen puts a level between private t and its children, and returns t's new shift.
func (m *Mem) deepen(p *place, t *trunk) uint32 {
	e, children := t.extent, p.unlinkAll(t)
	above := e.shift + uint32(p.fanBits)
	for pos := e.first; e.touches(pos, e.shift); pos += 1 << e.shift {
		parent := p.fromTrunk(t, pos, above)
		if parent.IsNil() {
			parent.Store(m.fresh(p.innerKind))
		}
		p.fromInner(*parent, pos, e.shift).Store(children[p.linkTo(pos, e.shift)])
	}
	return above
}

// flatten undoes deepen.
func (m *Mem) flatten(p *place, t *trunk) uint32 {
	e, children := t.extent, p.unlinkAll(t)
	below := e.shift - uint32(p.fanBits)
	for pos := e.first; e.touches(pos, below); pos += 1 << below {
		p.fromTrunk(t, pos, below).Store(p.fromInner(children[p.linkTo(pos, e.shift)], pos, below).Load())
	}
	m.validate()
	for _, b := range children {
		if !b.IsNil() {
			m.release(p.innerKind, b)
		}
	}
	return below
}

// unlinkAll empties private t of its links, and returns them.
func (p *place) unlinkAll(t *trunk) [1 << maxTrunkBits]copying.Block {
	links := t.links
	for i := range p.fanMask + 1 {
		t.links[i].Store(copying.Block{})
	}
	return links
}

// narrow gives up all positions of private t but the n from first on.
func (m *Mem) narrow(p *place, t *trunk, first uint64, n int) {
	was := t.extent
	e := extent{first, uint32(n), was.shift}
	if n == 0 {
		m.prune(p, t, e, was.first, was.last()+1)
		m.release(p.topKind, copying.BlockOf(t))
		m.setLink(p.firstLink, m.stocks[p.topKind].blank)
		return
	}
	m.prune(p, t, e, was.first, first)
	m.prune(p, t, e, e.last()+1, was.last()+1)
	t.setExtent(e)
	// Only at half of what fits, or a length that hovers there would change the height each time.
	for e.shift > uint32(p.leafBits) && e.blocks(e.shift-uint32(p.fanBits)) <= max(2, uint64(p.fanMask+1)/2) {
		e.shift = m.flatten(p, t)
		t.setExtent(e)
	}
}

// prune unlinks the blocks in a range of positions that hold none of those kept. It takes the
// largest blocks that it can, and most of what is under them goes to the collector unvisited.
func (m *Mem) prune(p *place, t *trunk, kept extent, from, to uint64) {
	for pos, fanBits := from, uint32(p.fanBits); pos < to; {
		shift := t.shift
		for shift > uint32(p.leafBits) && kept.touches(pos, shift) {
			shift -= fanBits
		}
		if !kept.touches(pos, shift) {
			link := p.fromTrunk(t, pos, shift)
			if shift < t.shift {
				link = p.fromInner(m.ownBlock(p, t, pos, shift+fanBits), pos, shift)
			}
			m.releasePath(p, *link, pos, shift)
			link.Store(copying.Block{})
		}
		pos = (pos>>shift + 1) << shift
	}
}

// releasePath releases b, which covers 1<<shift positions, and the blocks under it that lead to
// pos. A tree that loses and gains its last leaf in turn then does not allocate.
func (m *Mem) releasePath(p *place, b copying.Block, pos uint64, shift uint32) {
	for m.release(p.kindAt(shift), b); shift > uint32(p.leafBits); m.release(p.kindAt(shift), b) {
		shift -= uint32(p.fanBits)
		b = p.fromInner(b, pos, shift).Load()
		m.validate()
	}
}
