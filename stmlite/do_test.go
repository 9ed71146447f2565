package stmlite_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// The first attempt returns 7, and then fails to commit. The one that counts finds nothing.
//
//atomkit:ignore It runs a rival in the middle of an attempt.
func TestDoReturnsTheResultOfTheRunThatCounted(t *testing.T) {
	for _, a := range algorithms[:2] { // On a monitor, the rival would wait for the writer.
		w, runs := newWorld(a), 0
		w.set(&w.x, 7)
		got, err := stmlite.Do(w.Engine, func(tx *tx) (int, error) {
			x := w.x.Get(tx)
			w.y.Set(tx, 1)
			if runs++; runs == 1 {
				aside(func() { w.set(&w.x, 0) })
			}
			return x, nil
		})
		require.NoError(t, err)
		assert.Equal(t, []int{0, 2}, []int{got, runs})
	}
}

func TestDoReturnsZeroWithAnError(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for want, fn := range map[error]func(*tx) (int, error){
			errBody:                func(tx *tx) (int, error) { w.x.Set(tx, 1); return 1, errBody },
			stmlite.ErrNothingRead: func(tx *tx) (n int, _ error) { defer func() { _ = recover(); n = 1 }(); tx.Retry(); return },
		} {
			got, err := stmlite.Do(w.Engine, fn)
			require.ErrorIs(t, err, want)
			assert.Zero(t, got)
		}
		assert.Zero(t, w.values())
	})
}

func TestDoJoinsATx(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		add := func(s stmlite.Scope, err error) (int, error) {
			return stmlite.Do(s, func(tx *tx) (int, error) { w.x.Set(tx, w.x.Get(tx)+1); return w.x.Get(tx), err })
		}
		assert.Equal(t, [3]int{1, 0, 2}, testkit.Must(stmlite.Do(w.Engine, func(tx *tx) (got [3]int, _ error) {
			for i, err := range []error{nil, errBody, nil} {
				got[i], _ = add(tx, err)
			}
			return got, nil
		})))
		require.ErrorIs(t, in(w.Engine, stmlite.Snapshot, func(tx *tx) error { _, err := add(tx, nil); return err }), stmlite.ErrReadOnly)
		assert.Equal(t, [3]int{2, 0, 0}, w.values())
	})
}

func TestDoAllocatesNoMoreThanRun(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		offset := 1 // The closures capture, so they would be allocated if they escaped.
		read := func(s stmlite.Scope) ([4]int, error) {
			return stmlite.Do(s, func(tx *tx) ([4]int, error) { return [4]int{w.x.Get(tx) + offset}, nil })
		}
		assert.Zero(t, testing.AllocsPerRun(50, func() { _, _ = read(w.Engine) }))
		assert.Zero(t, testing.AllocsPerRun(50, func() { _, _ = stmlite.Do(w.Engine, func(tx *tx) ([4]int, error) { return read(tx) }) }))
	})
}
