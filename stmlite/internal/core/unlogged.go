package core

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// An Unlogged is a read-only transaction with no Tx and no read set. It takes only the reads that its View
// allows. Those were all current at its start, where it linearizes, so it has nothing to validate
// later. At any other read it fails, and in the end its caller runs an ordinary transaction:
//
//	var u Unlogged
//	for u.Begin(d) {
//		result = v.Get(&u.View)
//		if u.Commit() {
//			return result
//		}
//	}
type Unlogged struct {
	View
	tries int
}

// A Clocked is an Engine whose readers need only the time. They need not make themselves known.
type Clocked interface {
	// Clock returns the clock. The versions that are no later than it shows are old.
	Clock() *shared.Uint64
	// Reach moves the clock up to a Var's Word, if commits leave that to readers.
	Reach(word uint64)
}

// unlogged is what a Domain has for them.
type unlogged struct {
	engine  Clocked // nil if it allows none
	clock   *shared.Uint64
	commits slots.Pool[shared.Counter]
}

// Init prepares d for engine e.
func (d *Domain) Init(e Engine) {
	if c, ok := e.(Clocked); ok {
		d.unlogged.engine, d.unlogged.clock = c, c.Clock()
		d.unlogged.commits.Init(func(int, *shared.Counter) {})
	}
}

// Begin starts a try, and reports whether there is to be one. D may be nil. There are two, since the
// first may fail only to move the clock.
func (u *Unlogged) Begin(d *Domain) bool {
	if u.tries++; d == nil || d.unlogged.clock == nil || u.tries > 2 {
		return false
	}
	u.Live, u.Below, u.unlogged = d, d.unlogged.clock.Load()+1, true
	return true
}

// failUnlogged follows a read of word that the view did not allow.
func (view *View) failUnlogged(word uint64) {
	view.Live.unlogged.engine.Reach(word)
	view.Live = nil
}

// Commit reports whether the try has not failed, and then counts it.
func (u *Unlogged) Commit() bool {
	if u.Live == nil {
		return false
	}
	commits, affinity := &u.Live.unlogged.commits, shared.Affinity()
	slot := commits.Preferred(affinity)
	if slot == nil || !slot.Take() {
		if slot = commits.Take(affinity); slot == nil {
			return false
		}
	}
	slot.State.Bump()
	slot.ReleaseNoFence()
	return true
}

// UnloggedCommits returns how many have committed.
func (d *Domain) UnloggedCommits() (n uint64) {
	d.unlogged.commits.Each(func(c *shared.Counter) { n += c.Load() })
	return n
}
