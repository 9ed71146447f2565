//go:build atomkit_sched

package slots

import (
	"errors"
	"testing"

	"github.com/atomkit/atomkit/internal/sched"
)

// borrowers each take a slot twice.
func borrowers(n, procs int) sched.Scenario {
	return func(r *sched.Run) func() error {
		table := newTable(procs)
		for range n {
			r.Go(func() {
				for range 2 {
					s := table.Borrow()
					s.State++
					sched.Step("use", s)
					if s.State--; s.State != 0 {
						r.Failf("slot %d has two holders", s.ID)
					}
					s.Release()
				}
			})
		}
		return func() error {
			if n < procs && table.Peek(procs+n) != nil {
				return errors.New("a scan went further than there are borrowers")
			}
			return nil
		}
	}
}

func TestSchedulesOfAScanThatEndsInOnePass(t *testing.T) {
	sched.Explore(t, borrowers(3, 4), sched.Exhaustive(3), sched.Freeze(20))
}

func TestSchedulesLoseNoWakeUp(t *testing.T) {
	sched.Explore(t, borrowers(3, 1), sched.Exhaustive(3), sched.PCT(10_000, 6))
}
