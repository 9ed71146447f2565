package stmlite_test

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func onEachPairOfForms(t *testing.T, test func(t *testing.T, w *world, a, b stmlite.Form)) {
	t.Helper()
	onEach(t, func(t *testing.T, w *world) {
		for _, a := range forms {
			for _, b := range forms {
				t.Run(fmt.Sprint(a, "-", b), func(t *testing.T) { test(t, newWorld(w.algorithm), a, b) })
			}
		}
	})
}

func TestTheRulesOfNesting(t *testing.T) {
	onEachPairOfForms(t, func(t *testing.T, w *world, outer, inner stmlite.Form) {
		runs, innerRuns := 0, 0
		var innerErr error
		err := in(w.Engine, outer, func(tx *tx) error {
			runs++
			innerErr = in(tx, inner, func(tx *stmlite.Tx) error { innerRuns++; w.x.Set(tx, 1); return nil })
			return nil
		})
		strictness := map[stmlite.Form]int{stmlite.HandOverHand: -1, stmlite.Irrevocable: 1}
		restarts := map[bool]int{true: 1}[strictness[inner] > strictness[outer]]
		assert.Equal(t, []int{1 + restarts, 1, restarts}, []int{runs, innerRuns, int(w.Stats().Restarts)})
		want := []any{nil, nil, 1}
		if inner == stmlite.Snapshot {
			want = []any{nil, stmlite.ErrReadOnly, 0}
		} else if outer == stmlite.Snapshot {
			want = []any{stmlite.ErrReadOnly, nil, 0}
		}
		assert.Equal(t, want, []any{err, innerErr, w.values()[0]})
	})
}

func TestEveryPairOfFormsRunsTogether(t *testing.T) {
	onEachPairOfForms(t, func(t *testing.T, w *world, a, b stmlite.Form) {
		n := testkit.Rounds(300)
		var writes, wrong atomic.Int64
		testkit.Parallel(4, func(id int) {
			form, runs := []stmlite.Form{a, b}[id%2], 0
			for i := range n {
				assert.NoError(t, in(w.Engine, form, func(tx *tx) error {
					x := w.x.Get(tx)
					if runs++; i%8 == 0 {
						runtime.Gosched()
					}
					if x != w.y.Get(tx) {
						wrong.Add(1)
					}
					if form != stmlite.Snapshot {
						w.x.Set(tx, x+1)
						w.y.Set(tx, x+1)
						tx.OnCommit(func() { writes.Add(1) })
					}
					return nil
				}))
			}
			if form == stmlite.Irrevocable || form == stmlite.Snapshot && w.algorithm == stmlite.Locking {
				assert.Equal(t, n, runs, "a body ran again")
			}
		})
		assert.Zero(t, wrong.Load())
		assert.EqualValues(t, writes.Load(), w.values()[0])
	})
}

func TestRetryAndIrrevocable(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		blocks := func(tx *tx) error { w.y.Set(tx, 1); return awaits(&w.x)(tx) }
		require.ErrorIs(t, in(w.Engine, stmlite.Irrevocable, blocks), stmlite.ErrIrrevocableRetry)
		w.do(func(tx *tx) { assert.ErrorIs(t, in(tx, stmlite.Irrevocable, blocks), stmlite.ErrIrrevocableRetry) })
		require.ErrorIs(t, w.Atomically(func(tx *tx) error {
			_ = in(tx, stmlite.Irrevocable, func(*stmlite.Tx) error { return nil })
			return blocks(tx)
		}), stmlite.ErrIrrevocableRetry, "it would run that body twice")
		assert.Zero(t, w.values())
	})
}

func TestIrrevocableMayCallAnotherEngine(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		other := newWorld(w.algorithm)
		require.NoError(t, in(w.Engine, stmlite.Irrevocable, func(tx *tx) error { other.set(&other.x, w.x.Get(tx)+1); return nil }))
		assert.Equal(t, 1, other.values()[0])
	})
}

// Gramoli and Guerraoui's putIfAbsent(x, y), beside putIfAbsent(y, x). Its parts are
// hand over hand, and must take on the form of the whole.
//
//atomkit:ignore It runs a rival in the first attempt only.
func TestPutIfAbsentHasNoWriteSkew(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		var path [2]stmlite.Var[int]
		putIfAbsent := func(put, absent *stmlite.Var[int], between func()) {
			w.do(func(tx *tx) {
				found := false
				_ = in(tx, stmlite.HandOverHand, func(tx *stmlite.Tx) error { found = absent.Get(tx) != 0; return nil })
				between()
				between = func() {}
				_ = in(tx, stmlite.HandOverHand, func(tx *stmlite.Tx) error {
					if path[0].Get(tx)+path[1].Get(tx) == 0 && !found {
						put.Set(tx, 1)
					}
					return nil
				})
			})
		}
		putIfAbsent(&w.x, &w.y, func() { aside(func() { putIfAbsent(&w.y, &w.x, func() {}) }) })
		assert.Equal(t, [3]int{0, 1, 0}, w.values())
	})
}
