//go:build atomkit_check

//atomkit:ignore These tests break the rules, to see the checks work.

package stmlite_test

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

func TestCheckedABodyRunsTwiceAndCountsOnce(t *testing.T) {
	for _, form := range forms {
		onEach(t, func(t *testing.T, w *world) {
			runs, joinedRuns, hooks, writes := 0, 0, 0, 0
			require.NoError(t, in(w.Engine, form, func(outer *tx) error {
				runs++
				outer.OnCommit(func() { hooks++ })
				return in(outer, form, func(tx *tx) error {
					if joinedRuns++; form != stmlite.Snapshot {
						writes = 1
						w.x.Set(tx, w.x.Get(tx)+1)
					}
					return nil
				})
			}))
			want := map[bool]int{false: 2, true: 1}[form == stmlite.Irrevocable]
			assert.Equal(t, stmlite.Stats{Commits: 1}, w.Stats())
			assert.Equal(t, []int{want, want, 1, writes}, []int{runs, joinedRuns, hooks, w.values()[0]}, "form %d", form)
		})
	}
}

func TestCheckedAJoinedIrrevocableBodyRunsOnce(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		runs := 0
		require.NoError(t, w.Atomically(func(outer *tx) error {
			return in(outer, stmlite.Irrevocable, func(*tx) error { runs++; return nil })
		}))
		assert.Equal(t, 1, runs)
	})
}

func TestCheckedAResultThatKeepsChangingPanics(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		n, list := 0, []int{}
		for _, result := range []func() (any, error){
			func() (any, error) { n++; return n, nil },
			func() (any, error) { n++; return &struct{ odd bool }{n%2 == 1}, nil },
			func() (any, error) { n++; return nil, fmt.Errorf("run %d", n) },
			func() (any, error) { list = append(list, 1); return list, nil },
		} {
			testkit.Misuse(t, "stmlite: runs of a function on one state keep giving different results (result.", func() {
				_, _ = stmlite.Do(w.Engine, func(tx *tx) (any, error) { w.x.Set(tx, 1); return result() })
			})
		}
		assert.Zero(t, w.values())
	})
}

func TestCheckedCorrectResultsPass(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		set, n, other := stmlite.NewVar(map[int]bool{1: true, 2: true, 3: true, 4: true}), 0, testkit.Must(largevar.NewWeak(0, 0))
		for range 20 {
			ctx, cancel := context.WithCancel(t.Context())
			for _, fn := range []func(*tx) (any, error){
				func(*tx) (any, error) { return testkit.NewFresh(1), nil },
				func(*tx) (any, error) { return nil, testkit.NewFresh(1).Err },
				func(*tx) (any, error) { return time.Now(), nil },
				func(*tx) (any, error) { n++; return n, errBody }, // Do drops that result.
				func(tx *tx) (any, error) { return slices.Collect(maps.Keys(set.Get(tx))), nil },
				func(tx *tx) (any, error) { s := collections.NewSkipSet[int](); s.Add(tx, 1); return s, nil },
				func(*tx) (any, error) { defer cancel(); return nil, ctx.Err() }, // As if it ended between two runs.
				func(*tx) (any, error) { aside(func() { other.Store(other.Load() + 1) }); return other.Load(), nil },
			} {
				assert.NotPanics(t, func() { _, _ = stmlite.Do(w.Engine, fn) })
			}
			cancel()
		}
	})
}

// A rival commits after each of the first runs has read, and each run returns what it has read.
func TestCheckedRunsAreComparedOnOneStateOnly(t *testing.T) {
	for _, form := range forms[:3] {
		for _, a := range algorithms[:2] { // On a monitor, the rival would come to wait for the body.
			w, runs := newWorld(a), 0
			most := map[bool]int{false: 3, true: 20}[a == stmlite.Locking && form != stmlite.Opaque] // Neither has to run again.
			assert.NotPanics(t, func() {
				_ = in(w.Engine, form, func(tx *tx) (err error) {
					defer func() { _, err = recover(), fmt.Errorf("%w", err) }()
					x := w.x.Get(tx)
					w.y.Get(tx)
					w.z.Get(tx)
					if runs++; runs <= most {
						aside(func() { w.set(&w.x, runs) })
					}
					return fmt.Errorf("%d", x)
				})
			}, "%v, form %d", a, form)
		}
	}
}

func TestCheckedContentionAndRetryPass(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		const goroutines, n = 4, 200
		testkit.Parallel(goroutines, func(id int) {
			for i := range n {
				turn := testkit.Must(stmlite.Do(w.Engine, func(tx *tx) (testkit.Fresh, error) {
					x := w.x.Get(tx)
					runtime.Gosched()
					tx.Await(x%goroutines == id)
					w.x.Set(tx, x+1)
					return testkit.NewFresh(x), nil
				}))
				assert.Equal(t, i*goroutines+id, *turn.N)
				testkit.Must(stmlite.Do(w.Engine, func(tx *tx) (int, error) { w.y.Set(tx, w.y.Get(tx)+1); return w.y.Get(tx), nil }))
			}
		})
		assert.Equal(t, [3]int{goroutines * n, goroutines * n, 0}, w.values())
	})
}

func TestCheckedATransactionInsideABodyPanicsAtOnce(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		synctest.Test(t, func(t *testing.T) {
			began, other := time.Now(), newWorld(w.algorithm)
			m, q := collections.NewMap[int, int](), collections.NewQueue[int](1)
			m.Put(w.Engine, 1, 1)
			m.Get(w.Engine, 1)
			for _, form := range forms {
				inner := []func(){func() { w.set(&w.y, 1) }, func() { m.Get(w.Engine, 1) }, func() { _, _ = q.Take(t.Context(), w.Engine) }}
				if form != stmlite.Irrevocable {
					inner = append(inner, func() { other.set(&other.x, 1) })
				}
				for _, call := range inner {
					testkit.Misuse(t, "stmlite: a transaction was started inside a body", func() {
						testkit.Deep(300, func() { _ = in(w.Engine, form, func(*tx) error { testkit.Deep(300, call); return nil }) })
					})
				}
			}
			assert.Equal(t, []any{time.Duration(0), [3]int{}, [3]int{}}, []any{time.Since(began), w.values(), other.values()})
		})
	})
}

func TestCheckedCallsThatAreNotInsideABodyPass(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		other := newWorld(w.algorithm)
		w.do(func(tx *tx) { tx.OnCommit(func() { w.set(&w.x, 1) }) })
		require.NoError(t, in(other.Engine, stmlite.Irrevocable, func(*tx) error { w.set(&w.y, 1); return nil }))
		testkit.Goexit(t, func() {
			defer w.set(&w.z, 1)
			w.do(func(*tx) { runtime.Goexit() })
		})
		assert.Equal(t, [3]int{1, 1, 1}, w.values())
	})
}
