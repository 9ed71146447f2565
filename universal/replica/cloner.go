package replica

import (
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
)

// This file decides how long a writer waits for a copy before it clones. The wait
// is counted in rounds and not by a clock, so it has a bounded number of steps.

// The rounds of a wait for a copy: first spins, for a goroutine that is running; then yields,
// for one that was preempted; then naps.
const (
	spins  = 4
	yields = 4
	nap    = time.Millisecond

	// cheapClone is a clone that costs less than a yield may.
	cheapClone = 50 * time.Microsecond

	// A writer naps this often for the first clone that another has in progress, four times
	// as often for two, and so on up to mostClones. Nothing tells how long a clone will take,
	// for the object may have grown. So a clone that takes four times as long adds one more clone.
	napsForClone = 64
	mostClones   = 4
)

// A cloner weighs waiting against cloning.
type cloner struct {
	active shared.Uint32  // clones in progress, each until its copy is published or dropped
	cost   shared.Uint64  // of the last clone, in ns
	naps   shared.Uint32  // taken for readers since then
	made   shared.Counter // clones
}

// A waiter counts one call's rounds since the current version last changed.
type waiter struct {
	seq    uint64
	rounds int
	delay  backoff.Backoff
}

// waitOrStart waits for one round, or counts the caller as active and tells it to clone.
func (c *cloner) waitOrStart(w *waiter, seq uint64) (clone bool) {
	if w.seq != seq {
		*w = waiter{seq: seq}
	}
	active := c.active.Load()
	switch {
	case w.rounds >= c.patience(mostClones):
		c.active.Add(1)
		return true
	case w.rounds >= c.patience(active) && c.active.CompareAndSwap(active, active+1):
		return true
	case w.rounds < spins:
		w.delay.Spin()
	case w.rounds < spins+yields:
		shared.Yield()
	default:
		shared.Nap(nap)
		shared.Yield() // Among busy goroutines, this gives a cloner a time slice for each round.
	}
	w.rounds++
	return false
}

// patience returns the rounds to wait while so many clones are in progress. With none, naps may
// add up to the time of a clone, over all calls: then waiting and cloning together take at most
// twice what the better choice would have.
func (c *cloner) patience(active uint32) int {
	if active > 0 {
		return shared.Patience(spins + yields + napsForClone<<(2*(min(active, mostClones)-1)))
	}
	cost := time.Duration(c.cost.Load())
	if cost < cheapClone {
		return shared.Patience(spins)
	}
	return shared.Patience(spins + yields + max(0, int(min(cost/nap, napsForClone))-int(c.naps.Load())))
}

// charge notes the naps of a call that has got a spare in the end.
func (c *cloner) charge(w waiter) {
	if naps := w.rounds - spins - yields; naps > 0 {
		c.naps.Add(int32(min(naps, napsForClone)))
	}
}

func (c *cloner) record(cost time.Duration) {
	c.cost.Store(uint64(max(cost, 0)))
	c.naps.Store(0)
	c.made.Add(1)
}

// maxLag is how many operations a spare may fall behind. Beyond that a clone is about as quick
// as replaying them, or the log would take too much memory.
func (c *cloner) maxLag() uint64 {
	const replayNs, least, most = 64, 1 << 8, 1 << 14
	return uint64(shared.Patience(int(min(max(c.cost.Load()/replayNs, least), most))))
}
