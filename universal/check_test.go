//go:build atomkit_check

//atomkit:ignore These tests break the rules, to see the checks work.

package universal_test

import (
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func TestCheckedAnOperationRunsTwiceAndCountsOnce(t *testing.T) {
	var l universal.Layout
	cell, array, list, table := universal.NewCell[int](&l), universal.NewArray[int](&l, 5000), universal.NewVector[*int](&l), universal.NewMap[int, int](&l)
	o, runs := testkit.Must(universal.New(&l)), 0
	state := func(m *universal.Mem, _ int) [4]int {
		runs++
		return [4]int{cell.Get(m), array.Get(m, 4000), list.Len(m), table.Len(m)}
	}
	for n := 1; n <= 300; n++ {
		runs = 0
		want := [4]int{n, n, n, n}
		assert.Equal(t, want, universal.Do(o, func(m *universal.Mem, _ int) [4]int {
			cell.Set(m, cell.Get(m)+1)
			array.Set(m, 4000, array.Get(m, 4000)+1)
			list.Append(m, new(int))
			table.Set(m, table.Len(m), 0)
			return state(m, 0)
		}, 0))
		assert.Equal(t, want, universal.View(o, state, 0))
		o.Read(func(m *universal.Mem) { assert.Equal(t, want, state(m, 0)) })
		assert.Equal(t, 2+2+1, runs)
	}
}

func TestCheckedAResultThatDiffersPanics(t *testing.T) {
	const differs = "universal: two runs of an operation on one state gave different results (result"
	onBoth(t, func(t *testing.T, c construction) {
		o, n := newCounters(t, c, 1, universal.Config{}), 0
		h := testkit.Must(o.Attach())
		for _, run := range []func(op, int) int{o.Do, o.View, h.Do, h.View} {
			testkit.Misuse(t, differs, func() { run(func(*universal.Mem, int) int { n++; return n }, 0) })
		}
		testkit.Misuse(t, differs, func() { o.Do(func(m *universal.Mem, i int) int { n++; return o.increment(m, i) + n }, 0) })
		assert.Equal(t, 1, o.Do(o.increment, 0))
	})
	now := time.Now()
	testkit.Misuse(t, differs, func() {
		universal.Do(testkit.Must(universal.New(new(universal.Layout))), func(*universal.Mem, int) time.Time { now = now.Add(1); return now }, 0)
	})
}

// A rival commits in the middle of one of the two runs, or at its end, and the operation recovers.
func TestCheckedRunsAreComparedOnOneStateOnly(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		for i := range 8 {
			o, runs, at, late, writes := newCounters(t, c, 2, universal.Config{}), 0, 1+i%2, i&2 != 0, i&4 != 0
			rival := func(now bool) {
				if now && runs == at {
					testkit.Parallel(1, func(int) { o.Do(o.increment, 0) })
				}
			}
			got := o.Do(func(m *universal.Mem, _ int) (n int) {
				defer func() { _ = recover() }()
				if runs++; writes {
					o.increment(m, 1)
				}
				rival(!late)
				n = 10 + o.get(m, 0)
				rival(late)
				return n
			}, 0)
			assert.Contains(t, []int{10, 11}, got)
			assert.Equal(t, 1+i/4, o.View(o.sum, 0))
		}
	})
}

func TestCheckedContentionPasses(t *testing.T) {
	var l universal.Layout
	count := universal.NewVector[int](&l)
	o := testkit.Must(universal.New(&l))
	length := func(m *universal.Mem, _ int) testkit.Fresh { runtime.Gosched(); return testkit.NewFresh(count.Len(m)) }
	testkit.Parallel(4, func(int) {
		for range 300 {
			mine := universal.Do(o, func(m *universal.Mem, _ int) testkit.Fresh { count.Append(m, 0); return length(m, 0) }, 0)
			assert.GreaterOrEqual(t, *universal.View(o, length, 0).N, *mine.N)
		}
	})
	assert.Equal(t, 4*300, *universal.View(o, length, 0).N)
}

func TestCheckedReentryPanicsAtOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1, universal.Config{})
		outer, inner := testkit.Must(o.Attach()), testkit.Must(o.Attach())
		for _, run := range []func(op, int) int{o.Do, o.View, outer.Do, outer.View} {
			for _, call := range []func(){
				func() { o.Do(o.increment, 0) }, func() { inner.Do(o.increment, 0) },
				func() { o.View(o.get, 0) }, func() { inner.View(o.get, 0) }, func() { o.Read(func(*universal.Mem) {}) },
			} {
				assert.Regexp(t, "^universal: .* inside an operation of the same object", testkit.Recovered(func() {
					run(func(*universal.Mem, int) int { testkit.Deep(300, call); return 0 }, 0)
				}))
			}
		}
		o.Read(func(*universal.Mem) { assert.Equal(t, 1, o.Do(o.increment, 0), "a Read may call its object") })
	})
}
