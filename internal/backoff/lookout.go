package backoff

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Lookout watches for a moment before its owner parks, which costs more than a short
// wait. It learns where that does not pay, and then watches seldom. The zero value is ready.
//
// It yields and does not spin: the goroutine that it waits for has often just been woken
// by this one, and then is queued for this thread.
type Lookout struct {
	waits  uint8  // so far, up to warmUp
	misses uint8  // watches in a row that saw nothing
	skips  uint32 // waits to let pass before the next watch
}

const (
	warmUp     = 8 // An owner that seldom waits has little to gain.
	yields     = 8
	mostMisses = 6

	// Beside busy goroutines a yield costs a whole time slice, where a parked goroutine would
	// be woken ahead of them. So a slow watch is followed by a park for each share of its time.
	slowWatch = 50 * time.Microsecond
	share     = 250 * time.Nanosecond
	mostSkips = 1 << 20
)

// Watch reports whether done became true within a few yields.
func (l *Lookout) Watch(done func() bool) bool {
	switch {
	case shared.Scheduled: // Or few schedules would get as far as parking.
		return false
	case l.waits < warmUp:
		l.waits++
		return false
	case l.skips > 0:
		l.skips--
		return false
	case done():
		return true
	}
	start, seen, took := shared.Now(), false, time.Duration(0)
	for i := 0; i < yields && !seen && took < slowWatch; i++ {
		shared.Yield()
		seen, took = done(), shared.Now()-start
	}
	l.learn(seen, took)
	return seen
}

func (l *Lookout) learn(seen bool, took time.Duration) {
	switch {
	case took >= slowWatch:
		l.skips = uint32(min(took/share, mostSkips))
	case seen:
		l.misses = 0
	default:
		l.misses = min(l.misses+1, mostMisses)
		l.skips = 1<<l.misses - 1
	}
}
