//atomkit:ignore These tests call an object from its own operations.

package universal_test

import (
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

const nestedCall = "universal: Do inside an operation of the same object"

// nesting returns an operation that increments counter 1 by a call of its own, so many frames down.
func nesting(o *counters, frames int) op {
	var down func(n int)
	down = func(n int) {
		if n == 0 {
			o.Do(o.increment, 1)
		} else {
			down(n - 1)
		}
	}
	return func(m *universal.Mem, _ int) int { down(frames); return o.get(m, 0) }
}

func TestDoInsideItsOwnOperationPanics(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		for _, procs := range []int{1, 2, 0, 1 << 16} {
			o := newCounters(t, c, 2, universal.Config{Procs: procs})
			h := testkit.Must(o.Attach())
			for _, run := range []func(op, int) int{o.Do, o.View, h.Do, h.View} {
				for _, frames := range []int{0, 200} {
					before := o.View(o.get, 1)
					testkit.Misuse(t, nestedCall, func() { run(nesting(o, frames), 0) })
					assert.LessOrEqual(t, o.View(o.get, 1)-before, 8, "nested calls that committed")
				}
			}
			assert.Equal(t, 1, o.Do(o.increment, 0))
		}
	})
}

// A traceback leaves out the frames in the middle of a deep stack, and the operation's with them.
func TestANestedDoIsFoundInTheMiddleOfADeepStack(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 2, universal.Config{})
		var down func(n int)
		down = func(n int) {
			if n > 0 {
				down(n - 1)
			} else {
				o.Do(nesting(o, 60), 0)
			}
		}
		testkit.Misuse(t, nestedCall, func() { down(60) })
	})
}

func TestEndlessRecursionThroughDoPanics(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1, universal.Config{})
		var again op
		again = func(*universal.Mem, int) int { return o.Do(again, 0) }
		testkit.Misuse(t, nestedCall, func() { o.Do(again, 0) })
		assert.Equal(t, 1, o.Do(o.increment, 0))
	})
}

func TestANestedDoTakesNobodyWithIt(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		o, n := newCounters(t, c, 2, config), testkit.Rounds(200)
		guilty := nesting(o, 0)
		testkit.Parallel(6, func(id int) {
			for i := 0; i < n && id >= 2; i++ {
				o.Do(o.increment, 0)
				runtime.Gosched()
			}
			for i := 0; i < n/20 && id < 2; i++ {
				// It can also get through, if others run the inner call for it.
				if p := testkit.Recovered(func() { o.Do(guilty, 0) }); p != nil {
					assert.Contains(t, p, nestedCall)
				}
			}
		})
		assert.Equal(t, 4*n, o.View(o.get, 0))
	})
}

// These come to the same slow paths, and must pass.
func TestCallsThatAreNotNestedInTheirOwnObjectNeverPanic(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		config.Procs = min(config.Procs, 1)
		o, n := newCounters(t, c, 1, config), testkit.Rounds(100)
		slow := func(m *universal.Mem, i int) int { runtime.Gosched(); return o.increment(m, i) }
		testkit.Parallel(6, func(id int) {
			other := newCounters(t, c, 1, config)
			defer func() { assert.Nil(t, recover()) }()
			for range n {
				switch id % 3 {
				case 0:
					other.Do(func(*universal.Mem, int) int { return o.Do(slow, 0) }, 0)
				case 1:
					o.Read(func(*universal.Mem) { o.Do(slow, 0) })
				default:
					o.Do(slow, 0)
				}
			}
		})
		assert.Equal(t, 6*n, o.View(o.get, 0))
	})
}

func TestADeferredDoIsNotInsideTheOperationThatHasFailed(t *testing.T) {
	o, other := newCounters(t, lockFree, 1, universal.Config{}), newCounters(t, lockFree, 1, universal.Config{})
	o.Suspect()
	for _, fail := range []func(){func() { panic("boom") }, runtime.Goexit} {
		testkit.Parallel(1, func(int) {
			defer func() { _ = recover() }()
			defer o.Do(o.increment, 0)
			defer other.Do(func(*universal.Mem, int) int { return o.Do(o.increment, 0) }, 0)
			o.Do(func(*universal.Mem, int) int { fail(); return 0 }, 0)
		})
	}
	assert.Equal(t, 4, o.View(o.get, 0))
}

func TestASlowViewCostsWritersOneSearchOfTheirStack(t *testing.T) {
	o := newCounters(t, waitFree, 2, universal.Config{})
	var suspected []bool
	o.View(func(m *universal.Mem, i int) int {
		for range 2 {
			testkit.Parallel(1, func(int) { o.Do(o.increment, 1) })
			suspected = append(suspected, o.Suspected())
		}
		return o.get(m, i)
	}, 0)
	assert.Equal(t, make([]bool, 2*6), suspected)
}

func TestAViewInsideAnOperationSeesTheLastCommit(t *testing.T) {
	o := newCounters(t, waitFree, 1, universal.Config{Procs: 1})
	assert.Zero(t, o.Do(func(m *universal.Mem, i int) int { o.increment(m, i); return o.View(o.get, i) }, 0))
}

//go:noinline
func divideInAHelper(n int) int { return 1 / n }

func TestACrashShowsWhereAHelpedOperationPanicked(t *testing.T) {
	out := testkit.Crash(t, func() {
		o := newCounters(t, waitFree, 2, universal.Config{})
		o.Do(starved(t, o, func(m *universal.Mem, i int) int { return divideInAHelper(o.get(m, i)) }), 1)
	})
	assert.Contains(t, out, "divideInAHelper")
	assert.Contains(t, out, "integer divide by zero")
}

func TestAnOperationThatReturnsAnErrorCommits(t *testing.T) {
	var l universal.Layout
	cell := universal.NewCell[int](&l)
	o := testkit.Must(universal.New(&l))
	assert.Error(t, universal.Do(o, func(m *universal.Mem, v int) error { cell.Set(m, v); return fmt.Errorf("%d", v) }, 7))
	o.Read(func(m *universal.Mem) { assert.Equal(t, 7, cell.Get(m)) })
}

func TestAFailedAttemptRunsDeferredFunctions(t *testing.T) {
	o := newCounters(t, waitFree, 2, universal.Config{})
	var unwound atomic.Int64
	o.Do(starved(t, o, func(m *universal.Mem, i int) int { defer unwound.Add(1); return o.increment(m, i) }), 1)
	assert.Greater(t, unwound.Load(), int64(5))
}
