package words

import (
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A commit that succeeds is serialized at its load of the clock. By then it holds the record of
// every write, and it does so until it is decided. It checks every read afterwards, so those were
// current at that load too. Nobody reads through an undecided commit, not even to check a read: of two
// that each read what the other writes, one is aborted or sees the other's version, so there is no write skew.

// A hold says how a commit took the record of a write.
type hold uint8

const (
	notTaken hold = iota // or taken for an earlier write
	taken
	stolen
)

// commit makes the writes take effect, unless it reports a conflict.
func (tx *Tx) commit() core.Verdict {
	if claims.Any() {
		if v := claims.Honour(&tx.attempt, tx.claim); v != core.OK {
			return v
		}
	}
	d := tx.descriptor
	if tx.place == nil {
		tx.place, tx.ticket = takePlace(d)
	}
	tx.ticket += nextTicket
	d.settles = tx.settles
	// Others come to these through a record, and the CAS on that is their fence.
	d.patience.StoreRelease(uint64(len(tx.reads.entries)+len(d.writes.entries)) * uint64(perEntry) << tx.evictions)
	d.status.StoreRelease(tx.ticket)

	writes := d.writes.entries
	// A read of an address that is written needs no other check than that the record was taken at an old version.
	checked := tx.overwritten == len(tx.reads.entries)
	for i := range writes {
		w := &writes[i]
		if !race.Enabled && table[w.hash.record()].CompareAndSwap(w.data.version, 0, w.data.version, tx.ticket) {
			w.data.hold = taken
		} else if checked = false; !tx.acquire(w) {
			return tx.rollBack()
		}
	}
	stamp := clock.load() + 1 // The linearization point, if the CAS below succeeds.
	if d.stamp.StoreRelease(stamp); !checked && !tx.validate(d) || !d.status.CompareAndSwap(tx.ticket, tx.ticket|committed) {
		return tx.rollBack()
	}
	writeBack(writes)
	for i := range writes {
		w := &writes[i]
		if race.Enabled || w.data.hold != taken || !table[w.hash.record()].CompareAndSwap(w.data.version, tx.ticket, stamp, 0) {
			tx.giveUp(w, stamp)
		}
	}
	d.status.StoreRelease(tx.ticket | committed | finished) // If it is late, Settle waits longer.
	wake(writes)
	return core.OK
}

// acquire takes w's record, unless the commit has it already. It fails if the commit is
// aborted meanwhile, or others keep taking the record first.
func (tx *Tx) acquire(w *write) bool {
	r := w.hash.record()
	if r.load().holder == tx.ticket {
		return true
	}
	for range mostTries {
		v, ok := r.inspect(tx.attempt.Context, tx.descriptor)
		if !ok || v.mine {
			return ok
		}
		switch {
		case !v.state.free():
			if r.steal(&v, tx.descriptor) {
				w.data.hold = stolen
				return true
			}
		case r.change(v.state, state{v.version, tx.ticket}):
			w.data.hold, w.data.version = taken, v.version
			return true
		}
	}
	return false
}

// giveUp frees or leaves the record that a commit which has taken effect took for w, if any.
func (tx *Tx) giveUp(w *write, stamp uint64) {
	r := w.hash.record()
	if w.data.hold == stolen || w.data.hold == taken && !r.change(state{w.data.version, tx.ticket}, state{version: stamp}) {
		tx.leave(r)
	}
}

// mostEvictions keeps a commit's patience from overflowing.
const mostEvictions = 20

// rollBack ends a commit that has not taken effect.
func (tx *Tx) rollBack() core.Verdict {
	d := tx.descriptor
	if !d.status.CompareAndSwap(tx.ticket, tx.ticket|aborted) {
		tx.evictions = min(tx.evictions+1, mostEvictions)
	}
	for i := range d.writes.entries {
		switch w := &d.writes.entries[i]; w.data.hold {
		case stolen:
			tx.leave(w.hash.record())
		case taken: // If this fails, somebody has done it for us.
			w.hash.record().change(state{w.data.version, tx.ticket}, state{version: w.data.version})
		case notTaken:
		}
	}
	d.status.StoreRelease(tx.ticket | aborted | finished)
	return core.Conflict
}

func writeBack(writes []write) {
	for i := range writes {
		w := &writes[i]
		w.data.kind.store(w.at, w.data.value)
	}
	race.Release(&beforeSettle)
}
