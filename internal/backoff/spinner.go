package backoff

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Spinner does adaptive spinning. Parking costs more than a short wait, so it first watches for a
// moment. It learns where that does not pay, and then watches seldom. The zero value is ready.
//
// It yields between looks: the goroutine that it waits for has often just been woken
// by this one, and then is queued for this thread.
type Spinner struct {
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

// Until reports whether done became true within a few yields.
func (s *Spinner) Until(done func() bool) bool {
	switch {
	case shared.Scheduled: // Or few schedules would get as far as parking.
		return false
	case s.waits < warmUp:
		s.waits++
		return false
	case s.skips > 0:
		s.skips--
		return false
	case done():
		return true
	}
	start, seen, took := shared.Now(), false, time.Duration(0)
	for i := 0; i < yields && !seen && took < slowWatch; i++ {
		shared.Yield()
		seen, took = done(), shared.Now()-start
	}
	s.learn(seen, took)
	return seen
}

func (s *Spinner) learn(seen bool, took time.Duration) {
	switch {
	case took >= slowWatch:
		s.skips = uint32(min(took/share, mostSkips))
	case seen:
		s.misses = 0
	default:
		s.misses = min(s.misses+1, mostMisses)
		s.skips = 1<<s.misses - 1
	}
}
