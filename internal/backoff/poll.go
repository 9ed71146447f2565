package backoff

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/shared"
)

// Poll waits for another goroutine to make done true, or for ctx to end. It is for
// waits that are nearly always short, so that the other need not check for
// sleepers. It spins, then yields, then sleeps for a share of the time so far, which
// done is given.
func Poll(ctx context.Context, done func(waited time.Duration) bool) error {
	const (
		spins      = 16
		yieldUntil = 200 * time.Microsecond
		longestNap = 10 * time.Millisecond
	)
	for i := 0; i < spins && !shared.Scheduled; i++ {
		if done(0) {
			return nil
		}
		for range 1 + i {
			asm.Pause()
		}
	}
	start := shared.Now()
	for waited := time.Duration(0); !done(waited); waited = shared.Now() - start {
		if err := ctx.Err(); err != nil {
			return err
		}
		if waited < yieldUntil {
			shared.Yield()
		} else {
			shared.Nap(min(waited/4, longestNap))
		}
	}
	return nil
}
