//go:build !atomkit_sched

package universal_test

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func TestAnEmptyObjectIsSmall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16))
	size := testkit.Retained(func() *universal.Object[any, any] {
		var l universal.Layout
		table := universal.NewMap[int, int](&l)
		o := testkit.Must(universal.New(&l))
		universal.Do(o, func(m *universal.Mem, key int) bool { table.Set(m, key, 1); return table.Delete(m, key) }, 0)
		universal.View(o, func(m *universal.Mem, _ int) int { return table.Len(m) }, 0)
		o.Read(func(m *universal.Mem) { table.Len(m) })
		return o
	})
	assert.Less(t, size, 16_000)
}

// batched runs step(0) to step(n-1), many to an operation.
func batched(do func(op, int) int, n int, step func(*universal.Mem, int)) {
	for i := 0; i < n; i += 1000 {
		do(func(m *universal.Mem, from int) int {
			for i := from; i < min(n, from+1000); i++ {
				step(m, i)
			}
			return 0
		}, i)
	}
}

func TestAMapIsNoLargerThanTwiceGos(t *testing.T) {
	n := testkit.Rounds(200_000)
	before := liveBytes()
	plain := map[int]int{}
	for i := range n {
		plain[i] = i
	}
	gos := liveBytes() - before
	var l universal.Layout
	table := universal.NewMap[int, int](&l)
	o := waitFree.must(t, &l, universal.Config{})
	batched(o.Do, n, func(m *universal.Mem, i int) { table.Set(m, i, i) })
	assert.Less(t, liveBytes()-before-gos, 2*gos)
	runtime.KeepAlive([]any{o, plain})
}

func TestEmptiedMemoryIsGivenBack(t *testing.T) {
	var l universal.Layout
	v, table, pool := universal.NewVector[[4]int64](&l), universal.NewMap[int, [2]int64](&l), universal.NewGrowingPool[[4]int64](&l)
	refs := universal.NewVector[universal.Ref[[4]int64]](&l)
	const n = 30_000 // Each takes a megabyte.
	push, put := func(m *universal.Mem, _ int) { v.Append(m, [4]int64{}) }, func(m *universal.Mem, i int) { table.Set(m, i, [2]int64{}) }
	for name, c := range map[string]struct {
		fill, empty func(*universal.Mem, int)
		steps       int
	}{
		"Slice":     {push, func(m *universal.Mem, _ int) { v.Slice(m, n/2, n/2+1) }, 1},
		"the front": {push, func(m *universal.Mem, _ int) { v.Slice(m, 1, v.Len(m)) }, n - 1},
		"Delete":    {put, func(m *universal.Mem, i int) { table.Delete(m, i) }, n - 1},
		"Clear":     {put, func(m *universal.Mem, _ int) { table.Clear(m) }, 1},
		"Free": {
			func(m *universal.Mem, _ int) { r, _ := pool.Alloc(m); refs.Append(m, r) },
			func(m *universal.Mem, i int) { pool.Free(m, refs.Get(m, 0)); refs.Slice(m, 1, n-i) }, n,
		},
	} {
		for _, pinned := range []bool{false, true} {
			o := waitFree.must(t, &l, universal.Config{})
			before := liveBytes()
			batched(testkit.Must(o.Attach()).Do, n, c.fill) // That slot then lies idle.
			full := liveBytes() - before
			if pinned {
				o.Read(func(*universal.Mem) { batched(o.Do, c.steps, c.empty) })
			} else {
				batched(o.Do, c.steps, c.empty)
			}
			assert.Less(t, liveBytes()-before, full/6, "%s, pinned: %v", name, pinned)
			runtime.KeepAlive(o)
		}
	}
}

func TestGrowingMemoryKeepsNoRemovedValueAlive(t *testing.T) {
	type value = *[64]byte
	var l universal.Layout
	v, table := universal.NewVector[value](&l), universal.NewMap[int, value](&l)
	o := testkit.Must(universal.New(&l))
	var pointers []weak.Pointer[[64]byte]
	for range 100 {
		p := new([64]byte)
		pointers = append(pointers, weak.Make(p))
		universal.Do(o, func(m *universal.Mem, p value) bool { table.Set(m, v.Len(m), p); v.Append(m, p); return true }, p)
	}
	universal.Do(o, func(m *universal.Mem, _ int) bool {
		v.Slice(m, 40, 45)
		for k := range table.All(m) {
			if k < 40 || k >= 45 {
				table.Delete(m, k)
			}
		}
		return true
	}, 0)
	assert.Equal(t, 5, testkit.Alive(pointers))
	runtime.KeepAlive(o)
}

func TestGrowingMemoryOfASteadySizeDoesNotAllocate(t *testing.T) {
	if testkit.HashByReflection {
		t.Skip("hashing allocates")
	}
	for _, size := range []int{0, 1024} {
		var l universal.Layout
		v, table, pool := universal.NewVector[int](&l), universal.NewMap[int, string](&l), universal.NewGrowingPool[int](&l)
		o, next := waitFree.must(t, &l, universal.Config{}), 0
		add := func(m *universal.Mem, i int) int { v.Append(m, i); table.Set(m, i, ""); return 0 }
		remove := func(m *universal.Mem, _ int) int {
			r, _ := pool.Alloc(m)
			pool.Free(m, r)
			table.Delete(m, v.Get(m, 0))
			v.Slice(m, 1, v.Len(m))
			return 0
		}
		for ; next < size; next++ {
			o.Do(add, next)
		}
		assert.Zero(t, testing.AllocsPerRun(30, func() { // Fewer than one in a hundred calls, as the stocks fill.
			for range 100 {
				o.Do(add, next)
				o.Do(remove, 0)
				next++
			}
		}), size)
	}
}

func TestReadersInTurnLeaveAnObjectSmall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	assert.Less(t, testkit.Retained(func() *tally {
		o := newTally()
		testkit.InTurn(300, func() {
			universal.Do(o.object, o.add, 1)
			universal.View(o.object, o.count.Get, 0)
			o.object.Read(func(m *universal.Mem) { o.count.Get(m, 0) })
		})
		return o
	}), 16_000)
}
