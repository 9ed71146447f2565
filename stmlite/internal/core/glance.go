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
	// Horizon returns Below and StampBelow for a reader that starts now.
	Horizon() (below, stampBelow uint64)
}

// glances is a Domain's share of them.
type glances struct {
	engine Glancer // or nil
	ended  slots.Homes[shared.Counter]
}

// Init prepares d for engine e.
func (d *Domain) Init(e Engine) {
	if d.glances.engine, _ = e.(Glancer); d.glances.engine != nil {
		d.glances.ended.Init(func(int, *shared.Counter) {})
	}
}

// Begin reports whether d allows glances, and then starts one. D may be nil.
func (g *Glance) Begin(d *Domain) bool {
	if d == nil || d.glances.engine == nil {
		return false
	}
	g.domain = d
	g.below, g.stampBelow = d.glances.engine.Horizon()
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
