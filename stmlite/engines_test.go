//atomkit:ignore These tests count attempts, and run rivals in the middle of a body.

package stmlite_test

import (
	"context"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// These tests are of what one engine promises beyond the others.

// appends puts a digit at the end of x.
func (w *world) appends(ctx context.Context, priority, digit int, then func()) error {
	return stmlite.Run(ctx, w.Engine, stmlite.Options{Priority: priority}, func(tx *tx) error {
		w.x.Set(tx, 10*w.x.Get(tx)+digit)
		then()
		then = func() {}
		return nil
	})
}

func TestLockingRevokesTheLockOfABlockedOwnerOfLowerRank(t *testing.T) {
	w := newWorld(stmlite.Locking)
	require.NoError(t, w.appends(t.Context(), 0, 1, func() {
		aside(func() { assert.NoError(t, w.appends(t.Context(), 1, 2, func() {})) })
	}))
	assert.Equal(t, stmlite.Stats{Commits: 2, Revoked: 1}, w.Stats())
	assert.Equal(t, 21, w.values()[0])
}

func TestLockingNeverShowsARevokedOwnerTheValueBeforeItsWrite(t *testing.T) {
	w, runs := newWorld(stmlite.Locking), 0
	w.do(func(tx *tx) {
		w.x.Set(tx, w.x.Get(tx)+w.y.Get(tx)+w.z.Get(tx)+1) // Three reads leave room in the log for a shortcut.
		if runs++; runs == 1 {
			aside(func() { // It takes the lock, and leaves x as it was.
				assert.Same(t, errBody, stmlite.Run(t.Context(), w.Engine, stmlite.Options{Priority: 1},
					func(tx *stmlite.Tx) error { w.x.Set(tx, 5); return errBody }))
			})
		}
		assert.Equal(t, 1, w.x.Get(tx))
	})
	assert.Equal(t, 2, runs)
}

func TestLockingWaitsForAHigherPriorityAndForAnOlderEqual(t *testing.T) {
	for _, priority := range []int{-1, 0} {
		w := newWorld(stmlite.Locking)
		ctx, cancel := context.WithCancel(t.Context())
		require.NoError(t, w.appends(t.Context(), 0, 1, func() {
			aside(func() { w.set(&w.y, 1) }) // Time passes.
			wait := start(func() error { return w.appends(ctx, priority, 2, func() {}) })
			testkit.AwaitIn("shared.Nap", 1)
			cancel()
			assert.ErrorIs(t, wait(), context.Canceled)
		}))
		assert.Equal(t, stmlite.Stats{Commits: 2, Errors: 1}, w.Stats())
	}
}

// runsWith returns how often a body that reads x, y and z runs, if change commits
// between its reads of y and z.
func (w *world) runsWith(form stmlite.Form, change func(*tx)) (runs int) {
	var first [2]stmlite.Var[int]
	_ = in(w.Engine, form, func(tx *tx) error {
		w.x.Get(tx)
		first[0].Get(tx)
		w.y.Get(tx)
		if runs++; runs == 1 {
			aside(func() { w.do(change) })
		}
		first[1].Set(tx, w.z.Get(tx))
		return nil
	})
	return runs
}

func TestWhichChangesRestartATransaction(t *testing.T) {
	for _, a := range algorithms[:2] {
		w := newWorld(a)
		assert.Equal(t, 1, w.runsWith(stmlite.Opaque, func(tx *tx) { w.z.Set(tx, 1) }), "it extends its time")
		assert.Equal(t, 2, w.runsWith(stmlite.Opaque, func(tx *tx) { w.x.Set(tx, 1) }))
	}
	w := newWorld(stmlite.Locking)
	assert.Equal(t, 1, w.runsWith(stmlite.HandOverHand, func(tx *tx) { w.x.Set(tx, 1); w.z.Set(tx, 1) }))
	assert.Equal(t, 2, w.runsWith(stmlite.HandOverHand, func(tx *tx) { w.y.Set(tx, 1) }))
}

func TestLockingReusesAnOldVersionOnlyWhenNoSnapshotNeedsIt(t *testing.T) {
	w := newWorld(stmlite.Locking)
	beside := func(then func()) {
		require.NoError(t, in(w.Engine, stmlite.Snapshot, func(tx *tx) error {
			before := w.x.Get(tx)
			aside(then)
			assert.Equal(t, before, w.x.Get(tx))
			return nil
		}))
	}
	increment := func() { w.do(func(tx *tx) { w.x.Set(tx, w.x.Get(tx)+1) }) }
	for range 3 {
		beside(func() { increment(); beside(increment); increment() })
	}
	assert.Equal(t, 9, w.values()[0])
}

func TestLockingKeepsJustTheVersionsThatSnapshotsNeed(t *testing.T) {
	w := newWorld(stmlite.Locking)
	var v stmlite.Var[*[64]byte]
	var values []weak.Pointer[[64]byte]
	write := func() {
		p := &[64]byte{byte(len(values))}
		values = append(values, weak.Make(p))
		w.do(func(tx *tx) { v.Set(tx, p) })
	}
	var open func(depth int)
	open = func(depth int) {
		for range 10 {
			write()
		}
		if depth == 3 {
			assert.Equal(t, 4, testkit.Alive(values))
			return
		}
		_ = in(w.Engine, stmlite.Snapshot, func(tx *tx) error {
			aside(func() { open(depth + 1) })
			assert.EqualValues(t, 10*depth+9, v.Get(tx)[0])
			return nil
		})
		write()
		assert.Equal(t, 1+depth, testkit.Alive(values))
	}
	open(0)
	assert.Zero(t, w.Stats().Conflicts)
	runtime.KeepAlive(&v)
}

func TestLockFreeIsNotStoppedByAStalledClaimant(t *testing.T) {
	w, runs := newWorld(stmlite.LockFree), 0
	w.do(func(tx *tx) {
		w.y.Set(tx, w.x.Get(tx))
		if runs++; runs <= 8 { // From the fifth run on, it has a claim.
			aside(func() { w.set(&w.x, runs) })
		}
	})
	assert.Equal(t, [3]int{8, 8, 0}, w.values())
}

func TestTwoMonitorsDoNotInterfere(t *testing.T) {
	for _, a := range algorithms[2:] {
		w, other := newWorld(a), newWorld(a)
		w.do(func(tx *tx) {
			w.x.Set(tx, 1)
			aside(func() { other.set(&other.x, 1) })
		})
		assert.Equal(t, stmlite.Stats{Commits: 1}, w.Stats())
	}
}

// The Var was last written through the same log, so its version needs no check. It needs the lock all the same.
func TestOnLockingAnIrrevocableReadLocksWhatWasJustWritten(t *testing.T) {
	w := newWorld(stmlite.Locking)
	w.set(&w.x, w.values()[0]+1)
	require.NoError(t, in(w.Engine, stmlite.Irrevocable, func(tx *tx) error {
		w.x.Get(tx)
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		aside(func() { assert.ErrorIs(t, w.appends(ctx, 0, 2, func() {}), context.Canceled) })
		return nil
	}))
}
