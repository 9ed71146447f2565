//go:build atomkit_sched

package stmlite_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite"
)

// A role is what a thread does in each of its transactions.
type role struct {
	options stmlite.Options
	body    func(*world, *tx) error
}

func reads(w *world, tx *tx) error  { w.x.Get(tx); w.y.Get(tx); return nil }
func writes(w *world, tx *tx) error { w.x.Set(tx, 1); return nil }
func adds(w *world, tx *tx) error   { w.x.Set(tx, w.x.Get(tx)+1); return nil }

// starvation has thread 0 run one transaction, while two rivals run theirs without end. It
// counts in ended those of the rivals.
func starvation(a stmlite.Algorithm, victim, rival role, ended *int) sched.Scenario {
	const mostRivals = 500 // transactions
	return func(r *sched.Run) func() error {
		r.Patience = 3 // The victim outranks all after 6 failures.
		w, done := newWorld(a), false
		*ended = 0
		w.values()
		play := func(as role) {
			_ = stmlite.Run(context.Background(), w.Engine, as.options, func(tx *tx) error { return as.body(w, tx) })
		}
		r.Go(func() { play(victim); done = true })
		for range 2 {
			r.Go(func() {
				for !done {
					play(rival)
					if *ended++; *ended > mostRivals {
						r.Failf("starved: the victim has not committed after %d rivals", mostRivals)
					}
				}
			})
		}
		return func() error { return nil }
	}
}

// adversary lets a rival finish a transaction after each step of the victim. The rival then goes
// a fixed way into its next one, so the victim always finds it at the same point: about to
// write, say, or holding a lock, or committing. The seeds try such points, with one rival or two,
// and with a rival that does so only every other time, so that a count of rivals keeps changing.
func adversary(seeds int, ended *int) sched.Strategy {
	return sched.Seeded("adversary", seeds, func(r *sched.Run, rng *rand.Rand) {
		ahead, rivals, every := rng.IntN(48), 1+rng.IntN(2), 1+rng.IntN(2)
		if rng.IntN(2) == 0 {
			r.Advance(0, sched.After(rng.IntN(24))) // Or it would always be stopped at its first race.
		}
		for turn := 0; !r.Done(0) && slices.ContainsFunc([]int{0, 1, rivals}, r.Enabled); turn++ {
			r.Advance(0, sched.After(1))
			rival := 1 + turn%rivals
			before := *ended
			if r.Advance(rival, func() bool { return *ended > before }) && ahead > 0 && turn%every == 0 {
				r.Advance(rival, sched.After(ahead))
			}
		}
	})
}

func TestSchedulesOfAnAdversaryStarveNobody(t *testing.T) {
	high, snapshot := stmlite.Options{Priority: 9}, stmlite.Options{Form: stmlite.Snapshot}
	victims := map[string]role{
		"get": {high, reads}, "snapshot": {snapshot, reads}, "add": {plain, adds}, "irrevocable": {irrevocable, writes},
	}
	rivals := map[string]role{
		"readers": {plain, reads}, "writers": {plain, adds}, "higher": {stmlite.Options{Priority: 10}, adds},
		"irrevocable": {irrevocable, adds},
		"undone":      {plain, func(w *world, tx *tx) error { w.x.Set(tx, 1); return errBody }},
	}
	onEach(t, func(t *testing.T, w *world) {
		for v, victim := range victims {
			for r, rival := range rivals {
				t.Run(fmt.Sprint(v, "-beside-", r), func(t *testing.T) {
					var ended int
					sched.Explore(t, starvation(w.algorithm, victim, rival, &ended), adversary(300, &ended))
				})
			}
		}
	})
}

// Steps stand in for time. Each snapshot keeps an old value of its own.
//
//atomkit:ignore It runs a rival in the middle of an attempt.
func TestSchedulesOfAWriteBesideManySnapshots(t *testing.T) {
	const snapshots, stepsForEach = 100, 4
	sched.Explore(t, func(r *sched.Run) func() error {
		w, steps := newWorld(stmlite.Locking), 0
		var open func(n int)
		open = func(n int) {
			before := sched.Steps()
			w.set(&w.x, n)
			if steps = sched.Steps() - before; n < snapshots {
				_ = in(w.Engine, stmlite.Snapshot, func(*tx) error { open(n + 1); return nil })
			}
		}
		r.Go(func() { open(0) })
		return func() error {
			if steps > snapshots*stepsForEach {
				return fmt.Errorf("a write beside %d snapshots took %d steps", snapshots, steps)
			}
			return nil
		}
	}, sched.Script(func(*sched.Run) {}))
}
