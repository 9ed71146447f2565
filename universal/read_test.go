package universal_test

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func TestEachReadKeepsItsVersion(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		for _, config := range stressConfigs {
			const n = 1100
			o := newCounters(t, c, n, config)
			var nest func(depth int)
			nest = func(depth int) { // More of them than the pool has slots.
				runs := 0
				o.Read(func(m *universal.Mem) {
					runs++
					for range 3 { // Often enough to recycle what is not pinned.
						o.Do(o.incrementAll, 0)
					}
					if depth < 10 {
						nest(depth + 1)
					}
					assert.Equal(t, 3*depth*n, o.sum(m, 0))
				})
				assert.Equal(t, 1, runs)
			}
			nest(0)
		}
	})
}

func TestABlockIsNotYoungToTheNextReader(t *testing.T) {
	o := newCounters(t, waitFree, 2, universal.Config{BlockWords: 1})
	increment := func(counters ...int) {
		for _, i := range counters {
			o.Do(o.increment, i)
		}
	}
	o.Read(func(*universal.Mem) {
		increment(0, 0, 0)
		o.Read(func(m *universal.Mem) {
			increment(1, 0, 0, 0)
			assert.Equal(t, 3, o.get(m, 0))
		})
	})
}

func TestReadMisuse(t *testing.T) {
	var l universal.Layout
	cell, array := universal.NewCell[int](&l), universal.NewArray[int](&l, 1)
	o := waitFree.must(t, &l, universal.Config{})
	var kept *universal.Mem
	testkit.Misuse(t, "universal: write in a Read", func() { o.Read(func(m *universal.Mem) { cell.Set(m, 1) }) })
	testkit.Misuse(t, "universal: write in a Read", func() { o.Read(func(m *universal.Mem) { kept = m; array.Set(m, 0, 1) }) })
	testkit.Misuse(t, "universal: use of a Mem outside", func() { cell.Get(kept) })
	testkit.Misuse(t, "universal: use of a Mem outside", func() { array.Get(kept, 0) })
	testkit.Misuse(t, "universal: use of a zero value", func() { new(object).Read(func(*universal.Mem) {}) })
}

func TestAViewThatKeepsFailingPins(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 2, universal.Config{})
		h := testkit.Must(o.Attach())
		for i, view := range []func(op, int) int{o.View, h.View} {
			assert.Equal(t, 6*i+5, view(starved(t, o, o.sum), 0), "the sixth run sees five commits, and not its own rival's")
			n := uint64(i + 1)
			assert.Equal(t, universal.Stats{Commits: 6 * n, Retries: 5 * n, MaxRounds: 6}, o.Stats())
		}
		testkit.Misuse(t, "universal: write in a View", func() { o.View(starved(t, o, o.increment), 1) })
	})
}

func TestStalledReadersHoldUpNobody(t *testing.T) {
	o := newCounters(t, waitFree, 1, universal.Config{Procs: 1})
	synctest.Test(t, func(t *testing.T) {
		var readers sync.WaitGroup
		resume := make(chan struct{})
		for i := range 300 {
			stall := func(m *universal.Mem) {
				<-resume
				assert.Equal(t, i, o.get(m, 0))
			}
			readers.Go(func() { o.Read(stall) })
			synctest.Wait()
			assert.Equal(t, i+1, o.Do(o.increment, 0))
			assert.Equal(t, i+1, o.View(o.get, 0))
		}
		close(resume)
		readers.Wait()
	})
	o.Read(func(m *universal.Mem) { assert.Equal(t, 300, o.get(m, 0)) })
}

func TestNoReadSeesAHalfDoneOperation(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		const size = 1100
		o := newCounters(t, c, size, config)
		move := func(m *universal.Mem, i int) int {
			o.cells.Set(m, i%size, o.get(m, i%size)-1)
			return o.increment(m, i*31%size)
		}
		var wrong atomic.Int64
		testkit.Parallel(4, func(id int) {
			for i := range testkit.Rounds(1500) {
				if id < 2 {
					o.Do(move, i)
				} else if i%10 == 0 {
					o.Read(func(m *universal.Mem) { runtime.Gosched(); wrong.Add(int64(o.sum(m, 0) * o.sum(m, 0))) })
				}
				if i%8 == 0 {
					runtime.Gosched()
				}
			}
		})
		assert.Zero(t, wrong.Load())
	})
}

func TestAStalledReaderKeepsOneVersionAndThenNone(t *testing.T) {
	const n, size = 1 << 18, 8 << 18
	var l universal.Layout
	cells := universal.NewArray[int64](&l, n)
	o := waitFree.must(t, &l, universal.Config{})
	touch := func(m *universal.Mem, i int) int { cells.Set(m, i, 1); return 0 }
	rewrite := func() {
		for i := 0; i < n; i += 16 { // Every leaf, on 32 bits too.
			o.Do(touch, i)
		}
	}
	// These slots then lie idle, with their old roots and spares.
	for i := range 8 {
		h := testkit.Must(o.Attach())
		h.Do(touch, i*n/8)
		h.Do(touch, i*n/8)
	}
	before := liveBytes()
	o.Read(func(*universal.Mem) {
		for range 3 {
			o.Read(func(*universal.Mem) { rewrite() })
			rewrite()
		}
		assert.InDelta(t, size, liveBytes()-before, size/8)
	})
	assert.Less(t, liveBytes()-before, float64(size/16))
	runtime.KeepAlive(o)
}
