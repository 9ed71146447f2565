// Package parking puts goroutines to sleep until a condition may hold.
package parking

import (
	"context"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Lot is where goroutines wait for one condition, such as "not empty". Any
// waiter must be able to use what any Wake announces. Call Init first.
type Lot struct {
	// A waiter counts itself and then tries; a waker makes the condition true
	// and then reads the count. So at least one of them sees the other.
	waiters shared.Uint32
	signal  shared.Signal
}

// Init prepares the lot.
func (l *Lot) Init() { l.signal = shared.NewSignal() }

// Wake wakes a waiter, if there is one; if not, it costs one load. Call it after
// the atomic write that made the condition true. It never blocks.
func (l *Lot) Wake() {
	if l.waiters.Load() != 0 {
		l.signal.Notify()
	}
}

// Wait calls try, at once and after each wake-up, until it succeeds or ctx ends.
func (l *Lot) Wait(ctx context.Context, try func() bool) error {
	l.waiters.Add(1)
	woken := false
	defer func() {
		// Wake-ups merge in the signal, so the one taken may have stood for
		// several. Passing it on wakes waiters one by one until a try fails,
		// which spares them a stampede.
		if l.waiters.Add(-1) != 0 && woken {
			l.signal.Notify()
		}
	}()
	for !try() {
		if err := l.signal.Sleep(ctx); err != nil {
			return err
		}
		woken = true
	}
	return nil
}
