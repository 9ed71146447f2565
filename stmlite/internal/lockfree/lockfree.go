// Package lockfree is the non-blocking engine, after Harris and Fraser, "Language
// Support for Lightweight Transactions". A body runs in private, and its commit is one
// multi-word CAS, which anybody who meets it can finish.
//
// A Var's value is the Version in Cell.Versions, or the inline one until the first
// commit, which sets Cell.Word to core.Boxed beforehand.
//
// The paper lets a body see an inconsistent state. Here the values of a commit share
// a stamp, drawn from a clock after the commit took effect. So a value that is current,
// with a stamp no later than a reader's time, was current at that time; and on meeting
// a later one the reader validates and moves its time forward.
package lockfree

import (
	"math"
	"time"

	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

type engine struct {
	// gate holds a node while an irrevocable transaction runs. Every other commit
	// compares it, so one either fails or is found in its Vars by that transaction.
	gate        kcas.Loc
	irrevocable core.Turnstile
	claims      core.Claims

	_     shared.Pad
	clock shared.Uint64
	_     shared.Pad
}

// New returns an engine.
func New() core.Engine {
	e := new(engine)
	e.irrevocable.Init()
	return e
}

func (e *engine) NewTxn(log *core.Log) core.Txn { return &txn{Log: log, engine: e} }

func (e *engine) Clock() *shared.Uint64 { return &e.clock }

func (*engine) Reach(uint64) {} // Each commit moves the clock.

func (e *engine) Changed(r core.Read) bool {
	_, stamp := r.Cell.Versions.Stamped(&e.clock)
	return stamp != r.Version
}

type txn struct {
	*core.Log
	engine *engine
	time   uint64 // all its reads were current when the clock showed this
	claim  *core.Claim
	lost   bool // the attempt has met a conflict, so another follows
	_      shared.Pad
}

func (t *txn) Begin() core.Verdict {
	if t.Form == core.Irrevocable {
		t.Below, t.WrittenBits, t.HoldsNothing = math.MaxUint64, 0, false
		return t.closeGate()
	}
	t.time = t.engine.clock.Load()
	t.Below, t.WrittenBits, t.HoldsNothing = t.time+1, 0, t.Failures == 0
	if t.Failures == 0 {
		t.Age = t.time
	} else if t.Struggling() {
		t.claim = t.engine.claims.Stake(&t.Attempt, t.claim)
	}
	return core.OK
}

func (t *txn) closeGate() core.Verdict {
	if v := t.engine.irrevocable.EnterFor(&t.Attempt); v != core.OK {
		return v
	}
	if v := t.engine.claims.Honour(&t.Attempt, t.claim); v != core.OK {
		t.engine.irrevocable.Leave()
		return v
	}
	t.engine.gate.Store(new(kcas.Node))
	t.time = math.MaxUint64 // Nothing that it reads can change.
	return core.OK
}

func (t *txn) Read(c *core.Cell, _ uint64) (*core.Version, core.Verdict) {
	if v := t.Written(c); v != nil {
		return v, core.OK
	}
	node, stamp := c.Versions.Stamped(&t.engine.clock)
	t.Record(c, stamp)
	if stamp > t.time {
		t.time = t.engine.clock.Load()
		t.Below = t.time + 1
		for _, r := range t.Reads { // This one too: it may have changed before that load.
			if t.engine.Changed(r) {
				t.lost = true
				return nil, core.Conflict
			}
		}
	}
	return core.VersionOf(node), core.OK
}

func (t *txn) Write(c *core.Cell) (*core.Version, core.Verdict) {
	if bit := c.Bit(); t.WrittenBits&bit == 0 {
		t.WrittenBits |= bit
		return t.Add(c).Version, core.OK
	}
	w, _ := t.Entry(c)
	return w.Version, core.OK
}

func (t *txn) Commit() core.Verdict {
	if len(t.Writes) > 0 { // If not, it linearizes at its time.
		if v := t.publish(); v != core.OK {
			return v
		}
	}
	if !t.HoldsNothing {
		t.release()
	}
	return core.OK
}

func (t *txn) publish() core.Verdict {
	e, revocable := t.engine, t.Form != core.Irrevocable
	if revocable && (e.claims.Any() || e.gate.Load() != nil) {
		if v := t.giveWay(); v != core.OK {
			return v
		}
	}
	op := t.Op.Renew(max(len(t.Writes), len(t.Reads))+1, t.Rank().Priority)
	t.Op = nil
	anyFirst := t.addWrites(op)
	if revocable && !t.addReads(op) || !op.Run(&e.clock) {
		t.lost = true
		return core.Conflict
	}
	for i := 0; anyFirst && i < len(t.Writes); i++ {
		if w := &t.Writes[i]; w.Flag && w.Binding.ClearInline != nil {
			w.Binding.ClearInline(w.Cell) // A reader that copies it now finds the node.
		}
	}
	t.Op = op.Recycle()
	return core.OK
}

// addWrites flags those whose Var still has its value inline, and reports whether there are any.
func (t *txn) addWrites(op *kcas.Op) (anyFirst bool) {
	var next *core.Version // allocated with the one before, so the two succeed or fail together
	writes := t.Writes
	for i := range writes {
		w, v := &writes[i], next
		switch next = nil; {
		case w.Shadowed:
			continue
		case v != nil:
		case w.Binding.ClonePair != nil && i+1 < len(writes) && writes[i+1].Binding == w.Binding:
			v, next = w.Binding.ClonePair(w.Version, writes[i+1].Version)
		default:
			v = w.Binding.Clone(w.Version)
		}
		old := w.Cell.Versions.Load()
		if old != nil && !old.Settled() { // The test saves a call.
			old = w.Cell.Versions.Current()
		}
		if op.Swap(&w.Cell.Versions, old, &v.Node); old == nil {
			w.Flag, anyFirst = true, true
			w.Cell.Word.Store(core.Boxed)
		}
	}
	return anyFirst
}

// addReads comes after the swaps. So a read that is still current here vouches for the
// old node that was taken for a write of the same Var.
func (t *txn) addReads(op *kcas.Op) (current bool) {
	// The gate first. An irrevocable transaction that read our Vars before we took them
	// then either has it still, or has finished, and the other compares see its writes.
	op.Compare(&t.engine.gate, nil)
	for _, r := range t.Reads {
		node, stamp := r.Cell.Versions.Stamped(&t.engine.clock)
		switch {
		case stamp != r.Version:
			return false
		case t.WrittenBits&r.Cell.Bit() != 0 && t.Written(r.Cell) != nil:
		case t.Struggling(): // Commits that only compare could fail each other for ever.
			op.Hold(&r.Cell.Versions, node)
		default:
			op.Compare(&r.Cell.Versions, node)
		}
	}
	return true
}

// giveWay waits for the one irrevocable transaction that is running, and no later
// one: then this commit fails, and in time it stakes a claim that they honour.
func (t *txn) giveWay() core.Verdict {
	if closed := t.engine.gate.Load(); closed != nil {
		if v := t.Poll(t.Context, func(time.Duration) bool { return t.engine.gate.Load() != closed }); v != core.OK {
			return v
		}
	}
	return t.engine.claims.Honour(&t.Attempt, t.claim)
}

func (t *txn) Abort() {
	if !t.lost { // If it has, it is not irrevocable, and its claim is to stand.
		t.release()
	}
	t.lost = false
}

func (t *txn) release() {
	if t.claim != nil {
		t.engine.claims.Drop(t.claim)
		t.claim = nil
	}
	if t.Form == core.Irrevocable {
		t.engine.gate.Store(nil)
		t.engine.irrevocable.Leave()
	}
}
