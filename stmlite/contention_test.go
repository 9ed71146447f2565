package stmlite_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func TestNoAttemptSeesAHalfDoneCommit(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		testkit.OnOneAndManyThreads(t, func(t *testing.T) {
			cells, record := make([]stmlite.Var[int], 1000), stmlite.NewVar(testkit.NewRecord(0))
			var wrong atomic.Int64
			n := testkit.Rounds(100)
			testkit.Parallel(4, func(id int) {
				for range n {
					assert.NoError(t, in(w.Engine, []stmlite.Form{0, 0, 0, stmlite.Snapshot}[id], func(tx *tx) error {
						r, sum := record.Get(tx), 0
						for i := range cells {
							if sum += cells[i].Get(tx); id < 2 {
								cells[i].Set(tx, r.N+1)
							}
						}
						if !r.Whole() || sum != 1000*r.N {
							wrong.Add(1)
						}
						if id < 2 {
							record.Set(tx, testkit.NewRecord(r.N+1))
						}
						return nil
					}))
				}
			})
			assert.Zero(t, wrong.Load())
			w.do(func(tx *tx) { assert.Equal(t, 2*n, record.Get(tx).N) })
		})
	})
}

// The scan yields as it goes, so that the writers interfere on any number of threads.
func TestALongTransactionCommitsUnderConstantWrites(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for name, rivals := range map[string]stmlite.Options{
			"equal": {}, "higher": {Priority: 9}, "irrevocable": {Form: stmlite.Irrevocable},
		} {
			t.Run(name, func(t *testing.T) {
				cells := make([]stmlite.Var[int], testkit.Rounds(100_000))
				var stop atomic.Bool
				testkit.Parallel(3, func(id int) {
					for ; id > 0 && !stop.Load(); runtime.Gosched() {
						_ = stmlite.Run(t.Context(), w.Engine, rivals, func(tx *tx) error {
							cells[0].Set(tx, cells[0].Get(tx)+1)
							return nil
						})
					}
					if id > 0 {
						return
					}
					w.do(func(tx *tx) {
						for i := range cells {
							if cells[i].Get(tx); i%5000 == 0 {
								runtime.Gosched()
							}
						}
						cells[1].Set(tx, 1)
					})
					stop.Store(true)
				})
				w.do(func(tx *tx) { assert.Equal(t, 1, cells[1].Get(tx)) })
			})
		}
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAStalledReaderStopsNoWriter(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		first := true
		w.do(func(tx *tx) {
			if w.x.Get(tx); first {
				first = false
				aside(func() { w.set(&w.x, 1); w.set(&w.x, 2); w.set(&w.x, 3) })
			}
		})
		assert.Equal(t, 3, w.values()[0])
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestDisjointWritersBothCommit(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		if w.algorithm == stmlite.LowContentionMonitor {
			t.Skip("it has one writer at a time")
		}
		// Several pairs of Vars, for two can share a bit of the monitor's maps.
		vars, clean := make([]stmlite.Var[int], 10), 0
		for i := 0; i < len(vars); i += 2 {
			runs := 0
			w.do(func(tx *tx) {
				vars[i].Set(tx, vars[i].Get(tx)+1)
				if runs++; runs == 1 {
					aside(func() { w.set(&vars[i+1], 1) })
				}
			})
			clean += 2 - runs
		}
		assert.GreaterOrEqual(t, clean, 3)
	})
}
