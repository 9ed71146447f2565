//go:build !atomkit_sched

package universal_test

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func TestAWarmObjectDoesNotAllocate(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1<<16, universal.Config{})
		increment, get, i := o.increment, o.get, 0
		assert.Zero(t, testing.AllocsPerRun(1000, func() {
			i = (i + 997) % (1 << 16)
			o.Do(increment, i)
			o.View(get, i)
		}))
	})
}

func overhead[T any](t *testing.T, size float64) float64 {
	t.Helper()
	const n = 1<<20 + 1
	before := liveBytes()
	var l universal.Layout
	a := universal.NewArray[T](&l, n)
	o := waitFree.must(t, &l, universal.Config{})
	o.Do(func(m *universal.Mem, _ int) int { a.Set(m, n-1, a.Get(m, 0)); return 0 }, 0)
	defer runtime.KeepAlive(o)
	return (liveBytes() - before) / (n * size)
}

func TestALargeObjectIsLittleLargerThanPlain(t *testing.T) {
	for _, ratio := range []float64{overhead[byte](t, 1), overhead[uint64](t, 8), overhead[[17]byte](t, 17)} {
		assert.InDelta(t, 1, ratio, 0.3)
	}
}

func TestSparesKeepFewOldValuesAlive(t *testing.T) {
	type big = [64]byte
	const n, blockWords, copyBlocks = 4096, 4, 6
	var l universal.Layout
	a := universal.NewArray[*big](&l, n)
	o, err := universal.NewWaitFree[[]*big, int](&l, universal.Config{BlockWords: blockWords, CopyBlocks: copyBlocks})
	require.NoError(t, err)
	fill := func(m *universal.Mem, values []*big) int {
		for i, v := range values {
			a.Set(m, i, v)
		}
		return 0
	}
	values, pointers := make([]*big, n), make([]weak.Pointer[big], n)
	for i := range values {
		values[i] = new(big)
		pointers[i] = weak.Make(values[i])
	}
	assert.Panics(t, func() { o.Do(fill, append(values, nil)) }) // One too many.
	o.Do(fill, values)
	clear(values)
	require.Equal(t, n, testkit.Alive(pointers))
	o.Do(fill, values)
	assert.LessOrEqual(t, testkit.Alive(pointers), copyBlocks*blockWords)
	runtime.KeepAlive(o)
}

func TestTheFunctionsAndReadDoNotAllocate(t *testing.T) {
	o, sum := newTally(), 0
	wide := func(m *universal.Mem, v [40]int) [40]int { v[0] = o.add(m, 1000); return v }
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		universal.Do(o.object, wide, [40]int{})
		sum += universal.View(o.object, func(m *universal.Mem, i int) int { return o.count.Get(m, i) + sum }, 0)
		o.object.Read(func(m *universal.Mem) { sum += o.count.Get(m, 0) })
	}))
}

func TestElementsBelow128KiBDoNotAllocate(t *testing.T) {
	type large [127 << 10]byte
	var l universal.Layout
	a := universal.NewArray[large](&l, 2)
	o := waitFree.must(t, &l, universal.Config{})
	move := func(m *universal.Mem, i int) int { a.Set(m, i, a.Get(m, 1-i)); return 0 }
	assert.Zero(t, testing.AllocsPerRun(3, func() { o.Do(move, 0) }))
}

func TestAPinEndsHoweverItsReadDoes(t *testing.T) {
	o := newCounters(t, waitFree, 1<<16, universal.Config{})
	increment := o.increment
	for _, read := range []func(){
		func() { o.Read(func(*universal.Mem) { o.Do(increment, 0) }) },
		func() { assert.Panics(t, func() { o.Read(func(*universal.Mem) { panic("boom") }) }) },
		func() { testkit.Goexit(t, func() { o.Read(func(*universal.Mem) { runtime.Goexit() }) }) },
		func() { o.View(starved(t, o, o.sum), 0) },
	} {
		read()
		i := 0
		assert.Zero(t, testing.AllocsPerRun(100, func() { i += 512; o.Do(increment, i) }))
	}
}

func TestBesideAStalledReaderAWriterRecyclesItsOwnBlocks(t *testing.T) {
	o := newCounters(t, waitFree, 1<<16, universal.Config{})
	increment := o.increment
	o.Read(func(*universal.Mem) {
		assert.Zero(t, testing.AllocsPerRun(1000, func() { o.Do(increment, 7) }), "fewer than one a call")
	})
}

func TestTheSearchForANestedDoDoesNotAllocate(t *testing.T) {
	o := newCounters(t, waitFree, 1, universal.Config{})
	o.Suspect()
	increment := o.increment
	assert.Zero(t, testing.AllocsPerRun(100, func() { o.Do(increment, 0) }))
}

func TestMemoryReturnsAfterTheLastPin(t *testing.T) {
	size := func(pin bool) int {
		return testkit.Retained(func() *counters {
			o := newCounters(t, waitFree, 1<<10, universal.Config{})
			write := func(times int) {
				for i := range times {
					o.Do(o.increment, i*37%(1<<10))
				}
			}
			if o.Read(func(*universal.Mem) {}); pin {
				o.Read(func(*universal.Mem) { write(100) })
			}
			write(2000)
			return o
		})
	}
	assert.InDelta(t, size(false), size(true), 2<<10)
}

func TestShrinkingDoesNotAllocateForEachBlock(t *testing.T) {
	var l universal.Layout
	v := universal.NewVector[int](&l)
	o := testkit.Must(universal.New(&l))
	for range 30_000 {
		universal.Do(o, func(m *universal.Mem, v universal.Vector[int]) int { v.Append(m, 0); return 0 }, v)
	}
	shrink := func() {
		for range 5000 {
			universal.Do(o, func(m *universal.Mem, v universal.Vector[int]) int { v.Slice(m, 0, v.Len(m)-1); return 0 }, v)
		}
	}
	assert.Less(t, testing.AllocsPerRun(1, shrink), 5.0, "for 150 blocks")
}
