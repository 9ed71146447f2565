// Package locking is the fast engine. Its layout, locks and priorities are from
// Ennals, "Efficient Software Transactional Memory", and its clock and forms from
// Gramoli and Guerraoui, "Reusable Concurrent Data Types".
//
// A Var's value and its version (Cell.Word) are inline. A write takes the Var's lock
// (Cell.Owner) and goes to a private log. A commit marks its ticket, draws a version
// by reading the clock, validates its reads, and then installs each value, its version
// and last the free lock. It linearizes when it draws.
//
// Reads write no Var. Until its owner's ticket is marked, a locked Var still has its
// committed value, and a later version is all that its owner can draw; so unlike the
// papers', a reader passes through such a lock.
package locking

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

type engine struct {
	irrevocable core.Turnstile // admits irrevocable attempts, and starving ones that have lost to those
	snapshots   snapshots

	// One transaction at a time may reserve a lock for which it keeps losing the race.
	reserving core.Turnstile
	reserved  shared.Pointer[core.Cell]

	_     shared.Pad
	clock clock
	_     shared.Pad
}

// New returns an engine.
func New() core.Engine {
	e := new(engine)
	e.irrevocable.Init()
	e.reserving.Init()
	e.snapshots.resizing.Init()
	return e
}

func (e *engine) NewTxn(log *core.Log) core.Txn {
	t := &txn{Log: log, engine: e, writer: writerOf(log)}
	t.newTicket()
	return t
}

func (e *engine) Clock() *shared.Uint64 { return &e.clock.Uint64 }

func (e *engine) Reach(version uint64) { e.clock.reach(version) }

func (e *engine) Changed(r core.Read) bool { return r.Cell.Word.Load() != r.Version }

type txn struct {
	*core.Log
	engine *engine
	time   uint64 // all its reads were current when the clock showed this (ub)
	mode   mode

	writer      uint64 // its name in versions, or 0
	lastVersion uint64

	admitted  bool // it has passed engine.irrevocable
	reserving bool // it has passed engine.reserving

	ticket   *core.Ticket
	status   uint64    // of ticket, while this attempt is active
	snapshot *snapshot // the record that it has, or had last
	_        shared.Pad
}

// A mode is how an attempt reads.
type mode uint8

const (
	optimistic mode = iota
	elastic         // hand over hand, until the first write: only two reads are kept
	versioned       // a snapshot
	locked          // it locks what it reads, so only a higher rank can fail it
)

func (t *txn) Begin() core.Verdict {
	if t.Failures > 0 || t.Form > core.HandOverHand {
		return t.beginSlow()
	}
	log, now := t.Log, t.engine.clock.Load()
	t.mode, t.time = modeOf(log.Form), now
	log.Age, log.Below, log.Guard.Mask, log.HoldsNothing = now, now+1, 0, true
	log.SetWriter(t.writer)
	return core.OK
}

func modeOf(f core.Form) mode {
	if f == core.HandOverHand {
		return elastic
	}
	return optimistic
}

func (t *txn) beginSlow() core.Verdict {
	switch t.Guard.Mask, t.HoldsNothing = 0, false; {
	case t.Form == core.Irrevocable || t.Starving():
		if v := t.takeHighRank(); v != core.OK {
			return v
		}
		t.mode = locked
	case t.Form == core.Snapshot:
		return t.openSnapshot()
	case t.Struggling():
		t.mode = locked
	default:
		t.mode = modeOf(t.Form)
	}
	if t.Failures == 0 {
		t.setTime(t.engine.clock.Load())
		t.Age = t.time
	} else { // All who start in one epoch are of an age. Those who start after a failure must be younger.
		t.setTime(t.engine.clock.reach(t.Age + 1))
	}
	return core.OK
}

// setTime also tells the View. An attempt that locks its reads must come here for each.
func (t *txn) setTime(now uint64) {
	t.time, t.Below = now, now+1
	if t.SetWriter(t.writer); t.mode == locked {
		t.Below = 0
		t.SetWriter(0)
	}
}

// kept returns the reads that must stay current.
func (t *txn) kept() []core.Read {
	if t.mode == elastic {
		return t.Reads[max(0, len(t.Reads)-2):]
	}
	return t.Reads
}

// forget drops the others. Doing that a log at a time keeps it off the path of a read.
func (t *txn) forget() {
	if kept := t.kept(); len(kept) < len(t.Reads) {
		n := copy(t.Reads, kept)
		clear(t.Reads[n:])
		t.Reads, t.Forgot = t.Reads[:n], true
	}
}

func (t *txn) record(c *core.Cell, version uint64) {
	if len(t.Reads) == cap(t.Reads) && len(t.Reads) >= 256 {
		t.forget()
	}
	t.Record(c, version)
}

func (t *txn) Read(c *core.Cell, word uint64) (*core.Version, core.Verdict) {
	if c.Owner.Load() == t.ticket { // If it wrote c and is not the owner, it is revoked.
		if v := t.Written(c); v != nil {
			return v, core.OK
		}
	}
	if t.mode == versioned && word > t.time {
		v := versionAt(c, t.time)
		t.record(c, v.Stamp)
		return v, core.OK
	}
	if t.mode == locked {
		if v := t.lock(c); v != core.OK {
			return nil, v
		}
	} else if owner := c.Owner.Load(); owner != nil { // Before the word, as in core/read.go.
		if v := t.awaitCommit(c, owner); v != core.OK {
			return nil, v
		}
	}
	if t.holdsLocks() && t.revoked() {
		return nil, core.Revoked
	}
	if c.Word.Load() != word {
		// Once if it has locked c. Twice at most in a snapshot: a second commit is later than its time.
		return nil, core.Again
	}
	if t.mode != locked && !t.Old(word) {
		// Extend its time to the present, and check this Var too: it may have changed
		// once more before the clock was read.
		if t.setTime(t.engine.clock.reach(word)); !t.readsAreCurrent() {
			return nil, core.Conflict
		}
		if committing(c.Owner.Load()) || c.Word.Load() != word {
			return nil, core.Conflict
		}
	}
	t.record(c, word)
	return nil, core.OK
}

// awaitCommit waits if the owner of c is committing: its version may turn out to be early enough
// even for a snapshot. It waits for no later commit, which cannot have torn the caller's copy.
func (t *txn) awaitCommit(c *core.Cell, owner *core.Ticket) core.Verdict {
	status := owner.Status.Load()
	if status&marked == 0 {
		return core.OK
	}
	return t.Poll(t.Context, func(time.Duration) bool { return c.Owner.Load() != owner || owner.Status.Load() != status })
}

func (t *txn) readsAreCurrent() bool {
	mine := t.ticket
	for _, r := range t.kept() {
		if owner := r.Cell.Owner.Load(); owner != mine && committing(owner) {
			return false
		}
		if r.Cell.Word.Load() != r.Version {
			return false
		}
	}
	return true
}

func (t *txn) Write(c *core.Cell) (*core.Version, core.Verdict) {
	if !t.holdsLocks() {
		t.prepareToLock()
		if t.mode == elastic {
			t.forget()
			t.mode = optimistic
		}
	}
	if t.tryLock(c) {
		// An earlier entry would mean that the attempt is revoked, and none of them counts.
		w := t.Add(c)
		w.Flag = true
		return w.Version, core.OK
	}
	if v := t.lock(c); v != core.OK {
		return nil, v
	}
	w, _ := t.Entry(c)
	return w.Version, core.OK
}

// Rollback keeps the locks.
func (t *txn) Rollback(n int) {
	for _, w := range t.Writes[n:] {
		if w.Flag {
			t.keepLock(w.Cell)
		}
	}
	t.Log.Rollback(n)
}

func (t *txn) Commit() core.Verdict {
	if len(t.Writes) == 0 { // It linearizes at its time, or at its last read if it locked them.
		t.Abort()
		return core.OK
	}
	if !t.ticket.Status.CompareAndSwap(t.status, t.status|marked) {
		return core.Revoked
	}
	version := t.draw()
	if t.mode != locked && !t.readsAreCurrent() {
		t.ticket.Status.Store(t.status)
		return core.Conflict
	}
	var open []uint64
	if t.engine.snapshots.anyOpen() { // After the draw: any that it misses is no earlier.
		open = t.snapshotTimes(version)
	}
	writes := t.Writes
	// Backwards, because a Var's last entry has its value and its first has its lock. No
	// load here depends on others seeing these stores; finishCommit fences them.
	for i := len(writes) - 1; i >= 0; i-- {
		w := &writes[i]
		if !w.Shadowed {
			if len(open) > 0 || w.Cell.Versions.Load() != nil {
				keepVersions(w, open)
			}
			w.Binding.Install(w.Cell, w.Version)
			w.Cell.Word.StoreRelease(version)
		}
		if w.Flag {
			w.Cell.Owner.StoreRelease(nil)
		}
	}
	if len(t.Locks) > 0 {
		t.unlockKept()
	}
	t.finishCommit()
	if t.admitted {
		t.leave()
	}
	return core.OK
}

func (t *txn) Abort() {
	if t.holdsLocks() {
		t.unlockWhatIsLeft()
	}
	t.leave()
}

func (t *txn) leave() {
	if t.admitted {
		t.admitted = false
		t.engine.irrevocable.Leave()
	} else if t.mode == versioned {
		t.engine.snapshots.close(t.snapshot)
	}
}
