package core

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// Claims keeps a non-blocking algorithm's transactions from starving. It holds the one
// [Claim] that stands, if any.
type Claims struct{ favoured shared.Pointer[Claim] }

// Any reports whether a claim stands.
func (cs *Claims) Any() bool { return cs.favoured.Load() != nil }

// A Claim asks commits of no higher rank to wait for a struggling transaction. It expires,
// so a stalled claimant stops nobody; and the next lasts twice as long, so a body of bounded
// length gets through in the end. It stands from one attempt to the next: in a gap, a commit
// could pass, and then land in the next attempt.
type Claim struct {
	rank  Rank
	lasts time.Duration
	// served is how long commits have waited for it. A deadline would not do, for each
	// synctest bubble has a clock of its own.
	served shared.Uint64
}

const (
	firstClaim   = 50 * time.Microsecond
	maxDoublings = 40 // Two years; more would overflow.
)

func (c *Claim) expired() bool { return time.Duration(c.served.Load()) >= c.lasts }

// Stake makes a claim for a, unless one of no lower rank stands. It takes and returns a's own
// claim, or nil. It keeps in Escalations how many of the transaction's claims have expired.
func (cs *Claims) Stake(a *Attempt, own *Claim) *Claim {
	if own != nil && own.expired() {
		a.Escalations = min(a.Escalations+1, maxDoublings)
		cs.Drop(own)
		own = nil
	}
	if rival := cs.favoured.Load(); rival == nil || a.Rank().Compare(rival.rank) > 0 {
		if c := (&Claim{rank: a.Rank(), lasts: firstClaim << a.Escalations}); cs.favoured.CompareAndSwap(rival, c) {
			return c
		}
	}
	return own
}

// Drop withdraws a claim, if it still stands.
func (cs *Claims) Drop(own *Claim) { cs.favoured.CompareAndSwap(own, nil) }

// Honour waits for the claim that stands now, and for each successor that is no lower
// than the one before. So a stream of claims, each younger than the last, cannot hold it up.
func (cs *Claims) Honour(a *Attempt, own *Claim) Verdict {
	rank := a.Rank()
	last := cs.favoured.Load()
	if last == nil {
		return OK
	}
	before := time.Duration(last.served.Load()) // what last had been served when this wait began
	return a.Poll(a.Context, func(waited time.Duration) bool {
		c := cs.favoured.Load()
		if c == nil || c == own || c.rank.Compare(last.rank) < 0 ||
			a.Form != Irrevocable && rank.Compare(c.rank) > 0 {
			return true
		}
		served := time.Duration(c.served.Load())
		if c != last {
			last, before = c, served-waited
		}
		if before+waited > served {
			c.served.Store(uint64(before + waited))
		}
		if before+waited < c.lasts {
			return false
		}
		cs.favoured.CompareAndSwap(c, nil)
		return true
	})
}
