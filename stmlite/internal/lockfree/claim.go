package lockfree

import (
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A claim asks commits of no higher rank to wait for one attempt of a struggling
// transaction. It expires, so a stalled claimant stops nobody; and it lasts twice as
// long each time that it has, so a body of bounded length gets through in the end.
type claim struct {
	rank    core.Rank
	expires time.Duration
}

const (
	firstClaim   = 50 * time.Microsecond
	maxDoublings = 40 // Two years; more would overflow.
)

func (t *txn) stakeClaim() {
	now, rival := shared.Now(), t.engine.favoured.Load()
	if rival != nil && now < rival.expires && t.Rank().Compare(rival.rank) <= 0 {
		return
	}
	c := &claim{t.Rank(), now + firstClaim<<t.Outlived}
	if t.engine.favoured.CompareAndSwap(rival, c) {
		t.claim = c
	}
}

func (t *txn) dropClaim() {
	t.engine.favoured.CompareAndSwap(t.claim, nil)
	if shared.Now() >= t.claim.expires {
		t.Outlived = min(t.Outlived+1, maxDoublings)
	}
	t.claim = nil
}

// honourClaim waits for the claim that stands now, for its renewals, and for higher
// ones that displace it. It does not wait for a lower one that comes after.
func (t *txn) honourClaim() core.Verdict {
	e, rank := t.engine, t.Rank()
	first := e.favoured.Load()
	if first == nil {
		return core.OK
	}
	return core.Waited(backoff.Poll(t.Context, func(time.Duration) bool {
		c := e.favoured.Load()
		if c == nil || c == t.claim || c.rank.Compare(first.rank) < 0 {
			return true
		}
		if shared.Now() >= c.expires {
			e.favoured.CompareAndSwap(c, nil)
			return true
		}
		return t.Form != core.Irrevocable && rank.Compare(c.rank) > 0
	}))
}
