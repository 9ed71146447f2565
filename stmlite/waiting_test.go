package stmlite_test

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func awaits(v *stmlite.Var[int]) body {
	return func(tx *tx) error { tx.Await(v.Get(tx) != 0); return nil }
}

//atomkit:ignore It counts the runs.
func TestASleeperRunsAgainOnlyAfterAWriteToWhatItRead(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		const sleepers = 100 // More than the pool has Txs.
		var runs atomic.Int64
		var all []func() error
		for range sleepers {
			all = append(all, start(func() error {
				return w.Atomically(func(tx *tx) error { runs.Add(1); return awaits(&w.x)(tx) })
			}))
		}
		testkit.AwaitParked(sleepers)
		w.do(func(tx *tx) { w.y.Set(tx, 1+w.x.Get(tx)) })
		_ = w.Atomically(func(tx *tx) error { w.x.Set(tx, 1); return errBody })
		testkit.AwaitParked(sleepers)
		assert.EqualValues(t, []int64{sleepers, sleepers}, []int64{runs.Load(), int64(w.Stats().Waits)})
		w.set(&w.x, 1)
		for _, wait := range all {
			assert.NoError(t, wait())
		}
	})
}

func TestAWriteToAnythingReadWakes(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, form := range forms[:3] {
			w.set(&w.x, 0)
			wait := start(func() error {
				return in(w.Engine, form, func(tx *tx) error { return tx.OrElse(awaits(&w.x), awaits(&w.y), awaits(&w.z)) })
			})
			testkit.AwaitParked(1)
			w.set(&w.x, 1) // The left one's, and one that hand over hand has dropped.
			assert.NoError(t, wait())
		}
	})
}

func TestRetryWithNothingRead(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		assert.ErrorIs(t, w.Atomically(func(tx *tx) error { return tx.OrElse() }), stmlite.ErrNothingRead)
		assert.ErrorIs(t, w.Atomically(func(tx *tx) error { w.x.Set(tx, 0); return awaits(&w.x)(tx) }), stmlite.ErrNothingRead)
	})
}

func TestAContextEndsAWait(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		cancelled := func(run func(context.Context) error) error {
			ctx, cancel := context.WithCancel(t.Context())
			wait := start(func() error { return run(ctx) })
			testkit.AwaitParked(1)
			cancel()
			return wait()
		}
		blocks := func(tx *tx) error { w.y.Set(tx, 1); return awaits(&w.x)(tx) }
		require.ErrorIs(t, cancelled(func(ctx context.Context) error {
			return stmlite.Run(ctx, w.Engine, stmlite.Options{}, blocks)
		}), context.Canceled)

		require.NoError(t, cancelled(func(ctx context.Context) error {
			return w.Atomically(func(tx *tx) error {
				assert.ErrorIs(t, stmlite.Run(ctx, tx, stmlite.Options{}, blocks), context.Canceled)
				w.z.Set(tx, 1)
				return nil
			})
		}))
		assert.Equal(t, [3]int{0, 0, 1}, w.values())

		require.NoError(t, in(w.Engine, stmlite.Irrevocable, func(*tx) error {
			assert.ErrorIs(t, cancelled(func(ctx context.Context) error {
				return stmlite.Run(ctx, w.Engine, stmlite.Options{Form: stmlite.Irrevocable}, blocks)
			}), context.Canceled)
			return nil
		}))
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAContextEndsAWaitForAVarThatNeverRests(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		ctx, cancel := context.WithCancel(t.Context())
		const patience = 50 // More waits than it takes to start watching.
		runs := 0
		assert.ErrorIs(t, stmlite.Run(ctx, w.Engine, stmlite.Options{}, func(tx *tx) error {
			w.x.Get(tx)
			if runs++; runs >= patience {
				cancel()
			}
			aside(func() { w.set(&w.x, runs) })
			tx.Await(runs > patience)
			return nil
		}), context.Canceled)
	})
}

func TestATokenGoesRoundARing(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		testkit.OnOneAndManyThreads(t, func(t *testing.T) {
			const n = 5
			laps := testkit.Rounds(1000)
			w.set(&w.x, 0)
			testkit.Parallel(n, func(id int) {
				for range laps {
					w.do(func(tx *tx) { tx.Await(w.x.Get(tx)%n == id); w.x.Set(tx, w.x.Get(tx)+1) })
				}
			})
			assert.Equal(t, n*laps, w.values()[0])
		})
	})
}
