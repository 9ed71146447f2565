// Package backoff delays a goroutine that has lost a race, for a bounded time
// that doubles with each loss. While it stays away, the winner keeps the
// contended cache lines and runs at its uncontended speed.
package backoff

import "github.com/atomkit/atomkit/internal/shared"

const (
	firstPauses = 64
	doublings   = 4
)

// A Backoff counts the losses of one call. The zero value has had none.
type Backoff struct{ losses uint8 }

// Spin delays the caller without entering the Go scheduler, so it takes a
// bounded number of steps. It must not be used to wait for another goroutine,
// which may need the caller's thread.
func (b *Backoff) Spin() {
	pauses := uint32(firstPauses) << b.losses
	b.losses = min(b.losses+1, doublings)
	Pause(int(pauses - shared.Jitter(pauses/2))) // The jitter keeps two losers from coming back together.
}

// Wait is Spin, and once the delay has stopped growing it also yields.
func (b *Backoff) Wait() {
	if b.losses == doublings {
		shared.Yield()
	}
	b.Spin()
}
