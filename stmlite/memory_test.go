package stmlite_test

import (
	"context"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// heapGrowth returns how many more bytes are reachable after fn than before it.
func heapGrowth(fn func()) int {
	before := testkit.LiveBytes()
	fn()
	return testkit.LiveBytes() - before
}

// allocated returns how many bytes fn allocates.
func allocated(fn func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	fn()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

// Each sleeper shares one Var with the next, and leaves after the next has parked.
func TestOverlappingWaitsLeaveNothingBehind(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		synctest.Test(t, func(t *testing.T) {
			vars, stop := []*stmlite.Var[int]{&w.x, &w.y, &w.z}, func() {}
			growth := heapGrowth(func() {
				for n := range 1500 {
					ctx, cancel := context.WithCancel(context.Background())
					wait := start(func() error {
						return stmlite.Run(ctx, w.Engine, stmlite.Options{}, func(tx *tx) error {
							return tx.OrElse(awaits(vars[n%3]), awaits(vars[(n+1)%3]))
						})
					})
					synctest.Wait()
					stop()
					stop = func() { cancel(); assert.ErrorIs(t, wait(), context.Canceled) }
				}
			})
			stop()
			assert.Less(t, growth, 128<<10)
		})
	})
}

func TestAnIdleEngineKeepsNoLargeLog(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		vars, big := make([]stmlite.Var[int], 20_000), new(stmlite.Var[[1 << 18]byte])
		each := func(use func(*stmlite.Var[int], *tx)) body {
			return func(tx *tx) error {
				for i := range vars {
					use(&vars[i], tx)
				}
				return errBody
			}
		}
		for name, fn := range map[string]body{
			"reads":         each(func(v *stmlite.Var[int], tx *tx) { v.Get(tx) }),
			"writes":        each(func(v *stmlite.Var[int], tx *tx) { v.Set(tx, 1) }),
			"a large value": func(tx *tx) error { big.Set(tx, [1 << 18]byte{}); return errBody },
			"undone writes": each(func(v *stmlite.Var[int], outer *tx) {
				_ = in(outer, stmlite.Opaque, func(tx *tx) error { v.Set(tx, 1); return errBody })
			}),
		} {
			for _, form := range []stmlite.Form{stmlite.Opaque, stmlite.Irrevocable} {
				assert.Less(t, heapGrowth(func() { aside(func() { _ = in(w.Engine, form, fn) }) }), 48<<10, name)
			}
		}
		runtime.KeepAlive([]any{w, vars, big})
	})
}

func TestALogGrowsWithDistinctVars(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		vars, n := make([]stmlite.Var[int], 100), testkit.Rounds(400_000)
		for _, form := range forms {
			assert.Less(t, allocated(func() {
				require.NoError(t, in(w.Engine, form, func(tx *tx) error {
					for i := range n {
						vars[i%len(vars)].Get(tx)
					}
					return nil
				}))
			}), 256<<10, "reads in form %d", form)
		}
		assert.Less(t, allocated(func() {
			w.do(func(tx *tx) {
				for i := range n / 10 {
					v := &vars[i%len(vars)]
					_ = in(tx, stmlite.Opaque, func(tx *stmlite.Tx) error { v.Set(tx, v.Get(tx)+1); return nil })
				}
			})
		}), 256<<10, "writes in joined calls")
		w.do(func(tx *tx) {
			for i := range vars {
				require.Equal(t, n/10/len(vars), vars[i].Get(tx))
			}
		})
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAReadCountsAfterTheLogHasDroppedRepeats(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		runs := 0
		w.do(func(tx *tx) {
			x := w.x.Get(tx)
			for range 20_000 {
				w.y.Get(tx)
			}
			if runs++; runs == 1 {
				aside(func() { w.set(&w.x, 1) })
			}
			w.z.Set(tx, x)
		})
		assert.Equal(t, [3]int{1, 0, 1}, w.values())
	})
}

func TestAScopeIsUndoneAfterItsWritesWereMerged(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		count := func(outer *tx, v *stmlite.Var[int]) {
			for range 500 {
				_ = in(outer, stmlite.Opaque, func(tx *tx) error { v.Set(tx, v.Get(tx)+1); return nil })
			}
		}
		w.do(func(tx *tx) {
			count(tx, &w.x)
			_ = in(tx, stmlite.Opaque, func(tx *stmlite.Tx) error { count(tx, &w.x); count(tx, &w.y); return errBody })
			count(tx, &w.z)
		})
		_ = w.Atomically(func(tx *tx) error { count(tx, &w.z); return errBody })
		assert.Equal(t, [3]int{500, 0, 500}, w.values())
	})
}

func TestAllocationsDoNotDependOnReads(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, reads := range []int{40, 64, 300} {
			vars := make([]stmlite.Var[int], reads)
			read := func(tx *tx) {
				for i := range vars {
					vars[i].Get(tx)
				}
			}
			assert.Equal(t, map[bool]float64{true: 1}[w.algorithm == stmlite.LockFree], testing.AllocsPerRun(50, func() {
				w.do(func(tx *tx) { read(tx); w.x.Set(tx, 1); w.y.Set(tx, 1) })
			}), "%d reads", reads)
			for _, form := range forms[:3] {
				assert.Zero(t, testing.AllocsPerRun(50, func() {
					_ = in(w.Engine, form, func(tx *tx) error { read(tx); return nil })
				}), "form %d", form)
			}
		}
	})
}
