package locking

import (
	"cmp"
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// This is the contention manager. A transaction waits for an owner of higher rank, and revokes
// one of lower rank after a moment. Ranks are a total order, so no waits form a cycle.
//
// Nobody starves. To wait for a higher rank counts as a failure, and failures raise a
// transaction's rank until none is higher. A free lock goes to the quickest whatever its rank,
// so one that keeps losing that race reserves the lock.

const (
	briefly   = 20 * time.Microsecond // how long an owner of lower rank gets to finish
	mostRaces = 16                    // that a transaction loses for one lock before it reserves it
)

// The Escalations of a starving transaction.
const (
	// It has an Age that no other has, so only those that were starving before it, and
	// irrevocable ones, outrank it.
	senior = 1 + iota
	// It has lost to an irrevocable one too. A stream of those could keep it out, so it takes
	// its turn among them.
	displaced
)

// takeHighRank begins an attempt that is irrevocable or starving.
func (t *txn) takeHighRank() core.Verdict {
	if t.Form != core.Irrevocable && t.Escalations != displaced {
		if t.Escalations == 0 {
			t.Escalations, t.Age = senior, t.engine.clock.tick()
		}
		return core.OK
	}
	v := t.engine.irrevocable.EnterFor(&t.Attempt)
	t.admitted = v == core.OK
	return v
}

func (t *txn) loseToIrrevocable() {
	if t.Escalations == senior {
		t.Escalations = displaced
	}
}

func (t *txn) lockSlow(c *core.Cell) core.Verdict {
	ctx := t.Context
	if t.Form == core.Irrevocable {
		ctx = context.Background() // It may have done I/O, and waits for no body.
	}
	defer t.unreserve()
	for races := 1; ; races++ {
		if owner := c.Owner.Load(); owner != nil {
			outranked, v := t.contend(ctx, c, owner)
			if v != core.OK {
				return v
			}
			if outranked {
				races = 0
			}
		} else if !t.reserving && t.engine.reserved.Load() == c {
			shared.Yield()
		}
		if t.revoked() {
			return core.Revoked
		}
		if races >= max(2, shared.Patience(mostRaces)) && !t.reserving {
			if v := t.engine.reserving.Enter(ctx); v != core.OK {
				return v
			}
			t.reserving = true
			t.engine.reserved.Store(c) // Each rival can now win once more at most.
		}
		if t.bid(c) {
			return core.OK
		}
	}
}

func (t *txn) unreserve() {
	if t.reserving {
		t.reserving = false
		t.engine.reserved.Store(nil)
		t.engine.reserving.Leave()
	}
}

// contend returns once the owner's attempt has let go of c, or has been revoked.
func (t *txn) contend(ctx context.Context, c *core.Cell, owner *core.Ticket) (outranked bool, _ core.Verdict) {
	status, mine, theirs := owner.Status.Load(), t.Rank(), core.Rank{}
	revocation := uint64(revoked)
	if mine.Irrevocable() {
		revocation |= byIrrevocable
	}
	if v := t.Poll(ctx, func(waited time.Duration) bool {
		// In this order: if the status holds at the CAS, the lock and the rank were that attempt's.
		if c.Owner.Load() != owner || status&revoked != 0 {
			return true
		}
		theirs = ranks.Load(&owner.Rank.V)
		if theirs == mine && mine.Age%epoch == 0 {
			// The clock cannot tell which began first, so the one that came to the lock later is the younger.
			// A rival that waits for this attempt reads its rank again at each look.
			t.Age++
			mine = t.Rank()
			ranks.Store(&t.ticket.Rank.V, mine)
		}
		outranked = cmp.Or(mine.Compare(theirs), cmp.Compare(shared.Address(t.ticket), shared.Address(owner))) < 0
		if outranked {
			t.unreserve() // This wait may be long.
		} else if status&marked == 0 && waited >= time.Duration(shared.Patience(int(briefly))) {
			owner.Status.CompareAndSwap(status, status|revocation)
		}
		return owner.Status.Load() != status || t.revoked()
	}); v != core.OK || !outranked {
		return false, v
	}
	t.Failures++
	before := t.Escalations
	if theirs.Irrevocable() {
		t.loseToIrrevocable()
	}
	if t.Starving() && (before == 0 || t.Escalations != before) {
		return true, core.Revoked // Its new standing begins with a new attempt.
	}
	return true, core.OK
}
