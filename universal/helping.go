package universal

import (
	"runtime"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/panics"
	"github.com/atomkit/atomkit/internal/shared"
)

// Helping makes Do wait-free. A call that keeps losing announces its operation. Every commit then first
// runs up to k announced operations, of the N slots in turn. It stores their results in the return block,
// which is part of the version, and marks them applied. A later commit marks them copied. From then on
// every recent return block has the result, so the caller can take it however fast others commit.
// This is the paper's Figure 6, and line numbers are its own.
//
// Why a call ends: a round fails only if another commit happens during it. The
// first such commit may have missed the announcement. Each later one linked
// after it, so saw it, and moved the help pointer past k operations or around
// the whole ring. So ⌈N/k⌉ of them apply the operation, and one more marks it
// copied, which the caller sees without a valid link.

// helping is what a wait-free object adds to a lock-free one.
type helping[A, R any] struct {
	// ring holds the announcement of each slot that has ever made one, by rank
	// (ANC). So helping costs nothing for other slots. It is nil on a lock-free
	// object.
	ring     []shared.Pointer[announcement[A, R]]
	ranks    shared.Uint32 // given out so far
	perRound int           // k
	calls    copying.Copier[call[A, R]]
	outcomes copying.Copier[outcome[R]]
}

// A helper is a slot's share of that.
type helper[A, R any] struct {
	announcement *announcement[A, R] // nil until the slot has a rank
	rank         int
	spareReturns *returns[R] // not current, and written only by this slot (rb)
}

type announcement[A, R any] struct {
	// seq numbers the slot's announced calls. The paper's toggle bit can match a
	// mark that was left for the call before last, and lose an operation.
	seq  shared.Uint64
	call copying.Box[call[A, R]]
	_    shared.Pad
}

type call[A, R any] struct {
	op  func(*Mem, A) R
	arg A
}

// runAnnounced is WF_Op. It adds its rounds to *rounds.
func (o *Object[A, R]) runAnnounced(p *process[A, R], c call[A, R], rounds *int) R {
	h := &o.helping
	o.core.alerts.Add(1)
	seq := h.announce(&p.helper, c)
	committed := false
	var delay backoff.Backoff
	for ; !o.recentReturns().isCopied(p.rank, seq); delay.Spin() {
		*rounds++
		var done bool
		if done, committed = o.round(p, seq); done {
			break
		}
	}
	if !committed {
		p.helped.Add(1)
	}

	// The block that showed the mark may be a helper's half-made copy, with an
	// older outcome beside it. One that is fetched now cannot be.
	out := h.outcomes.Load(&o.recentReturns().entries[p.rank].outcome.V)

	h.calls.Store(&p.announcement.call.V, call[A, R]{}) // Lets go of the argument.
	o.core.alerts.Add(-1)
	if out.panic != nil {
		out.panic.Raise()
	}
	return out.result
}

// announce is line 11.
func (h *helping[A, R]) announce(p *helper[A, R], c call[A, R]) (seq uint64) {
	if p.announcement == nil {
		p.announcement = new(announcement[A, R])
		p.rank = int(h.ranks.Add(1) - 1)
		h.ring[p.rank].Store(p.announcement)
	}
	seq = p.announcement.seq.Load() + 1
	h.calls.Store(&p.announcement.call.V, c)
	p.announcement.seq.Store(seq) // Last: it tells helpers that the call is whole.
	return seq
}

// recentReturns is Return_Block, with no validation and no witness. The buffer
// may have been recycled, but the word that is read cannot tear, and its owner
// only ever sets it to the block of a later version or to a whole copy of one.
func (o *Object[A, R]) recentReturns() *returns[R] {
	r, _ := o.core.bank.Link()
	return returnsOf[R](r)
}

// round is lines 14 to 29. It reports whether call seq is known to have taken
// effect, and whether that was by this round's commit.
func (o *Object[A, R]) round(p *process[A, R], seq uint64) (done, committed bool) {
	m := &p.mem
	defer func() {
		if m.end() && m.cleanUp() {
			_ = recover()
		}
	}()
	if !m.begin(mayWrite) && !m.load() {
		return false, false
	}
	current := returnsOf[R](m.root)
	if current.isApplied(p.rank, seq) {
		return m.valid(), false
	}
	m.ownRoot()
	o.core.serveReaders(m)
	next := o.helping.prepare(p, current)
	o.helping.apply(m, next, p.rank)
	committed = o.helping.finish(p, current, next)
	return committed, committed
}

// commitHelping commits an attempt that was not announced, while others are.
func (h *helping[A, R]) commitHelping(p *process[A, R]) bool {
	current := returnsOf[R](p.mem.base)
	if !h.wanted(current) {
		return p.mem.commit()
	}
	// An operation that calls Do would come here again, and run itself without end.
	c := p.mem.core
	c.raise(&c.suspects)
	defer c.lower(&c.suspects)
	return h.finish(p, current, h.prepare(p, current))
}

// wanted reports whether an announced call is not yet marked copied in current.
// One that is marked, and whose goroutine is stalled, costs others only this scan.
func (h *helping[A, R]) wanted(current *returns[R]) bool {
	for rank := range int(h.ranks.Load()) {
		if a := h.ring[rank].Load(); a != nil && !current.isCopied(rank, a.seq.Load()) {
			return true
		}
	}
	return false
}

// prepare is lines 16 to 21. It returns p's copy of the current return block.
func (h *helping[A, R]) prepare(p *process[A, R], current *returns[R]) *returns[R] {
	next := p.spareReturns.resized(current, int(h.ranks.Load()))
	p.spareReturns = next
	next.copyFrom(current, h.outcomes)
	// Needed for safety: a recycled block shows applied for calls that no commit
	// has applied, and their callers trust the copied mark in any block.
	p.mem.validate()
	next.markCopied()
	return next
}

// finish is lines 22 to 29: it helps, and commits with next in place of current.
// It counts operations and not blocks, so the bound on rounds holds even if they
// write more than T.
func (h *helping[A, R]) finish(p *process[A, R], current, next *returns[R]) bool {
	m := &p.mem
	n := min(int(h.ranks.Load()), len(next.entries))
	rank := int(next.help.Load())
	for visited, helped := 0, 0; visited < n && helped < h.perRound; visited++ {
		if h.apply(m, next, rank) {
			helped++
		}
		rank = (rank + 1) % n
	}
	next.help.Store(uint32(rank))
	m.setLink(returnsLink, copying.BlockOf(next))
	if !m.commit() {
		return false
	}
	p.spareReturns = current
	return true
}

// apply is Apply. It reports whether the slot of that rank had a call to run.
func (h *helping[A, R]) apply(m *Mem, next *returns[R], rank int) bool {
	a := h.ring[rank].Load()
	if a == nil {
		return false
	}
	entry := &next.entries[rank]
	seq := a.seq.Load()
	if entry.applied.Load() == seq {
		return false
	}
	c := h.calls.Load(&a.call.V)
	// A call is overwritten only after a commit has applied it. Without this, c
	// could be one call's operation with another's argument.
	m.validate()

	m.savepoint()
	defer clear(m.saved.links) // Or they would keep this version alive.
	out := runAnnouncedOp(m.core, m, &c)
	m.validate() // In case the operation recovered from being abandoned.
	if out.panic != nil {
		m.rollback()
	}
	h.outcomes.Store(&entry.outcome.V, out)
	entry.applied.Store(seq)
	return true
}

// runAnnouncedOp turns a panic of the operation's own into its outcome.
func runAnnouncedOp[A, R any](c *core, m *Mem, call *call[A, R]) (out outcome[R]) {
	returned := false
	defer func() {
		if !returned && !m.abandoned {
			out.panic = panics.Catch(recover())
		}
	}()
	out.result, returned = call.op(m, call.arg), true
	runtime.KeepAlive(c) // See runners.
	return out
}
