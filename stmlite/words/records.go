package words

import (
	"context"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// How it works. Every address hashes to an ownership record, which has a version for all its
// addresses. A body runs in private and logs its reads and writes. Its commit takes the records
// of the writes, checks the reads, and takes effect by one CAS on its own status. Then it writes
// memory, and frees the records with a new version. Whoever meets a held record waits a moment.
// Then it aborts the holder if that is undecided, or else reads from its log, or steals the record.
//
// tx.go argues that reads are consistent, commit.go that commits are serializable, descriptor.go
// that logs are safe to reuse, theft.go that late writes do no harm, and settle.go that plain
// access may follow.

// A record is an index of the table.
type record uint32

// table has no pointers, so the collector does not scan it, and takes memory only where it is used.
var table [1 << 16]asm.Uint64Pair

// scheduledRecords is the size of the table under the scheduler, whose tests make addresses collide.
var scheduledRecords = len(table)

func recordCount() int {
	if shared.Scheduled {
		return scheduledRecords
	}
	return len(table)
}

func (h hash) record() record { return record(h) & record(recordCount()-1) }

// A state is what a record holds:
//
//	free    (version, 0)
//	held    (version before the holder's commit, its ticket)
//	stolen  (number of the latest theft, stolenBit + oneWriter × the commits that have yet to leave)
//
// Commits may share a version until the clock reaches it. From then on, a record that is free at that version
// twice has had no write in between. No other state comes back, until a ticket's count wraps.
type state struct{ version, holder uint64 }

const (
	stolenBit = 1
	oneWriter = 2
)

func (s state) free() bool   { return s.holder == 0 }
func (s state) stolen() bool { return s.holder&stolenBit != 0 }

// load and change hide the table from the race detector. The usual paths do without them, as they do not inline.
func (r record) load() (s state) {
	race.Hide()
	s.version, s.holder = table[r].Load()
	race.Show()
	return s
}

func (r record) change(from, to state) bool {
	race.Hide()
	changed := table[r].CompareAndSwap(from.version, from.holder, to.version, to.holder)
	race.Show()
	return changed
}

// A view is a record's state, and what that means for its addresses.
type view struct {
	state   state
	version uint64      // of the last commit to any of them
	mine    bool        // the caller's commit has taken it
	winner  *descriptor // the holder or the latest thief, if that has committed
	theft   *theft
}

// mostTries is how often an attempt starts a step again because of others, before it fails. It
// must not go on for ever, for only a transaction that fails comes to stake a claim. Alone, it needs two.
const mostTries = 4

// inspect returns a view of r in which no other commit is undecided. Self is the caller's
// commit, or nil. Inspect fails if that has been aborted, if r keeps changing hands, or if ctx ends a wait.
func (r record) inspect(ctx context.Context, self *descriptor) (_ view, ok bool) {
	for range mostTries {
		if self != nil && !self.undecided() {
			break
		}
		s := r.load()
		v := view{state: s, version: s.version}
		var holder *descriptor
		switch {
		case s.free():
			return v, true
		case !s.stolen():
			holder = placeOf(s.holder).descriptor()
		default:
			if v.theft = r.theft(s); v.theft != nil {
				v.version, holder = v.theft.version, v.theft.thief
			}
		}
		if holder == nil {
			continue // It has moved on.
		}
		if v.mine = holder == self; v.mine {
			return v, true
		}
		if !holder.outwait(ctx, r, s, self) {
			continue
		}
		if holder.decide() {
			v.version, v.winner = holder.stamp.Load(), holder
		} else if !s.stolen() {
			r.change(s, state{version: s.version}) // It will never write, so nobody need wait for it to leave.
			continue
		}
		return v, true
	}
	return view{}, false
}

// logged returns the committed write to p that memory may lack, or nil.
func (v *view) logged(p address, h hash) *write {
	if v.winner != nil {
		if w := v.winner.writes.find(p, h); w != nil {
			return w
		}
	}
	if v.theft != nil {
		for i := range v.theft.merged {
			if w := &v.theft.merged[i]; w.at == p {
				return w
			}
		}
	}
	return nil
}

// unwritten returns the last committed write to each address of r that memory may lack.
func (v *view) unwritten(r record) (writes []write) {
	if v.theft != nil {
		for _, w := range v.theft.merged {
			if v.winner == nil || v.winner.writes.find(w.at, w.hash) == nil {
				writes = append(writes, w)
			}
		}
	}
	if v.winner != nil {
		for w := range v.winner.writes.under(r) {
			writes = append(writes, *w)
		}
	}
	return writes
}
