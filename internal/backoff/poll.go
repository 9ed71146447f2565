package backoff

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// Poll waits for another goroutine to make done true, or for ctx to end. It is for
// waits that are nearly always short, so that the other need not check for
// sleepers. It spins, then yields, then sleeps for a share of the time so far, which
// done is given.
//
// It keeps no order among waiters. It shares no channel with the other goroutine, which may
// therefore be in another synctest bubble, or in none.
func Poll(ctx context.Context, done func(waited time.Duration) bool) error {
	return PollWith(ctx, done, shared.Nap)
}

// PollWith is Poll for a caller that sleeps in its own way.
func PollWith(ctx context.Context, done func(waited time.Duration) bool, nap func(time.Duration)) error {
	const (
		spins       = 16
		yieldUntil  = 200 * time.Microsecond
		mostYields  = 1 << 12 // A bubble's clock stands still until everybody sleeps.
		shortestNap = yieldUntil / 4
		longestNap  = 10 * time.Millisecond
	)
	for i := 0; i < spins && !shared.Scheduled; i++ {
		if done(0) {
			return nil
		}
		Pause(1 + i)
	}
	start, yields := shared.Now(), 0
	for waited := time.Duration(0); !done(waited); waited = shared.Now() - start {
		if err := ctx.Err(); err != nil {
			return err
		}
		if waited < yieldUntil && yields < mostYields {
			yields++
			shared.Yield()
		} else {
			nap(min(max(waited/4, shortestNap), longestNap))
			if yields == mostYields {
				shared.Yield() // Naps on fake time hand the thread on within the bubble, and starve all outside it.
			}
		}
	}
	return nil
}
