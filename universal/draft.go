package universal

import (
	"math"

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

	stocks []stock // as geometry.kinds
	lent   bool    // they have made copies that no commit has taken
	grown  bool    // one of them has more spares than it may keep

	// While the object is at version behind, which this slot committed right
	// after its own commit before, the spare root differs from the current one
	// only in its cells, which every commit writes, and in the link changed. Then
	// it need not be copied whole.
	behind  packed.Link
	latest  packed.Link // the version that this slot committed last
	changed int         // a link of the root, or manyLinks

	geometry *geometry
	saved    *root // made at the first savepoint
}

const (
	noLinks   = -1
	manyLinks = -2
)

// initWriter lets m write as process id, and keep so many spare leaves of each kind.
func (m *Mem) initWriter(id, keep int) {
	g := m.geometry
	m.writer, m.behind, m.latest = m.bank.Join(id, g.newRoot), packed.NoLink, packed.NoLink
	for _, kind := range g.kinds {
		m.stocks = append(m.stocks, stock{Kind: kind, keep: keep})
	}
	if g.height > 0 {
		m.stocks[len(g.trees)].keep = int(min(int64(keep)*int64(g.height), math.MaxInt32))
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
		if m.access == idle {
			panic(idleMem)
		}
		panic(writeInView)
	}
	base, next := m.root, m.writer.Spare()
	follows, changed := m.link == m.behind, m.changed
	m.base, m.root, m.access, m.writeKey = base, next, wrote, m.readKey
	m.held, m.behind, m.changed = packed.NoLink, packed.NoLink, noLinks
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
	old := m.base.link(top).Load()
	m.validate() // Vouches for the copy of the root too.
	b := *m.root.link(top)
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
	for shift := p.topShift; shift > p.leafBits; {
		shift -= p.fanBits
		mine := p.child(b, i, shift)
		old = p.child(old, i, shift).Load()
		m.validate() // Vouches for the copy of b too.
		if b = *mine; b == old {
			kind := p.topKind
			if shift == p.leafBits {
				kind = p.leafKind
			}
			b = m.clone(kind, old)
			mine.Store(b)
		}
	}
	return b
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
		m.behind = next
	}
	m.latest, m.held = next, next
	if m.lent {
		if m.settle(); m.grown {
			m.trim()
		}
	}
	return true
}

// savepoint makes all that the attempt has written so far its base. The next
// operation will then copy even private blocks, so rollback can undo it alone.
func (m *Mem) savepoint() {
	if m.saved == nil {
		m.saved = m.geometry.newRoot()
	}
	copying.CopyBlocks(m.saved.links, m.root.links)
	m.saved.cells, m.base = m.cells, m.saved
	for i := range m.stocks {
		m.stocks[i].saved = m.stocks[i].used
	}
}

// rollback undoes the writes since the savepoint.
func (m *Mem) rollback() {
	copying.CopyBlocks(m.root.links, m.saved.links)
	m.cells = m.saved.cells
	for i := range m.stocks {
		m.stocks[i].takeBack(m.stocks[i].saved)
	}
}
