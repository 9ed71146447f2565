package universal

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/packed"
	"github.com/atomkit/atomkit/internal/weakll"
)

// A draft is the writing half of a Mem: the next version of the object, made by
// copying on write. Its root is the slot's spare buffer.
type draft struct {
	writer weakll.Writer[root]

	// A block of the draft is private exactly when it differs from the block in
	// the same position under base. That stands for the paper's dirty array.
	base *root // the version that was linked, or the savepoint

	stocks []*stock // as geometry.kinds
	lent   bool     // stocks have made copies that no commit has taken
	untidy bool     // one of them has a gap, more spares than it may keep, or a young set
	epoch  uint64   // pins.chosen, as retire last saw it

	// spareLags is a version that this slot committed right after a commit of its own. While the
	// object is at that version, the spare root lags it by that one commit: they differ only in
	// the cells, which every commit writes, and in the link changed. So it need not be copied whole.
	spareLags packed.Link
	latest    packed.Link // the version that this slot committed last
	changed   int         // a link of the root, or manyLinks

	commitHelping func() bool // commits, and runs announced calls first

	geometry *geometry
	saved    *root // private: the savepoint, or the version that a reader has pinned
}

const (
	noLinks   = -1
	manyLinks = -2
)

// initWriter lets m write as process id.
func (m *Mem) initWriter(id int, commitHelping func() bool) {
	m.writer, m.spareLags, m.latest = m.bank.Join(id, m.core.newBuffer), packed.NoLink, packed.NoLink
	m.commitHelping = commitHelping
	stocks := make([]stock, len(m.geometry.kinds)) // Together, so that no other slot's lie between them.
	for i, kind := range m.geometry.kinds {
		stocks[i].kind = kind
		m.stocks = append(m.stocks, &stocks[i])
	}
}

// ownRoot comes before every write.
func (m *Mem) ownRoot() {
	if m.access != wrote {
		m.ownRootSlow()
	}
}

// ownRootSlow is the copy of the paper's weak LL, for the links, put off until it is
// needed. It goes straight to the buffer that an SC would copy it to.
func (m *Mem) ownRootSlow() {
	if m.access != mayWrite {
		panic(refusedWrite[m.access])
	}
	base, next := m.root, m.writer.Spare()
	follows, changed := m.link == m.spareLags, m.changed
	m.base, m.root, m.access, m.writeKey = base, next, wrote, m.readKey
	m.cached, m.spareLags, m.changed = packed.NoLink, packed.NoLink, noLinks
	if !follows || changed == manyLinks {
		copying.CopyBlocks(next.links, base.links)
	} else if changed != noLinks {
		next.link(changed).Store(base.link(changed).Load())
	}
}

// setLink writes a link of the draft's root.
func (m *Mem) setLink(i int, b copying.Block) {
	m.root.link(i).Store(b)
	if m.changed != noLinks {
		i = manyLinks
	}
	m.changed = i
}

// ownLeaf makes the block that holds element i of d private, and the path to it.
// It returns the block, and the index in it.
func (m *Mem) ownLeaf(d *decl, i int) (copying.Block, int) {
	m.ownRoot()
	p := m.place(d)
	i = p.index(i)
	top := p.top(i)
	b, old := m.root.link(top).Load(), m.base.link(top).Load()
	m.validate() // Vouches for the copy of the root too.
	if b == old {
		b = m.clone(p.topKind, old)
		m.setLink(top, b)
	}
	if p.deep {
		b = m.ownPath(p, i, b, old)
	}
	return b, i & p.leafMask
}

// ownPath goes on from private inner block b, whose counterpart under base is old.
func (m *Mem) ownPath(p *place, i int, b, old copying.Block) copying.Block {
	for shift := p.topShift - p.fanBits; ; shift -= p.fanBits {
		mine := p.child(b, i, shift)
		old = p.child(old, i, shift).Load()
		m.validate() // Vouches for the copy of b too.
		if shift == p.leafBits {
			if *mine == old {
				mine.Store(m.clone(p.leafKind, old))
			}
			return *mine
		}
		if *mine == old {
			mine.Store(m.clone(p.innerKind, old))
		}
		b = *mine
	}
}

// commit is the SC, and so the linearization point of every operation that the
// attempt ran.
func (m *Mem) commit() bool {
	m.root.cells.Store(&m.cells, m.geometry.rootBytes)
	next, ok := m.bank.Publish(&m.writer, m.link)
	if !ok {
		return false
	}
	if m.link == m.latest {
		m.spareLags = next
	}
	m.latest, m.cached = next, next
	if m.lent {
		if m.core.pins.held() { // After the SC: a reader that comes later cannot pin what it displaced.
			m.retire()
		}
		m.settle()
	}
	return true
}

// savepoint makes all that the attempt has written so far its base. The next
// operation will then copy even private blocks, so rollback can undo it alone.
func (m *Mem) savepoint() {
	if m.saved == nil {
		m.saved = m.geometry.newRoot()
	}
	copying.LoadBlocks(m.saved.links, m.root.links)
	m.saved.cells, m.base = m.cells, m.saved
	for _, s := range m.stocks {
		s.saved = s.used
	}
}

// rollback undoes the writes since the savepoint.
func (m *Mem) rollback() {
	copying.CopyBlocks(m.root.links, m.saved.links)
	m.cells = m.saved.cells
	for _, s := range m.stocks {
		s.takeBack(s.saved)
	}
}
