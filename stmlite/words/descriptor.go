package words

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
)

// A descriptor is the part of a transaction that others may see while it commits.
//
// Its owner reuses it, unless somebody has pinned it. A visitor sets pinned, and then checks that
// the record is still held. The owner gives up its records by CAS, and then checks pinned. So one sees
// the other. A descriptor that is pinned keeps its log and its decision, and is left to the collector.
type descriptor struct {
	status   shared.Uint64 // the commit's ticket, and the flags below
	stamp    shared.Uint64 // the version of its writes; set before it is committed
	patience shared.Uint64 // nanoseconds for which it may expect to be left alone
	pinned   shared.Uint32
	stalled  shared.Uint32 // somebody's patience has run out, so nobody need wait again

	// These are constant while it holds a record.
	writes  log[update]
	settles uint64 // as in Tx

	_ shared.Pad
}

// A commit is undecided until one CAS makes it committed or aborted.
const (
	committed = 1 << iota
	aborted
	finished // it has left all its records
	flags    = committed | aborted | finished
)

func newDescriptor() *descriptor {
	d := new(descriptor)
	d.status.Init(finished)
	return d
}

func (d *descriptor) undecided() bool { return d.status.Load()&flags == 0 }

// decide aborts the commit of a pinned descriptor if it is undecided, and reports whether it has committed.
func (d *descriptor) decide() bool {
	if s := d.status.Load(); s&flags == 0 {
		d.status.CompareAndSwap(s, s|aborted)
	}
	return d.status.Load()&committed != 0
}

const (
	spins    = 3                     // rounds of backoff, which take a few microseconds in all
	perEntry = 100 * time.Nanosecond // of patience; several times what a commit needs
	spinTime = 5 * time.Microsecond  // of patience, which the spins have covered
)

// outwait gives d, which has r in state s, time to leave. It reports whether the state has stayed, and then d
// is pinned. Waiting is never needed, but is cheaper than to abort or rob a commit that is running.
func (d *descriptor) outwait(ctx context.Context, r record, s state, self *descriptor) (stayed bool) {
	over := func() bool { return r.load() != s || self != nil && !self.undecided() }
	patient := shared.Patience(spins) > 0 && d.stalled.Load() == 0 && d.status.Load()&finished == 0
	var delay backoff.Backoff
	for i := 0; patient && i < spins; i++ {
		if delay.Spin(); over() {
			return false
		}
	}
	if d.pinned.Store(1); r.load() != s {
		return false
	}
	if !patient {
		return true
	}
	if self == nil || !d.undecided() || d.outranks(self) { // Or two commits would wait for each other.
		if limit := time.Duration(d.patience.Load()); limit > spinTime {
			if backoff.Poll(ctx, func(waited time.Duration) bool { return waited >= limit || over() }) != nil {
				return false
			}
		}
	}
	if over() {
		return false
	}
	d.stalled.Store(1)
	return true
}

// outranks orders commits: the one with more to lose goes first.
func (d *descriptor) outranks(other *descriptor) bool {
	a, b := d.patience.Load(), other.patience.Load()
	return a > b || a == b && d.status.Load() > other.status.Load()
}
