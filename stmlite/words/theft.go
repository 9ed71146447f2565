package words

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A commit that has taken effect cannot be aborted, and if it stalls, its writes to memory may land at any
// later time. So a thief does not free its record. It takes it over, together with the committed
// writes that memory may lack, and counts itself beside those who have yet to leave.
//
//  1. An address's value is in the latest thief's log if that has committed and wrote it; failing that in
//     merged; failing that in memory. A theft changes no value, for its victim is decided.
//  2. Only those who are counted write memory, and only addresses of the first two sorts. So a late
//     write lands where no reader looks.
//  3. Whoever finds itself counted alone writes all those addresses again, and frees the record by a CAS that fails if
//     there has been another theft. So nobody wrote in between, and a free record's memory is right.
//
// The paper has every victim write again, and a thief free the record without doing so. A victim
// could then put back a value from before the thief's commit. The paper also merges an aborted victim's
// old values, whose writing could undo a plain write after [Settle].
type theft struct {
	number  uint64
	thief   *descriptor // pinned
	version uint64      // before the thief's commit
	merged  []write     // one for each address
	settles uint64      // of the first victim since the record was free
}

var (
	// thefts has every theft that a record names, from before that begins until after it ends.
	thefts     [1 << 10]slots.List[shared.Pointer[theft]]
	theftCount shared.Uint64
	// stolenRecords is never less than the number of records that are stolen.
	stolenRecords shared.Uint64
)

func (r record) thefts() *slots.List[shared.Pointer[theft]] { return &thefts[int(r)%len(thefts)] }

// theft returns the one that s names, or nil if r's state has changed since.
func (r record) theft(s state) *theft {
	for p := r.thefts().First(); p != nil; p = p.Next() {
		if t := p.State.Load(); t != nil && t.number == s.version {
			return t
		}
	}
	return nil
}

func (r record) forget(t *theft) {
	p := r.thefts().First()
	for p.State.Load() != t {
		p = p.Next()
	}
	p.State.Store(nil)
}

// steal takes r for d, unless it has changed since v.
func (r record) steal(v *view, d *descriptor) bool {
	d.pinned.Store(1)
	t := &theft{number: theftCount.Add(1), thief: d, version: v.version, merged: v.unwritten(r)}
	to := state{t.number, v.state.holder + oneWriter}
	if v.theft != nil {
		t.settles = v.theft.settles
	} else {
		t.settles, to.holder = v.winner.settles, stolenBit+2*oneWriter
		stolenRecords.Add(1)
	}
	slots.Put(r.thefts(), t)
	if !r.change(v.state, to) {
		if r.forget(t); v.theft == nil {
			stolenRecords.Add(-1)
		}
		return false
	}
	if v.theft != nil {
		r.forget(v.theft)
	}
	return true
}

// leave takes a decided commit out of the count of a stolen record.
func (tx *Tx) leave(r record) {
	for tries := 1; !r.tryLeave(); tries++ {
		if tries >= mostTries { // Thieves could keep it here for ever.
			tx.stakeClaim()
		}
	}
}

// tryLeave fails only if the record changes meanwhile.
func (r record) tryLeave() bool {
	s := r.load()
	if s.holder > stolenBit+oneWriter {
		return r.change(s, state{s.version, s.holder - oneWriter})
	}
	t := r.theft(s)
	if t == nil {
		return false
	}
	v := view{version: t.version, theft: t}
	if t.thief.decide() { // It is the caller or has left, so this aborts nobody.
		v.version, v.winner = t.thief.stamp.Load(), t.thief
	}
	writeBack(v.unwritten(r))
	if !r.change(s, state{version: v.version}) {
		return false
	}
	r.forget(t)
	stolenRecords.Add(-1)
	return true
}
