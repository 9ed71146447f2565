//go:build !atomkit_sched

package universal_test

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/testkit"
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

func liveBytes() float64 {
	var s runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&s)
	return float64(s.HeapAlloc)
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
