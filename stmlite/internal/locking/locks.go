package locking

import (
	"cmp"
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A ticket's status is the number of its attempt, above two flags. The paper revokes
// a lock by a signal and its acknowledgement. Here one CAS on the status does it, and
// the victim, which has written only its log, finds out when it next looks. So it may
// be asleep or blocked meanwhile.
const (
	marked      = 1 << iota // it is committing, and cannot be revoked
	revoked                 // its locks are anybody's; the ticket is never used again
	nextAttempt             // added when the last lock is freed
)

// briefly is how long an owner of lower rank gets to finish.
const briefly = 20 * time.Microsecond

// ranks reads a ticket's rank while its next attempt may be writing it.
var ranks copying.Copier[core.Rank]

func committing(owner *core.Ticket) bool { return owner != nil && owner.Status.Load()&marked != 0 }

func (t *txn) revoked() bool { return t.ticket.Status.Load() != t.status }

func (t *txn) newTicket() {
	t.ticket, t.status = new(core.Ticket), 0
	t.Guard = &t.ticket.Status
}

func (t *txn) holdsLocks() bool { return len(t.locks)|len(t.Writes) != 0 }

// prepareToLock comes before an attempt's first lock. From then on it can be revoked, and
// then must not take the shortcut: its own writes may be unlocked.
func (t *txn) prepareToLock() {
	ranks.Store(&t.ticket.Rank.V, t.Rank())
	t.Mask, t.Want = ^uint64(0), t.status
}

// tryLock takes a lock that is free.
func (t *txn) tryLock(c *core.Cell) bool {
	return c.Owner.Load() == nil && c.Owner.CompareAndSwap(nil, t.ticket)
}

func (t *txn) keepLock(c *core.Cell) { t.locks, t.HoldsNothing = append(t.locks, c), false }

// lock is re-entrant.
func (t *txn) lock(c *core.Cell) core.Verdict {
	if !t.holdsLocks() {
		t.prepareToLock()
	}
	for !t.tryLock(c) {
		switch owner := c.Owner.Load(); {
		case owner == nil:
		case owner == t.ticket:
			return core.OK
		case owner.Status.Load()&revoked != 0:
			if c.Owner.CompareAndSwap(owner, t.ticket) {
				t.keepLock(c)
				return core.OK
			}
		default:
			if v := t.contend(c, owner); v != core.OK {
				return v
			}
		}
	}
	t.keepLock(c)
	return core.OK
}

// contend is the contention manager. It waits for an owner of higher rank, and revokes
// one of lower rank after a moment. Ranks are a total order, so no waits form a cycle.
func (t *txn) contend(c *core.Cell, owner *core.Ticket) core.Verdict {
	status, outranked := owner.Status.Load(), false
	ctx := t.Context
	if t.Form == core.Irrevocable {
		ctx = context.Background() // It may have done I/O, and waits only for a moment.
	}
	if backoff.Poll(ctx, func(waited time.Duration) bool {
		// In this order: if the status holds at the CAS, the lock and the rank were that attempt's.
		if c.Owner.Load() != owner || status&revoked != 0 {
			return true
		}
		outranked = cmp.Or(t.Rank().Compare(ranks.Load(&owner.Rank.V)),
			cmp.Compare(shared.Address(t.ticket), shared.Address(owner))) < 0
		if !outranked && status&marked == 0 && waited >= time.Duration(shared.Patience(int(briefly))) {
			owner.Status.CompareAndSwap(status, status|revoked)
		}
		return owner.Status.Load() != status || t.revoked()
	}) != nil {
		return core.Cancelled
	}
	if outranked {
		t.Failures++ // Or it could wait for one after another, for ever.
	}
	if t.revoked() || outranked && t.Starving() {
		return core.Revoked
	}
	return core.OK
}

// finishCommit comes after the last lock is freed. It is the fence between the commit's
// stores and the root's look for sleepers.
func (t *txn) finishCommit() {
	t.status += nextAttempt
	t.ticket.Status.Store(t.status)
}

// smallList is the room for locks that is never worth giving back.
const smallList = 1024

// unlockKept frees the locks that no write stands for, and shrinks their list when the
// log has shrunk.
func (t *txn) unlockKept() {
	for i, c := range t.locks {
		c.Owner.CompareAndSwap(t.ticket, nil)
		t.locks[i] = nil
	}
	if t.locks = t.locks[:0]; cap(t.locks) > smallList+4*(cap(t.Reads)+cap(t.Writes)) {
		t.locks = nil
	}
}

// unlockWhatIsLeft ends an attempt whose locks others may be taking.
func (t *txn) unlockWhatIsLeft() {
	for i := range t.Writes {
		if w := &t.Writes[i]; w.Flag {
			w.Cell.Owner.CompareAndSwap(t.ticket, nil)
		}
	}
	t.unlockKept()
	if t.ticket.Status.CompareAndSwap(t.status, t.status+nextAttempt) {
		t.status += nextAttempt
	} else {
		// A rival that saw it revoked may still be about to take a lock from it.
		t.newTicket()
	}
}
