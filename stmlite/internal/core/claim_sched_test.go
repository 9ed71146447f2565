//go:build atomkit_sched

package core

import (
	"testing"
	"time"

	"github.com/atomkit/atomkit/internal/check/sched"
)

// Whenever the committer looks, a claim stands. All but the first have a higher priority.
func TestSchedulesOfAStreamOfClaimsStarveNoCommit(t *testing.T) {
	var claims *Claims
	sched.Explore(t, func(r *sched.Run) func() error {
		claims = new(Claims)
		r.Go(func() { claims.Honour(&Attempt{Context: t.Context()}, nil) })
		return func() error { return nil }
	}, sched.Script(func(r *sched.Run) {
		for age := 0; r.Enabled(0); age++ {
			claims.favoured.Store(&Claim{rank: Rank{Priority: 1 + min(age, 1), Age: uint64(age)}, lasts: time.Second})
			r.Advance(0, sched.After(1))
		}
	}))
}
