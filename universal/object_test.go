package universal_test

import (
	"errors"
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func TestBadSizes(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		for _, n := range []int{0, -1, math.MaxInt} {
			var l universal.Layout
			universal.NewArray[int](&l, n)
			universal.NewArray[int](&l, 1)
			_, err := c.new(&l, universal.Config{})
			assert.ErrorContains(t, err, "universal: array length")
			assert.ErrorContains(t, err, "1073741824")
		}
		var huge universal.Layout
		universal.NewArray[[1 << 20]byte](&huge, 1<<20)
		_, err := c.new(&huge, universal.Config{})
		assert.ErrorContains(t, err, "past its limit")
		_, err = c.new(nil, universal.Config{})
		assert.ErrorContains(t, err, "nil")

		for _, n := range []int{-1, math.MaxInt} {
			for field, config := range map[string]universal.Config{
				"Procs": {Procs: n}, "BlockWords": {BlockWords: n}, "MaxDirty": {MaxDirty: n}, "CopyBlocks": {CopyBlocks: n},
			} {
				_, err := c.new(new(universal.Layout), config)
				assert.ErrorContains(t, err, "universal: Config."+field)
			}
		}
		for _, config := range []universal.Config{{CopyBlocks: 1}, {MaxDirty: 3, CopyBlocks: 5}} {
			_, err := c.new(new(universal.Layout), config)
			assert.ErrorContains(t, err, "at least 2*MaxDirty")
		}
	})
}

func TestExtremeSizesWork(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		for _, config := range []universal.Config{
			{Procs: 1 << 16, MaxDirty: 1 << 28}, {CopyBlocks: 2}, {BlockWords: 1 << 20},
		} {
			o := newCounters(t, c, 10, config)
			assert.Equal(t, 1, o.Do(o.increment, 9))
		}
		var l universal.Layout
		nothing, bits := universal.NewArray[struct{}](&l, 1<<28), universal.NewArray[bool](&l, 1<<28)
		assert.Equal(t, 1, c.must(t, &l, universal.Config{BlockWords: 1024}).Do(func(m *universal.Mem, i int) int {
			nothing.Set(m, i, nothing.Get(m, 0))
			bits.Set(m, i, true)
			return map[bool]int{true: 1}[bits.Get(m, i) && !bits.Get(m, i-1)]
		}, 1<<28-1))
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestMisuse(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		var l, other universal.Layout
		cell, array := universal.NewCell[int](&l), universal.NewArray[int](&l, 3)
		universal.NewArray[int](&l, 3) // Index 3 of array would land here.
		foreign := universal.NewCell[int](&other)
		o := c.must(t, &l, universal.Config{Procs: 1})
		late := universal.NewArray[int](&l, 1)
		var kept *universal.Mem
		do := func(body func(m *universal.Mem)) func() {
			return func() { o.Do(func(m *universal.Mem, _ int) int { kept = m; body(m); return 0 }, 0) }
		}

		for _, i := range []int{-1, 3} {
			testkit.Misuse(t, "universal: index", do(func(m *universal.Mem) { array.Get(m, i) }))
			testkit.Misuse(t, "universal: index", do(func(m *universal.Mem) { array.Set(m, i, 1) }))
		}
		const undeclared = "universal: use of a Cell, Array or Pool that was not"
		testkit.Misuse(t, undeclared, do(func(m *universal.Mem) { foreign.Get(m) }))
		testkit.Misuse(t, undeclared, do(func(m *universal.Mem) { foreign.Set(m, 1) }))
		testkit.Misuse(t, undeclared, do(func(m *universal.Mem) { late.Set(m, 0, 1) }))
		testkit.Misuse(t, undeclared, do(func(m *universal.Mem) { universal.Array[int]{}.Get(m, 0) }))

		for _, use := range []func(){
			func() { cell.Get(kept) }, func() { cell.Set(kept, 1) },
			func() { array.Get(kept, 0) }, func() { array.Set(kept, 0, 1) },
		} {
			testkit.Misuse(t, "universal: use of a Mem outside", use)
		}
		testkit.Misuse(t, "universal: ", func() { cell.Get(new(universal.Mem)) })

		set := func(m *universal.Mem, v int) int { cell.Set(m, v); return 0 }
		get := func(m *universal.Mem, _ int) int { return cell.Get(m) }
		h, err := o.Attach()
		require.NoError(t, err)
		testkit.Misuse(t, "universal: write in a View", func() { o.View(set, 1) })
		testkit.Misuse(t, "universal: write in a View", func() { h.View(set, 1) })
		testkit.Misuse(t, "universal: use of a handle inside", func() {
			h.Do(func(*universal.Mem, int) int { return h.Do(set, 1) }, 0)
		})
		testkit.Misuse(t, "universal: use of a handle inside", func() {
			h.Do(func(*universal.Mem, int) int { h.Close(); return 0 }, 0)
		})
		testkit.Misuse(t, "universal: use of a zero value", func() { new(object).Do(set, 1) })
		testkit.Misuse(t, "universal: use of a zero value", func() { new(object).View(get, 0) })
		h.Close()
		testkit.Misuse(t, "universal: use of a closed handle", func() { h.Do(set, 1) })
		assert.Zero(t, o.Do(get, 0))
	})
}

func TestHandles(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1, universal.Config{Procs: 1})
		first, err := o.Attach()
		require.NoError(t, err)
		_, err = o.Attach()
		require.ErrorIs(t, err, universal.ErrNoSlot)
		assert.Equal(t, []int{1, 2}, []int{first.Do(o.increment, 0), o.Do(o.increment, 0)})

		first.Close()
		second, err := o.Attach()
		require.NoError(t, err)
		first.Close()
		_, err = o.Attach()
		require.ErrorIs(t, err, universal.ErrNoSlot, "closing twice freed another handle's slot")
		assert.Equal(t, 2, second.View(o.get, 0))
	})
}

func TestObjectsOfOneLayoutShareNothing(t *testing.T) {
	var l universal.Layout
	cells := universal.NewArray[int](&l, 100)
	a := counters{waitFree.must(t, &l, universal.Config{BlockWords: 2}), cells}
	b := counters{lockFree.must(t, &l, universal.Config{}), cells}
	a.Do(a.incrementAll, 0)
	assert.Equal(t, []int{100, 0}, []int{a.View(a.sum, 0), b.View(b.sum, 0)})
}

func TestGoexitUndoesTheOperationAndFreesItsSlot(t *testing.T) {
	o := newCounters(t, lockFree, 1, universal.Config{Procs: 1})
	testkit.Goexit(t, func() {
		o.Do(func(m *universal.Mem, i int) int { o.increment(m, i); runtime.Goexit(); return 0 }, 0)
	})
	assert.Equal(t, 1, o.Do(o.increment, 0))
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAStalledOperationBlocksNobody(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1, universal.Config{Procs: 2})
		first := true
		got := o.Do(func(m *universal.Mem, i int) int {
			n := o.increment(m, i)
			if first {
				first = false
				testkit.Parallel(4, func(int) { o.Do(o.increment, 0) })
			}
			return n
		}, 0)
		assert.Equal(t, 5, got)
		assert.Equal(t, universal.Stats{Commits: 5, Retries: 1, MaxRounds: 2}, o.Stats())
	})
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAnOperationThatRecoversCannotCommitStaleWork(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		o := newCounters(t, c, 1, universal.Config{})
		for _, run := range []func(op, int) int{o.Do, o.View} {
			first := true
			got := run(func(m *universal.Mem, i int) (n int) {
				defer func() { _ = recover() }()
				if first {
					first = false
					testkit.Parallel(1, func(int) { o.Do(o.increment, 0) })
				}
				return o.get(m, i)
			}, 0)
			assert.Equal(t, o.View(o.get, 0), got)
		}
	})
}

// rivalry returns a function that runs call on another goroutine and waits for it, unless
// call itself has led there.
//
//atomkit:ignore Its operations record what they see, on one goroutine.
func rivalry(call func()) func() {
	inRival := false
	return func() {
		if !inRival {
			inRival = true
			testkit.Parallel(1, func(int) { call() })
			inRival = false
		}
	}
}

// starved wraps body so that, each time its caller runs it, a rival increments
// counter 0 first. So only the rival can complete it, as a helper.
func starved(t *testing.T, o *counters, body op) op {
	t.Helper()
	rival := rivalry(func() { assert.NotPanics(t, func() { o.Do(o.increment, 0) }) })
	return func(m *universal.Mem, arg int) int { rival(); return body(m, arg) }
}

func TestAStarvedCallIsHelped(t *testing.T) {
	o := newCounters(t, waitFree, 2, universal.Config{})
	assert.Equal(t, 1, o.Do(starved(t, o, o.increment), 1))
	assert.Equal(t, universal.Stats{Commits: 6, Retries: 6, Helped: 1, MaxRounds: 7}, o.Stats())
	assert.Equal(t, 13, o.Do(starved(t, o, o.sum), 0))
	assert.EqualValues(t, 2, o.Stats().Helped)
}

func TestAHelpedPanicReachesItsCallerAlone(t *testing.T) {
	o := newCounters(t, waitFree, 100, universal.Config{BlockWords: 2})
	boom := errors.New("boom")
	assert.Same(t, boom, testkit.Recovered(func() {
		o.Do(starved(t, o, func(m *universal.Mem, _ int) int { o.incrementAll(m, 0); panic(boom) }), 0)
	}))
	assert.Equal(t, []int{6, 6}, []int{o.View(o.get, 0), o.View(o.sum, 0)}, "only the rival's writes stand")
	assert.EqualValues(t, 1, o.Stats().Helped)
}
