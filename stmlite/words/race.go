package words

import (
	"sync"

	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// All transactions of a process share the table, the clock and the places. If the race detector saw
// that, it would take any two of them for ordered, and miss real races. So those are hidden from it, and a
// Tx is not reused. It does see the user's variables, accessed as by package sync/atomic, and a
// descriptor where two commits meet.

// A counter only grows.
type counter struct {
	_ shared.Pad
	n shared.Uint64
	_ shared.Pad
}

func (c *counter) load() uint64 {
	race.Hide()
	n := c.n.Load()
	race.Show()
	return n
}

func (c *counter) add(delta int64) uint64 {
	race.Hide()
	n := c.n.Add(delta)
	race.Show()
	return n
}

// reach makes c at least n, which is at most one more than it has been, and returns a value that it has had since.
func (c *counter) reach(n uint64) uint64 {
	now := c.load()
	if now < n {
		race.Hide()
		c.n.CompareAndSwap(now, n)
		race.Show()
	}
	return max(now, n)
}

var (
	// beforeSettle orders the accesses of transactions before the return of Settle.
	beforeSettle byte
	// loading is used under the detector only. An attempt that is doomed may load a variable that is being
	// written plainly, and throw the value away. The detector would report it, so there Settle waits for such loads.
	loading sync.RWMutex
)

// loadShared loads p, and reports whether no Settle has begun since the reads were last checked.
func (tx *Tx) loadShared(p address, k kind) (x value, unsettled bool) {
	if race.Enabled && !shared.Scheduled {
		hidden(loading.RLock)
		defer hidden(loading.RUnlock)
		if settles.load() != tx.settles {
			return x, false
		}
		defer race.Release(&beforeSettle)
	}
	x = k.load(p)
	return x, settles.load() == tx.settles
}

// orderAfterAccesses tells the detector what Settle has waited for.
func orderAfterAccesses() {
	if race.Enabled {
		hidden(loading.Lock)
		hidden(loading.Unlock)
		race.Acquire(&beforeSettle)
	}
}

func hidden(fn func()) {
	race.Hide()
	fn()
	race.Show()
}
