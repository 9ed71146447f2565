package words

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// The paper lets a body see an inconsistent state. Here an attempt has a time, which it takes from a clock,
// and accepts no version later than that. A commit's stamp is one more than what the clock shows once it holds
// its records. So if the stamp is no later than a reader's time, the commit held them all before the reader took
// that time, and the reader sees all of it. And a commit that takes a record after it was read has a later
// stamp, so a read is still current exactly if its record's version is no later than the time.
//
// Commits do not move the clock. A reader that meets a later version moves it up to that, checks its
// reads, and takes the new time. With no rival that happens once at most, since no version is more than one ahead.
var clock counter

// A Tx is a transaction in progress. It is valid only until its body returns.
type Tx struct {
	_    shared.NoCopy
	live bool // the body may go on
	// signal is why the body is being left by a panic. It stays until the attempt ends,
	// so a body that recovers can neither go on nor commit.
	signal signal

	time    uint64 // all the reads were current at a moment when the clock showed this
	settles uint64 // the calls of Settle that had begun by then
	written uint64 // a bit for the hash of each write, which spares most reads a search
	reads   log[uint64]
	// overwritten counts addresses that were read and then written. It may miss some.
	overwritten int

	descriptor *descriptor
	place      *place // nil until it first commits
	ticket     uint64
	evictions  uint8 // times that others have aborted its commit; each doubles their patience

	attempt core.Attempt
	claim   *core.Claim
	spinner backoff.Spinner
	latch   *slots.Latch // nil if it is made for one call
}

type signal uint8

const (
	none signal = iota
	failed
	retried
)

// Retry ends this attempt and drops its writes. The transaction sleeps until a commit
// writes a variable that it has read, and then runs again. Retry does not return.
//
// Such a commit wakes all who sleep on the variable, and they run again in no order. A commit to
// another variable may, rarely, make one run again too. If nothing has been read, the
// transaction ends with stmlite.ErrNothingRead.
func (tx *Tx) Retry() {
	tx.check()
	tx.unwind(retried)
}

// Await calls [Tx.Retry] unless cond is true.
func (tx *Tx) Await(cond bool) {
	if tx.check(); !cond {
		tx.unwind(retried)
	}
}

// check panics unless the body may go on.
func (tx *Tx) check() {
	switch {
	case tx != nil && tx.live:
	case tx != nil && tx.signal != none:
		panic(errUnwinding)
	default:
		panic("words: use of a Tx outside its body")
	}
}

func (tx *Tx) unwind(s signal) {
	tx.live, tx.signal = false, s
	panic(errUnwinding)
}

func (h hash) bit() uint64 { return 1 << (h % 64) }

func (tx *Tx) load(p address, k kind) value {
	if tx.check(); !k.fits(p) {
		panic(k.misfit(p))
	}
	h := hashOf(p)
	if tx.written&h.bit() != 0 {
		if w := tx.descriptor.writes.find(p, h); w != nil {
			return w.data.value
		}
	}
	if !race.Enabled && len(tx.reads.entries) < cap(tx.reads.entries) {
		pair := &table[h.record()]
		if _, holder := pair.Load(); holder == 0 { // An earlier commit has finished its writes.
			x := k.load(p)
			if version, holder := pair.Load(); holder == 0 && version <= tx.time && settles.n.Load() == tx.settles {
				tx.reads.push(p, h).data = version
				return x
			}
		}
	}
	return tx.loadSlow(p, k, h)
}

func (tx *Tx) loadSlow(p address, k kind, h hash) value {
	if len(tx.reads.entries) == cap(tx.reads.entries) {
		tx.reads.makeRoom()
	}
	r := h.record()
	for range mostTries {
		v, ok := r.inspect(tx.attempt.Context, nil)
		if !ok {
			break
		}
		if v.version > tx.time || settles.load() != tx.settles {
			tx.extend(v.version)
			continue
		}
		var x value
		unsettled := true
		if w := v.logged(p, h); w != nil {
			x = w.data.value
		} else {
			x, unsettled = tx.loadShared(p, k)
		}
		if unsettled && r.load() == v.state {
			tx.reads.push(p, h).data = v.version
			return x
		}
	}
	tx.unwind(failed)
	return value{}
}

// extend moves the attempt's time up to version at least, or ends the attempt.
func (tx *Tx) extend(version uint64) {
	begun, now := settles.load(), clock.reach(version)
	if !tx.validate(nil) {
		tx.unwind(failed)
	}
	tx.time, tx.settles = now, begun
}

// validate reports whether every read is still current. Self is as for inspect.
func (tx *Tx) validate(self *descriptor) bool {
	for i := range tx.reads.entries {
		r := tx.reads.entries[i].hash.record()
		s := r.load()
		if version := s.version; s.free() || self != nil && s.holder == tx.ticket {
			if version > tx.time {
				return false
			}
		} else if v, ok := r.inspect(tx.attempt.Context, self); !ok || v.version > tx.time {
			return false
		}
	}
	return true
}

func (tx *Tx) store(p address, k kind, v value) {
	if tx.check(); !k.fits(p) {
		panic(k.misfit(p))
	}
	h, writes := hashOf(p), &tx.descriptor.writes
	if tx.written&h.bit() != 0 {
		if w := writes.find(p, h); w != nil {
			w.data.value = v
			return
		}
	}
	tx.written |= h.bit()
	var w *write
	if len(writes.entries) < min(searchable, cap(writes.entries)) {
		w = writes.push(p, h)
	} else {
		w = writes.add(p, h)
	}
	w.data.value, w.data.kind, w.data.hold, w.data.version = v, k, notTaken, 0
	reads := tx.reads.entries
	for i := len(reads) - 1; i >= 0 && i >= len(reads)-searchable; i-- {
		if reads[i].at == p {
			w.data.version = reads[i].data
			tx.overwritten++
			return
		}
	}
}
