package lockfree

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A claim asks commits of no higher rank to wait for a struggling transaction. It expires,
// so a stalled claimant stops nobody; and the next lasts twice as long, so a body of bounded
// length gets through in the end. It stands from one attempt to the next: in a gap, a commit
// could pass, and then land in the next attempt.
type claim struct {
	rank  core.Rank
	lasts time.Duration
	// served is how long commits have waited for it. A deadline would not do, for each
	// synctest bubble has a clock of its own.
	served shared.Uint64
}

const (
	firstClaim   = 50 * time.Microsecond
	maxDoublings = 40 // Two years; more would overflow.
)

func (c *claim) expired() bool { return time.Duration(c.served.Load()) >= c.lasts }

// stakeClaim keeps in Escalations how many of the transaction's claims have expired.
func (t *txn) stakeClaim() {
	if t.claim != nil && t.claim.expired() {
		t.Escalations = min(t.Escalations+1, maxDoublings)
		t.dropClaim()
	}
	if rival := t.engine.favoured.Load(); rival == nil || t.Rank().Compare(rival.rank) > 0 {
		if c := (&claim{rank: t.Rank(), lasts: firstClaim << t.Escalations}); t.engine.favoured.CompareAndSwap(rival, c) {
			t.claim = c
		}
	}
}

func (t *txn) dropClaim() {
	t.engine.favoured.CompareAndSwap(t.claim, nil)
	t.claim = nil
}

// honourClaim waits for the claim that stands now, and for each successor that is no lower
// than the one before. So a stream of claims, each younger than the last, cannot hold it up.
func (t *txn) honourClaim() core.Verdict {
	e, rank := t.engine, t.Rank()
	last := e.favoured.Load()
	if last == nil {
		return core.OK
	}
	before := time.Duration(last.served.Load()) // what last had been served when this wait began
	return t.Poll(t.Context, func(waited time.Duration) bool {
		c := e.favoured.Load()
		if c == nil || c == t.claim || c.rank.Compare(last.rank) < 0 ||
			t.Form != core.Irrevocable && rank.Compare(c.rank) > 0 {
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
		e.favoured.CompareAndSwap(c, nil)
		return true
	})
}
