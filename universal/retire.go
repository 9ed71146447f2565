package universal

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
)

// retire follows a commit while a version is pinned. It leaves to the collector each displaced
// block that a reader may be using, and keeps the others as spares.
func (m *Mem) retire() {
	// If no reader has been choosing its version since this slot last came here, every pinned
	// version is older than what the slot has published since.
	pins := &m.core.pins
	calm := pins.begun.Load() == m.epoch
	if !calm {
		m.epoch = pins.chosen.Load()
	}
	for _, s := range m.stocks {
		if calm && s.used > 0 && s.young == nil {
			s.young, m.untidy = newYoungSet(s.blocks), true
		}
		s.idle = 0
		for j := range s.spares[:s.used] {
			sp := &s.spares[j]
			if !sp.block.IsNil() && (!calm || !s.young.has(sp.block, m.epoch)) {
				if !s.blank.IsNil() {
					m.core.forget(sp.block, s.blank)
				}
				sp.block, m.untidy = copying.Block{}, true
			}
			if calm {
				s.young.add(sp.lent, m.epoch)
			}
		}
	}
}

// forget replaces every link of a root to block b, which has left the object for good. Or the
// old roots of an idle slot would keep the version under b alive after its reader has gone.
// Only doomed attempts can still load such a link, and they may load blank as well.
func (c *core) forget(b, blank copying.Block) {
	for r := c.roots.Load(); r != nil; r = r.next.Load() {
		for i := range r.links {
			if link := &r.links[i]; link.Load() == b {
				link.CompareAndSwap(b, blank)
			}
		}
	}
}

// A youngSet remembers some of the blocks that a slot has published after the newest pinned
// version. They can be recycled, so beside a long read a writer allocates only for what it has
// not written lately. An address keeps no block alive; if it is used again, the new block is
// younger still.
type youngSet []youngBlock

type youngBlock struct {
	address uintptr
	epoch   uint64
}

// newYoungSet returns a set for a kind that has about so many blocks.
func newYoungSet(blocks int) youngSet { return make(youngSet, 4*min(max(blocks, 64), 4096)) }

// ageYoung follows each commit while s has a young set, and reports whether it still has. The set
// goes after as many commits with no pin as it has entries, which pays for making it again.
func (s *stock) ageYoung() (kept bool) {
	if s.idle++; s.idle > len(s.young) {
		s.young, s.idle = nil, 0
	}
	return s.young != nil
}

func (y youngSet) has(b copying.Block, epoch uint64) bool {
	address := b.Address()
	return *y.entry(address) == youngBlock{address, epoch}
}

func (y youngSet) add(b copying.Block, epoch uint64) {
	address := b.Address()
	*y.entry(address) = youngBlock{address, epoch}
}

func (y youngSet) entry(address uintptr) *youngBlock {
	return &y[(uint64(address)*shared.Golden>>32)*uint64(len(y))>>32]
}
