package backoff

import (
	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Lookout watches for a moment before its owner parks, which costs more than a short
// wait. Where waits are long, it learns to watch seldom. The zero value is ready.
type Lookout struct {
	misses uint8 // watches in a row that saw nothing
	skips  uint8 // calls to pass before the next
}

// Watch reports whether done became true within a few microseconds of its own time.
func (l *Lookout) Watch(done func() bool) bool {
	const (
		yields     = 8
		spins      = 8
		mostMisses = 6
	)
	if shared.Scheduled {
		return false // Or few schedules would get as far as parking.
	}
	if l.skips > 0 {
		l.skips--
		return false
	}
	for range yields {
		for range spins {
			if done() {
				l.misses = 0
				return true
			}
			asm.Pause()
		}
		// Spinning alone would not do: the goroutine that it waits for has often just been
		// woken by this one, and then is queued for this thread.
		shared.Yield()
	}
	l.misses = min(l.misses+1, mostMisses)
	l.skips = 1<<l.misses - 1
	return false
}
