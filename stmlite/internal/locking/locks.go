package locking

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A ticket's status is the number of its attempt, above three flags. The paper revokes
// a lock by a signal and its acknowledgement. Here one CAS on the status does it, and
// the victim, which has written only its log, finds out when it next looks. So it may
// be asleep or blocked meanwhile.
const (
	marked        = 1 << iota // it is committing, and cannot be revoked
	revoked                   // its locks are anybody's; the ticket is never used again
	byIrrevocable             // with revoked: an irrevocable attempt did it
	nextAttempt               // added when the last lock is freed
)

// ranks reads a ticket's rank while its next attempt may be writing it.
var ranks copying.Copier[core.Rank]

func committing(owner *core.Ticket) bool { return owner != nil && owner.Status.Load()&marked != 0 }

func (t *txn) revoked() bool { return t.ticket.Status.Load() != t.status }

func (t *txn) newTicket() {
	t.ticket, t.status = new(core.Ticket), 0
	t.Guard.Word = &t.ticket.Status
}

// holdsLocks looks at both lists: a lock is in Locks unless a write's Flag stands for it.
func (t *txn) holdsLocks() bool { return len(t.Locks)|len(t.Writes) != 0 }

// prepareToLock comes before an attempt's first lock. From then on it can be revoked, and
// then its View must allow no read: its own writes may be unlocked.
func (t *txn) prepareToLock() {
	ranks.Store(&t.ticket.Rank.V, t.Rank())
	t.Guard.Mask, t.Guard.Want = ^uint64(0), t.status
}

// tryLock takes a lock that is free and not reserved.
func (t *txn) tryLock(c *core.Cell) bool {
	return c.Owner.Load() == nil && t.engine.reserved.Load() != c && c.Owner.CompareAndSwap(nil, t.ticket)
}

func (t *txn) keepLock(c *core.Cell) {
	if len(t.Locks) == cap(t.Locks) {
		core.Reserve(t.Log, &t.Locks, len(t.Locks)+1)
	}
	t.Locks, t.HoldsNothing = append(t.Locks, c), false
}

// lock is re-entrant.
func (t *txn) lock(c *core.Cell) core.Verdict {
	if !t.holdsLocks() {
		t.prepareToLock()
	}
	if t.bid(c) {
		return core.OK
	}
	return t.lockSlow(c)
}

// bid is one try for a lock. It fails if another has the lock, or has reserved it.
func (t *txn) bid(c *core.Cell) bool {
	switch owner := c.Owner.Load(); {
	case owner == t.ticket:
		return true
	case owner != nil && owner.Status.Load()&revoked == 0:
	case !t.reserving && t.engine.reserved.Load() == c:
	case c.Owner.CompareAndSwap(owner, t.ticket):
		t.keepLock(c)
		return true
	}
	return false
}

// finishCommit comes after the last lock is freed. It is the fence between the commit's
// stores and the root's look for sleepers.
func (t *txn) finishCommit() {
	t.status += nextAttempt
	t.ticket.Status.Store(t.status)
}

// unlockKept frees the locks that no write stands for.
func (t *txn) unlockKept() {
	for i, c := range t.Locks {
		c.Owner.CompareAndSwap(t.ticket, nil)
		t.Locks[i] = nil
	}
	t.Locks = t.Locks[:0]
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
		return
	}
	if t.ticket.Status.Load()&byIrrevocable != 0 {
		t.loseToIrrevocable()
	}
	t.newTicket() // A rival that saw the old one revoked may still be about to take a lock from it.
}
