//go:build atomkit_sched

package slots

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
)

// borrowers each take a slot twice.
func borrowers(n, procs int) sched.Scenario {
	return func(r *sched.Run) func() error {
		table := newTable(procs)
		for range n {
			r.Go(func() {
				for range 2 {
					s := table.Borrow()
					use(r, s)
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

// Thread 0 sleeps, is overdue, and stalls. It counts as one of the procs callers, and no more.
func TestSchedulesOfAStalledSleeperStopNobody(t *testing.T) {
	const procs = 3
	sched.Explore(t, func(r *sched.Run) func() error {
		r.Patience = 0
		table := newTable(procs)
		held := []*Slot[int]{table.Borrow(), table.Borrow(), table.Borrow()}
		r.Go(func() { table.Borrow().Release() })
		r.Go(func() {
			for _, s := range held {
				s.Release()
			}
		})
		for range procs - 1 {
			r.Go(func() {
				for range 4 {
					s := table.Borrow()
					if s == held[0] && !r.Done(0) {
						r.Failf("the sleeper's slot was taken")
					}
					s.Release()
				}
			})
		}
		return func() error { return nil }
	}, sched.Seeded("bursts", 5000, func(r *sched.Run, rng *rand.Rand) {
		r.Advance(0, sched.After(100))
		r.Finish(1)
		for r.Enabled(2) && r.Enabled(3) {
			r.Advance(2+rng.IntN(2), sched.After(1+rng.IntN(12)))
		}
		r.Finish(2, 3)
	}))
}

func TestSchedulesOfAPool(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		p := newPool()
		for _, affinity := range []uint32{0, 0, 1} {
			r.Go(func() {
				for range 2 {
					if s := p.Take(affinity); s != nil {
						use(r, s)
						s.ReleaseNoFence()
					}
				}
			})
		}
		return func() error { return nil }
	}, sched.Exhaustive(2), sched.PCT(10_000, 6), sched.Freeze(10))
}

func use(r *sched.Run, s *Slot[int]) {
	s.State++
	sched.Step("use", s)
	if s.State--; s.State != 0 {
		r.Failf("slot %d has two holders", s.ID)
	}
}
