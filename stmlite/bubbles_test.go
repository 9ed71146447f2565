package stmlite_test

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// holds adds 1 to v in an Irrevocable body that takes so long.
func holds(e *stmlite.Engine, v *stmlite.Var[int], d time.Duration) func() error {
	return func() error {
		return in(e, stmlite.Irrevocable, func(tx *tx) error { v.Set(tx, v.Get(tx)+1); time.Sleep(d); return nil })
	}
}

// meanwhile starts fn, and returns once all in the bubble are blocked.
func meanwhile(fn func() error) (wait func() error) {
	defer synctest.Wait()
	return start(fn)
}

// A minute is also far longer than it takes to find a nested transaction.
func TestWaitingForABodyThatSleepsOnFakeTime(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, d := range []time.Duration{time.Millisecond, time.Minute} {
			synctest.Test(t, func(t *testing.T) {
				for _, wait := range []func() error{
					meanwhile(holds(w.Engine, &w.x, d)),
					meanwhile(holds(w.Engine, &w.x, d)),
					meanwhile(func() error { w.do(func(tx *tx) { w.x.Set(tx, w.x.Get(tx)+1) }); return nil }),
					meanwhile(func() error { return w.Atomically(func(tx *tx) error { tx.Await(w.x.Get(tx)%3 == 0); return nil }) }),
				} {
					assert.NoError(t, wait())
				}
			})
		}
		assert.Equal(t, 6, w.values()[0])
	})
}

func TestAnEngineOutlivesItsBubble(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		use := func() {
			testkit.Parallel(3, func(int) { assert.NoError(t, holds(w.Engine, &w.x, 100*time.Microsecond)()) })
		}
		synctest.Test(t, func(t *testing.T) {
			w = newWorld(w.algorithm)
			use()
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			assert.Error(t, stmlite.Run(ctx, w.Engine, stmlite.Options{}, awaits(&w.y)))
		})
		use()
		w.set(&w.y, 1)
		assert.Equal(t, [3]int{6, 1, 0}, w.values())
	})
}

func TestParallelBubblesShareTheDefaultEngine(t *testing.T) {
	testkit.Parallel(3, func(id int) {
		t.Run(fmt.Sprint(id), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var v stmlite.Var[int]
				testkit.Parallel(2, func(int) {
					for range 5 {
						assert.NoError(t, holds(stmlite.Default(), &v, time.Millisecond)())
					}
				})
				assert.NoError(t, stmlite.Atomically(func(tx *tx) error { assert.Equal(t, 10, v.Get(tx)); return nil }))
			})
		})
	})
}

const nestedMessage = "stmlite: a transaction was started inside a body of the same Engine"

func TestATransactionInsideABodyPanicsWithinASecond(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for name, c := range map[string]struct{ outer, inner stmlite.Options }{
			"plain":             {},
			"higher inside":     {inner: stmlite.Options{Priority: 9}},
			"in irrevocable":    {outer: stmlite.Options{Form: stmlite.Irrevocable}},
			"irrevocable":       {inner: stmlite.Options{Form: stmlite.Irrevocable}},
			"both irrevocable":  {stmlite.Options{Form: stmlite.Irrevocable}, stmlite.Options{Form: stmlite.Irrevocable}},
			"in hand over hand": {outer: stmlite.Options{Form: stmlite.HandOverHand}},
		} {
			t.Run(name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					begun := time.Now()
					testkit.Misuse(t, nestedMessage, func() {
						_ = stmlite.Run(t.Context(), w.Engine, c.outer, func(outer *tx) error {
							w.x.Set(outer, w.x.Get(outer)+1)
							w.y.Set(outer, 1)
							return stmlite.Run(t.Context(), w.Engine, c.inner, func(tx *tx) error { w.x.Set(tx, w.x.Get(tx)+1); return nil })
						})
					})
					assert.Less(t, time.Since(begun), time.Second)
					require.NoError(t, holds(w.Engine, &w.x, 0)())
					w.set(&w.x, 0)
					assert.Zero(t, w.values())
				})
			})
		}
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestARetryInsideABodyPanics(t *testing.T) {
	var deep func(frames int, fn func())
	deep = func(frames int, fn func()) {
		if frames == 0 {
			fn()
		} else {
			deep(frames-1, fn)
		}
	}
	onEach(t, func(t *testing.T, w *world) {
		synctest.Test(t, func(t *testing.T) {
			testkit.Misuse(t, nestedMessage, func() {
				w.do(func(tx *tx) { w.x.Set(tx, 1); deep(300, func() { _ = w.Atomically(awaits(&w.x)) }) })
			})
		})
	})
}

// On the low-contention monitor nobody could commit meanwhile.
//
//atomkit:ignore It breaks the rules, to see the panic.
func TestARetryInsideABodyPanicsHoweverOftenItIsWoken(t *testing.T) {
	for _, a := range []stmlite.Algorithm{stmlite.LockFree, stmlite.Locking, stmlite.HighContentionMonitor} {
		for _, parks := range []bool{true, false} {
			synctest.Test(t, func(t *testing.T) {
				w := newWorld(a)
				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				testkit.Misuse(t, nestedMessage, func() {
					w.do(func(outer *tx) {
						w.x.Set(outer, 1)
						_ = stmlite.Run(ctx, w.Engine, stmlite.Options{}, func(tx *tx) error {
							sum := w.x.Get(tx) + w.y.Get(tx)
							time.AfterFunc(time.Millisecond, func() { w.set(&w.y, 0) })
							if !parks {
								time.Sleep(2 * time.Millisecond)
							}
							tx.Await(sum > 0)
							return nil
						})
					})
				})
			})
		}
	}
}

// crowd starts so many bodies that the next finds no Tx in the pool. They run until leave is called.
//
//atomkit:ignore The bodies block on purpose.
func crowd(e *stmlite.Engine) (leave func()) {
	end := make(chan struct{})
	for range 32 * max(8, runtime.GOMAXPROCS(0)) {
		meanwhile(func() error { return e.Atomically(func(*tx) error { <-end; return nil }) })
	}
	return func() { close(end); synctest.Wait() }
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestARetryInsideABodyThatHasNoPooledTxPanics(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(stmlite.LockFree)
		leave := crowd(w.Engine)
		testkit.Misuse(t, nestedMessage, func() {
			w.do(func(*tx) { leave(); _ = w.Atomically(awaits(&w.x)) })
		})
	})
}

func TestASleeperOnAnIdleEngineSetsNoTimer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(stmlite.LockFree)
		crowd(w.Engine)()
		park := func() {
			ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
			defer cancel()
			_ = stmlite.Run(ctx, w.Engine, stmlite.Options{}, awaits(&w.x))
		}
		idle := testing.AllocsPerRun(20, park)
		wait := meanwhile(holds(w.Engine, &w.y, time.Second))
		assert.Less(t, idle, testing.AllocsPerRun(20, park))
		assert.NoError(t, wait())
	})
}

func TestAHookOrAnotherEnginesBodyMayWaitLong(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		other := newWorld(w.algorithm)
		for _, from := range []func(func()){
			func(call func()) { w.do(func(tx *tx) { tx.OnCommit(call) }) },
			func(call func()) { _ = in(other.Engine, stmlite.Irrevocable, func(*tx) error { call(); return nil }) },
			func(call func()) { other.do(func(*tx) { call() }) },
		} {
			for _, call := range []func() error{
				holds(w.Engine, &w.x, 0),
				func() error { w.set(&w.x, 1); return nil },
				func() error { return w.Atomically(awaits(&w.x)) },
			} {
				w.set(&w.x, 0)
				synctest.Test(t, func(t *testing.T) {
					from(func() {
						wait := meanwhile(holds(w.Engine, &w.x, 2*time.Second))
						assert.NotPanics(t, func() { assert.NoError(t, call()) })
						assert.NoError(t, wait())
					})
				})
			}
		}
	})
}

// Its frames are still on the stack, but the body has been undone.
func TestACallThatIsDeferredPastABodysPanicMayWaitLong(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, call := range []func() error{holds(w.Engine, &w.x, 0), func() error { return w.Atomically(awaits(&w.x)) }} {
			w.set(&w.x, 0)
			synctest.Test(t, func(t *testing.T) {
				assert.PanicsWithValue(t, "boom", func() {
					defer func() {
						wait := meanwhile(holds(w.Engine, &w.x, time.Second))
						defer func() { assert.NoError(t, wait()) }()
						assert.NoError(t, call())
					}()
					w.do(func(*tx) { panic("boom") })
				})
			})
		}
	})
}

// Engines are then like mutexes that are taken in opposite orders. A context gets them out.
func TestIrrevocableBodiesThatCallEachOthersEngineWaitUntilAContextEnds(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		synctest.Test(t, func(t *testing.T) {
			worlds := [2]*world{w, newWorld(w.algorithm)}
			testkit.Parallel(2, func(id int) {
				ctx, cancel := context.WithTimeout(t.Context(), time.Duration(1+id)*time.Second)
				defer cancel()
				mine, theirs := worlds[id], worlds[1-id]
				assert.Equal(t, []error{context.DeadlineExceeded, nil}[id], in(mine.Engine, stmlite.Irrevocable, func(outer *tx) error {
					mine.x.Set(outer, 1)
					time.Sleep(time.Millisecond)
					return stmlite.Run(ctx, theirs.Engine, stmlite.Options{}, func(tx *tx) error { theirs.x.Set(tx, 2); return nil })
				}))
			})
		})
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestOnLockingAStarvingTransactionPassesAnIrrevocableOneOnOtherVars(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w, runs := newWorld(stmlite.Locking), 0
		wait, begun := meanwhile(holds(w.Engine, &w.z, time.Hour)), time.Now()
		w.do(func(tx *tx) {
			w.y.Set(tx, w.x.Get(tx))
			if runs++; runs <= 64 {
				aside(func() { assert.NoError(t, w.appends(t.Context(), 9, 1, func() {})) })
			}
		})
		assert.Equal(t, 65, runs)
		assert.Less(t, time.Since(begun), time.Second)
		assert.NoError(t, wait())
	})
}
