package universal_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

var stressConfigs = []universal.Config{{}, {Procs: 3, BlockWords: 2, MaxDirty: 1, CopyBlocks: 2}}

func stress(t *testing.T, test func(*testing.T, construction, universal.Config)) {
	t.Helper()
	onBoth(t, func(t *testing.T, c construction) {
		testkit.OnOneAndManyThreads(t, func(t *testing.T) {
			for _, config := range stressConfigs {
				test(t, c, config)
			}
		})
	})
}

// With 3 slots there are more goroutines than slots. The yield forces conflicts,
// and so helping, on any number of threads.
func TestEachCallTakesEffectOnce(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		const goroutines = 8
		o, n := newCounters(t, c, 40, config), testkit.Rounds(1500)
		ticket := func(m *universal.Mem, i int) int {
			got := o.increment(m, 39)
			if i%8 == 0 {
				runtime.Gosched()
			}
			if i%5 == 0 {
				panic(i)
			}
			return got
		}
		var tickets [goroutines][]int
		testkit.Parallel(goroutines, func(id int) {
			for i := range n {
				if p := testkit.Recovered(func() { tickets[id] = append(tickets[id], o.Do(ticket, i)) }); i%5 == 0 {
					assert.Equal(t, i, p)
				}
			}
		})
		all := slices.Sorted(slices.Values(slices.Concat(tickets[:]...)))
		require.Len(t, all, goroutines*n*4/5)
		for i, got := range all {
			require.Equal(t, i+1, got)
		}
	})
}

//atomkit:ignore It counts what every attempt sees, failed ones too.
func TestNoAttemptSeesAHalfDoneOperation(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		o := newCounters(t, c, 1000, config)
		var mismatches atomic.Int64
		check := func(m *universal.Mem, _ int) int {
			if o.sum(m, 0)%1000 != 0 {
				mismatches.Add(1)
			}
			return 0
		}
		n := testkit.Rounds(100)
		testkit.Parallel(4, func(id int) {
			for range n {
				if id < 2 {
					o.Do(o.incrementAll, 0)
				}
				o.View(check, 0)
				o.Do(check, 0)
			}
		})
		assert.Zero(t, mismatches.Load())
		assert.Equal(t, 2*n*1000, o.View(o.sum, 0))
	})
}

//atomkit:ignore It counts what every attempt sees, failed ones too.
func TestPointersSurviveRecycling(t *testing.T) {
	for _, config := range stressConfigs {
		type swap struct {
			i int
			r testkit.Record
		}
		var l universal.Layout
		records := universal.NewArray[testkit.Record](&l, 50)
		o, err := universal.NewWaitFree[swap, testkit.Record](&l, config)
		require.NoError(t, err)
		var broken atomic.Int64
		check := func(r testkit.Record) testkit.Record {
			if r.N != 0 && !r.Whole() {
				broken.Add(1)
			}
			return r
		}
		exchange := func(m *universal.Mem, s swap) testkit.Record {
			old := check(records.Get(m, s.i))
			if s.i == 0 {
				runtime.Gosched()
			}
			records.Set(m, s.i, check(s.r))
			return old
		}
		testkit.Parallel(6, func(id int) {
			rng := rand.New(rand.NewPCG(1, uint64(id)))
			for i := range testkit.Rounds(10_000) {
				check(o.Do(exchange, swap{rng.IntN(50), testkit.NewRecord(i + 1)}))
			}
		})
		assert.Zero(t, broken.Load())
	}
}

func TestALongScanFinishesUnderConstantWrites(t *testing.T) {
	o := newCounters(t, waitFree, 100_000, universal.Config{})
	var stop atomic.Bool
	testkit.Parallel(3, func(id int) {
		for ; id > 0 && !stop.Load(); runtime.Gosched() {
			o.Do(o.increment, id)
		}
		if id == 0 {
			o.View(o.sum, 0)
			stop.Store(true)
		}
	})
	assert.LessOrEqual(t, o.Stats().MaxRounds, 8)
}
