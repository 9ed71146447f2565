//go:build atomkit_sched

package lockfree

import (
	"testing"
	"time"

	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// Whenever the committer looks, a claim stands. All but the first have a higher priority.
func TestSchedulesOfAStreamOfClaimsStarveNoCommit(t *testing.T) {
	var e *engine
	sched.Explore(t, func(r *sched.Run) func() error {
		e = New().(*engine)
		committer := e.NewTxn(&core.Log{Attempt: core.Attempt{Context: t.Context()}}).(*txn)
		r.Go(func() { committer.honourClaim() })
		return func() error { return nil }
	}, sched.Script(func(r *sched.Run) {
		for age := 0; r.Enabled(0); age++ {
			e.favoured.Store(&claim{rank: core.Rank{Priority: 1 + min(age, 1), Age: uint64(age)}, lasts: time.Second})
			r.Advance(0, sched.After(1))
		}
	}))
}
