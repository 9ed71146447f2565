package universal

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/weakll"
)

// This file is the reader's side of a pin, and retire.go the writer's.
//
// A reader counts itself, and then copies the current root. Every later commit sees the count
// after its SC, and leaves the blocks that it displaced to the collector. So nothing under
// the copy changes again, and the reader needs no validation.

// pins counts the readers that have passed each of three points.
type pins struct {
	begun  shared.Uint64 // before it looks for a version
	chosen shared.Uint64 // it has its version
	ended  shared.Uint64 // it reads no more
}

// held reports false only if no reader was under way at some instant during the call.
func (p *pins) held() bool { return p.ended.Load() != p.begun.Load() }

// frozen stands in for the bank of a pinned Mem. Nobody writes it, so its link, 0, stays valid.
var frozen weakll.Var[root]

// read runs fn once, on a pinned version.
func (c *core) read(a access, fn func(*Mem)) {
	var m *Mem
	if slot := c.readers.Take(shared.Affinity()); slot != nil {
		defer slot.ReleaseNoFence()
		m = &slot.State
	} else {
		m = c.spareMem()
	}
	if m.saved == nil {
		m.bank, m.saved = &frozen, c.geometry.newRoot()
	}
	c.pins.begun.Add(1)
	defer c.unpin(m)
	if !c.copyCurrent(m.saved) {
		c.copyCurrentSlow(m.saved)
	}
	c.pins.chosen.Add(1)
	m.root, m.cells, m.link, m.access, m.readKey = m.saved, m.saved.cells, 0, a, c.geometry.key
	fn(m)
}

func (c *core) unpin(m *Mem) {
	m.end()
	clear(m.saved.links)
	m.root = c.firstRoot // A Mem that was kept follows a link before it finds that it is idle.
	c.pins.ended.Add(1)
}

// copyCurrent copies the current root to private dst, and reports whether the copy is whole.
// If so, the reader linearizes at the LL.
func (c *core) copyCurrent(dst *root) bool {
	r, link := c.bank.Link()
	c.copyRoot(dst, r)
	return c.bank.X.Validate(link)
}

func (c *core) copyRoot(dst, src *root) {
	dst.cells.Load(&src.cells, c.geometry.rootBytes)
	copying.LoadBlocks(dst.links, src.links)
}

// A ticket is how a commit hands a version to readers whose copies keep failing. The commit
// fills the object's ticket, and puts an empty one in its place.
type ticket struct {
	version shared.Pointer[root] // was current at some instant after the ticket was put there
}

// copyCurrentSlow ends within four more copies. Each fails by a commit, and all of those but
// the first have seen the alert. The second has replaced the stale ticket, so the reader takes
// one that is younger than its call. The third may have come too early for that one, but the
// fourth has filled it.
func (c *core) copyCurrentSlow(dst *root) {
	c.raise(&c.starved)
	defer c.lower(&c.starved)
	stale := c.ticket.Load() // Its version may be older than the call, and already recycled.
	for mine := stale; !c.copyCurrent(dst); {
		if mine == stale {
			mine = c.ticket.Load()
		} else if version := mine.version.Load(); version != nil {
			c.copyRoot(dst, version)
			return
		}
	}
}

// serveReaders hands the version that m has linked to the starved readers, if there are any.
// It comes after the first write of an attempt, and before any savepoint.
func (c *core) serveReaders(m *Mem) {
	if c.starved.Load() == 0 {
		return
	}
	t, version := c.ticket.Load(), c.geometry.newRoot()
	c.copyRoot(version, m.base)
	m.validate()
	t.version.CompareAndSwap(nil, version)
	c.ticket.CompareAndSwap(t, new(ticket))
}
