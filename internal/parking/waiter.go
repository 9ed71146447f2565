package parking

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
)

const (
	patienceMicros = 1000 // how long a waiter may be overtaken

	// The clock costs as much as a call on a queue, and many calls may pass a waiter between
	// its wake-up and its getting a CPU. The first few of them read the clock, and then one in 16.
	exactChecks = 4
	checkEvery  = 16
)

// A waiter is one goroutine's place in a Lot.
type waiter struct {
	// round is even from just before a try, and odd once a wake-up has been sent since then.
	// It only grows, so a waker that is late cannot mark a later round.
	round  shared.Uint32
	due    shared.Uint64 // the shared.Now at which it is overdue
	signal shared.Signal

	prev, next *waiter // under the Lot's lock
	bubble     uint64  // the synctest bubble that it waits in, or 0

	_      [64]byte      // Wakers read round while overtakers write passed.
	passed shared.Uint32 // calls let past since the wake-up; a count that is lost does no harm
}

// arm starts a round: from here on, a Wake sends a wake-up again.
func (w *waiter) arm() {
	w.passed.StoreRelease(0)
	w.round.Store((w.round.Load() | 1) + 1)
}

// notify sends before it marks. The other way round, a waker that stalled in between would
// keep all later ones from sending.
func (w *waiter) notify() {
	if round := w.round.Load(); round&1 == 0 && shared.MayUse(w.bubble) {
		w.signal.Notify()
		w.round.CompareAndSwap(round, round+1)
	}
}

func (w *waiter) overdue() bool {
	asleep, passed := w.round.Load()&1 == 0, w.passed.Load()
	if (asleep || passed < exactChecks || passed%checkEvery == 0) && shared.Now() >= time.Duration(w.due.Load()) {
		return true // Not counted, so the next call reads the clock too.
	}
	if !asleep {
		w.passed.StoreRelease(passed + 1)
	}
	return false
}

// poll waits in a bubble for wakers that may be outside it. One that is inside still wakes w at
// once, so the pauses may grow long, which keeps an hour of fake time cheap.
func (w *waiter) poll(ctx context.Context, served func() bool) error {
	var waited time.Duration
	return backoff.PollWith(ctx, func(d time.Duration) bool { waited = d; return served() }, func(d time.Duration) {
		defer time.AfterFunc(max(d, min(waited/4, time.Second)), w.signal.Notify).Stop()
		_ = w.signal.Sleep(ctx) // PollWith looks at ctx itself.
	})
}
