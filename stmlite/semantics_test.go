package stmlite_test

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// A random tree of nested scopes, over enough Vars that the write log gets its index.
//
//atomkit:ignore It keeps its model beside the body, on one goroutine.
func TestNestedScopesMatchTheirModel(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		rapid.Check(t, func(t *rapid.T) {
			vars, model := make([]stmlite.Var[string], 40), make([]string, 40)
			var hooks, wantHooks []int
			var scope func(depth int, s stmlite.Scope)
			scope = func(depth int, s stmlite.Scope) {
				saved, savedHooks, end := slices.Clone(model), len(wantHooks), rapid.IntRange(0, 5).Draw(t, "end")
				fn := func(tx *tx) error {
					for range rapid.IntRange(0, 4).Draw(t, "steps") {
						for _, i := range rapid.SliceOfN(rapid.IntRange(0, 39), 0, 20).Draw(t, "writes") {
							model[i] = rapid.StringN(1, 1, -1).Draw(t, "value")
							vars[i].Set(tx, model[i])
						}
						n := len(wantHooks)
						wantHooks = append(wantHooks, n)
						tx.OnCommit(func() { hooks = append(hooks, n) })
						if depth < 3 {
							scope(depth+1, tx)
						}
						for i := range vars {
							require.Equal(t, model[i], vars[i].Get(tx))
						}
					}
					if end == 4 {
						panic(errBody)
					}
					tx.Await(end != 5 || depth == 0)
					return map[bool]error{true: errBody}[end >= 3]
				}
				var err error
				if p := testkit.Recovered(func() {
					if outer, ok := s.(*tx); ok && end == 5 {
						err = outer.OrElse(fn, func(*tx) error { return errBody })
					} else {
						err = in(s, stmlite.Opaque, fn)
					}
				}); p != nil && p != any(errBody) {
					panic(p)
				}
				if require.Equal(t, end == 3 || end == 5, err != nil); end >= 3 {
					model, wantHooks = saved, wantHooks[:savedHooks]
				}
			}
			for range 3 {
				scope(0, w.Engine)
			}
			require.True(t, slices.Equal(wantHooks, hooks))
			w.do(func(tx *tx) {
				for i := range vars {
					require.Equal(t, model[i], vars[i].Get(tx))
				}
			})
		})
	})
}

func TestABodyThatDoesNotEndWellChangesNothing(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, form := range []stmlite.Form{stmlite.Opaque, stmlite.HandOverHand, stmlite.Irrevocable} {
			run := func(end func() error) error {
				return in(w.Engine, form, func(tx *tx) error {
					w.x.Set(tx, 1)
					tx.OnCommit(func() { t.Error("a hook ran") })
					return end()
				})
			}
			assert.Same(t, errBody, run(func() error { return errBody }))
			assert.PanicsWithValue(t, "boom", func() { _ = run(func() error { panic("boom") }) })
			testkit.Goexit(t, func() { _ = run(func() error { runtime.Goexit(); return nil }) })
		}
		w.do(func(tx *tx) { w.y.Set(tx, w.x.Get(tx)+5) })
		assert.Equal(t, stmlite.Stats{Commits: 1, Errors: 9}, w.Stats())
		assert.Equal(t, [3]int{0, 5, 0}, w.values())
	})
}

func TestOnlyTheLastOfNestedWritesIsCommitted(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		w.do(func(tx *tx) {
			w.x.Set(tx, 1)
			w.y.Set(tx, 9)
			assert.NoError(t, in(tx, stmlite.Opaque, func(tx *stmlite.Tx) error { w.z.Set(tx, 3); w.y.Set(tx, 2); return nil }))
		})
		assert.Equal(t, [3]int{1, 2, 3}, w.values())
	})
}

func TestOrElseUndoesOnlyTheAlternative(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		require.NoError(t, w.Atomically(func(tx *tx) error {
			w.x.Set(tx, 1)
			return tx.OrElse(
				func(tx *stmlite.Tx) error { w.x.Set(tx, 2); tx.Retry(); return nil },
				func(tx *stmlite.Tx) error { w.z.Set(tx, 3); return nil })
		}))
		assert.Equal(t, [3]int{1, 0, 3}, w.values())
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestABodyThatRecoversItsAbortCannotCommit(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		runs, hooks := 0, 0
		w.do(func(tx *tx) {
			defer func() { _ = recover() }()
			tx.OnCommit(func() { hooks++ })
			x := w.x.Get(tx)
			if runs++; runs == 1 {
				aside(func() { w.do(func(tx *stmlite.Tx) { w.x.Set(tx, 1); w.y.Set(tx, 1) }) })
			}
			w.z.Set(tx, 10+x+w.y.Get(tx))
		})
		assert.Equal(t, []any{2, 1, [3]int{1, 1, 12}}, []any{runs, hooks, w.values()})
		assert.EqualValues(t, 1, w.Stats().Conflicts+w.Stats().Revoked)

		assert.ErrorIs(t, w.Atomically(func(tx *tx) error {
			w.x.Set(tx, 9)
			testkit.Recovered(tx.Retry)
			assert.Panics(t, func() { w.y.Get(tx) }, "it went on")
			return nil
		}), stmlite.ErrNothingRead)
		assert.Equal(t, 1, w.values()[0])
	})
}

func TestAHookThatPanicsLeavesTheCommit(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		assert.PanicsWithValue(t, "boom", func() {
			w.do(func(tx *tx) {
				w.x.Set(tx, 1)
				tx.OnCommit(func() { panic("boom") })
				tx.OnCommit(func() { w.set(&w.y, 2) })
			})
		})
		assert.Equal(t, [3]int{1, 2, 0}, w.values())
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestMisuse(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		var kept *tx
		w.do(func(tx *tx) { kept = tx; w.x.Get(tx) })
		for _, idle := range []*tx{kept, nil, new(tx)} {
			for _, use := range []func(){
				func() { w.x.Get(idle) }, func() { w.y.Set(idle, 1) }, idle.Retry, func() { idle.Await(true) },
				func() { idle.OnCommit(func() {}) }, func() { _ = idle.OrElse() }, func() { _ = in(idle, 0, nil) },
			} {
				testkit.Misuse(t, "stmlite: use of a Tx outside", use)
			}
		}
		testkit.Misuse(t, "stmlite: use of a Var that belongs", func() { newWorld(w.algorithm).set(&w.x, 1) })
		testkit.Misuse(t, "stmlite: Init", func() { w.x.Init(1) })
		testkit.Misuse(t, "stmlite: unknown Form", func() { _ = in(w.Engine, 4, nil) })
		testkit.Misuse(t, "stmlite: a Scope", func() { _ = in(nil, 0, nil) })
		assert.Zero(t, w.values())
	})
	testkit.Misuse(t, "stmlite: unknown Algorithm(4)", func() { stmlite.New(4) })
	testkit.Misuse(t, "stmlite: use of an Engine", func() { _ = new(stmlite.Engine).Atomically(nil) })
}

//atomkit:ignore It tracks the values of every attempt.
func TestReplacedValuesAreCollected(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		var values []weak.Pointer[[64]byte]
		fresh := func() *[64]byte {
			p := new([64]byte)
			values = append(values, weak.Make(p))
			return p
		}
		v := stmlite.NewVar(fresh())
		for range 10 {
			w.do(func(tx *tx) { v.Set(tx, fresh()); w.x.Set(tx, 1) })
			_ = w.Atomically(func(tx *tx) error { v.Set(tx, fresh()); return errBody })
			w.do(func(tx *tx) { w.y.Get(tx); w.z.Get(tx); v.Set(tx, fresh()) })
			testkit.Recovered(func() { w.do(func(tx *tx) { v.Set(tx, fresh()); panic(errBody) }) })
			testkit.Goexit(t, func() {
				w.do(func(tx *tx) { defer tx.Retry(); w.y.Get(tx); v.Set(tx, fresh()); runtime.Goexit() })
			})
		}
		assert.Equal(t, 1, testkit.Alive(values))
		runtime.KeepAlive(v)
	})
}

func TestATransactionOverManyVars(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		vars, sum := make([]stmlite.Var[int], testkit.Rounds(200_000)), 0
		w.do(func(tx *tx) {
			for i := range vars {
				vars[i].Set(tx, vars[i].Get(tx)+1)
				vars[i/2].Set(tx, vars[i/2].Get(tx)+1)
			}
		})
		for range 300 { // Long enough for the log to let its buffers go.
			w.set(&w.x, 1)
		}
		w.do(func(tx *tx) {
			sum = 0
			for i := range vars {
				sum += vars[i].Get(tx)
			}
		})
		assert.Equal(t, 2*len(vars), sum)
	})
}

func TestAllocations(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		r := stmlite.NewVar(testkit.NewRecord(1))
		assert.Zero(t, testing.AllocsPerRun(200, func() {
			_ = in(w.Engine, stmlite.Opaque, func(tx *tx) error { w.x.Get(tx); r.Get(tx); return nil })
		}))
		assert.Equal(t, map[bool]float64{true: 2}[w.algorithm == stmlite.LockFree], testing.AllocsPerRun(200, func() {
			w.do(func(tx *tx) { w.x.Set(tx, w.x.Get(tx)+1); r.Set(tx, r.Get(tx)) })
		}))
		assert.Equal(t, map[bool]float64{true: 1}[w.algorithm == stmlite.LockFree], testing.AllocsPerRun(200, func() {
			w.do(func(tx *tx) { w.x.Set(tx, w.x.Get(tx)-1); w.y.Set(tx, w.y.Get(tx)+1) })
		}))
		assert.Zero(t, testing.AllocsPerRun(200, func() {
			_ = w.Atomically(func(tx *tx) error { w.x.Set(tx, 1); return errBody })
		}))
	})
}
