//go:build atomkit_sched

package slots

import (
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
)

func TestSchedulesHideNoRequestFromHelpers(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		r.Patience = 0 // Every sheet counts as long.
		var b Board[int]
		for id := range 3 {
			r.Go(func() {
				for range 2 {
					b.Announce(&id, func(mine *int) {
						found := false
						b.Help(func(other *int) { found = found || other == mine })
						if !b.Busy() || !found {
							r.Failf("the request of thread %d is not on the board", id)
						}
					})
				}
			})
		}
		return func() error { return nil }
	}, sched.Exhaustive(2), sched.PCT(5000, 6), sched.Freeze(3))
}
