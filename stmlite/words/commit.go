package words

import (
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A commit that succeeds is serialized at its load of the clock. By then it holds the record of
// every write, and it does so until it is decided. It checks every read afterwards, so those were
// current at that load too. Nobody reads through an undecided commit, not even to check a read: of two
// that each read what the other writes, one is aborted or sees the other's version, so there is no write skew.

// A holding is a record that a commit has taken.
type holding struct {
	version uint64 // from before
	record  record
	stolen  bool
}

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

	if tx.acquire() {
		stamp := clock.load() + 1 // The linearization point, if the CAS below succeeds.
		if d.stamp.StoreRelease(stamp); tx.validate(d) && d.status.CompareAndSwap(tx.ticket, tx.ticket|committed) {
			writeBack(d.writes.entries)
			for _, h := range tx.held {
				if h.stolen || !h.record.change(state{h.version, tx.ticket}, state{version: stamp}) {
					tx.leave(h.record)
				}
			}
			d.status.StoreRelease(tx.ticket | committed | finished) // If it is late, Settle waits longer.
			wake(d.writes.entries)
			return core.OK
		}
	}
	tx.rollBack()
	return core.Conflict
}

// acquire takes the record of each write, unless the commit is aborted meanwhile.
func (tx *Tx) acquire() bool {
	d := tx.descriptor
	for i := range d.writes.entries {
		r := d.writes.entries[i].hash.record()
		if s := r.load(); s.free() && s.version <= tx.time && r.change(s, state{s.version, tx.ticket}) {
			tx.held = append(tx.held, holding{s.version, r, false})
		} else if s.holder != tx.ticket && !tx.acquireSlow(r) {
			return false
		}
	}
	return true
}

func (tx *Tx) acquireSlow(r record) bool {
	for range mostTries {
		v, ok := r.inspect(tx.descriptor)
		if !ok || v.mine {
			return ok
		}
		clock.reach(v.version) // The stamp must be later, even if the write follows no read.
		free := v.state.free()
		if free && r.change(v.state, state{v.version, tx.ticket}) || !free && r.steal(&v, tx.descriptor) {
			tx.held = append(tx.held, holding{v.version, r, !free})
			return true
		}
	}
	return false
}

// mostEvictions keeps a commit's patience from overflowing.
const mostEvictions = 20

// rollBack ends a commit that has not taken effect.
func (tx *Tx) rollBack() {
	d := tx.descriptor
	if !d.status.CompareAndSwap(tx.ticket, tx.ticket|aborted) {
		tx.evictions = min(tx.evictions+1, mostEvictions)
	}
	for _, h := range tx.held {
		if h.stolen {
			tx.leave(h.record)
		} else { // If this fails, somebody has done it for us.
			h.record.change(state{h.version, tx.ticket}, state{version: h.version})
		}
	}
	d.status.StoreRelease(tx.ticket | aborted | finished)
}

func writeBack(writes []write) {
	for i := range writes {
		w := &writes[i]
		w.data.kind.store(w.at, w.data.value)
	}
	race.Release(&beforeSettle)
}
