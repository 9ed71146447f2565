package core

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A Glance is one try at a read-only transaction, with no Tx and no log. It takes only
// values that were current at its start, where it linearizes, so it has nothing to validate
// later. At any other it fails, and its caller runs an ordinary transaction.
type Glance struct {
	domain            *Domain // nil once it has failed
	below, stampBelow uint64  // as in a Shortcut that has no Mask
}

// A Glancer is an Engine whose readers need not make themselves known.
type Glancer interface {
	// Clock returns what numbers the engine's commits, and whether a Var has the number of its
	// value in its Word. If not, it is the stamp of its Version, and the Word is 0 until it has one.
	Clock() (clock *shared.Uint64, inWord bool)
	// Reach moves the clock up to the number in a Word, if commits leave that to readers.
	Reach(word uint64)
}

// glances is a Domain's share of them.
type glances struct {
	clock  *shared.Uint64 // nil unless the engine is a Glancer
	inWord bool
	engine Glancer
	ended  slots.Homes[shared.Counter]
}

// Init prepares d for engine e.
func (d *Domain) Init(e Engine) {
	if g, ok := e.(Glancer); ok {
		d.glances.clock, d.glances.inWord = g.Clock()
		d.glances.engine = g
		d.glances.ended.Init(func(int, *shared.Counter) {})
	}
}

// Begin reports whether d allows glances, and then starts g, which is zero. D may be nil.
func (g *Glance) Begin(d *Domain) bool {
	if d == nil || d.glances.clock == nil {
		return false
	}
	if g.domain, g.below = d, d.glances.clock.Load()+1; !d.glances.inWord {
		g.below, g.stampBelow = 1, g.below
	}
	return true
}

// Peek returns the value of v in g, or the zero value if g has failed. It takes the steps of
// the Shortcut, in the same order. Var.Get has its own copy, since a call would cost each read.
func Peek[T any](g *Glance, v *Var[T]) (zero T) {
	if b := v.Binding.Load(); b != nil && b.Domain == g.domain {
		if word := v.Word.Load(); word < g.below {
			if value := CopierOf[T](b).Load(&v.Inline.V); v.Owner.Load() == nil && v.Word.Load() == word {
				return value
			}
		} else if n := v.Versions.Load(); n != nil && n.SettledBelow(g.stampBelow) {
			return *ValueOf[T](VersionOf(n))
		} else {
			g.domain.glances.engine.Reach(word) // Or every later glance at v might fail too.
		}
	}
	g.domain = nil
	return zero
}

// Commit reports whether g has not failed, and then counts it.
func (g *Glance) Commit() bool {
	if g.domain == nil {
		return false
	}
	ended, affinity := &g.domain.glances.ended, shared.Affinity()
	home := ended.Home(affinity)
	if home == nil || !home.Take() {
		if home = ended.Take(affinity); home == nil {
			return false
		}
	}
	home.State.Bump()
	home.Vacate()
	return true
}

// Glances returns how many have committed.
func (d *Domain) Glances() (n uint64) {
	d.glances.ended.Each(func(c *shared.Counter) { n += c.Load() })
	return n
}
