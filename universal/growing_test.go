package universal_test

import (
	"fmt"
	"math"
	"math/bits"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// withMap runs test in an operation on an empty map.
func withMap[K comparable, V any](t *testing.T, test func(*universal.Mem, universal.Map[K, V])) {
	t.Helper()
	var l universal.Layout
	table := universal.NewMap[K, V](&l)
	inside(lockFree.must(t, &l, universal.Config{}), func(m *universal.Mem) { test(m, table) })
}

func TestFloatKeysBehaveAsInAGoMap(t *testing.T) {
	withMap(t, func(m *universal.Mem, table universal.Map[float64, int]) {
		for i := range 100 {
			table.Set(m, math.NaN(), i)
			table.Set(m, float64(i), i)
		}
		table.Set(m, math.Copysign(0, -1), -1)
		for i := 1; i < 100; i++ { // The NaNs move, and their buckets merge.
			assert.True(t, table.Delete(m, float64(i)))
		}
		_, found := table.Get(m, math.NaN())
		zero, _ := table.Get(m, 0)
		assert.Equal(t, []any{false, false, -1, 101}, []any{found, table.Delete(m, math.NaN()), zero, table.Len(m)})
		sum := 0
		for k, v := range table.All(m) {
			assert.True(t, math.IsNaN(k) || math.Signbit(k))
			sum += v
		}
		assert.Equal(t, 99*100/2-1, sum)
		table.Clear(m)
		assert.Zero(t, table.Len(m))
	})
}

func TestInterfaceKeysBehaveAsInAGoMap(t *testing.T) {
	type padded struct {
		a byte
		_ int32
		s string
	}
	withMap(t, func(m *universal.Mem, table universal.Map[any, int]) {
		keys := []any{nil, 1, int8(1), "1", 1.0, new(int), new(int), [2]any{1, "a"}, padded{a: 1, s: "a"}}
		if testkit.HashByReflection {
			keys = keys[1:]
		}
		for i, key := range keys { // The first round finds the map empty.
			for _, use := range []func(){
				func() { table.Get(m, []int{}) }, func() { table.Delete(m, func() {}) }, func() { table.Set(m, [1]any{keys}, 0) },
			} {
				assert.Regexp(t, "hash of unhashable type", testkit.Recovered(use))
			}
			table.Set(m, key, i)
		}
		for i, key := range keys {
			got, ok := table.Get(m, key)
			assert.Equal(t, []any{i, true, len(keys)}, []any{got, ok, table.Len(m)})
		}
	})
}

func TestKeysAndValuesMayBeEmpty(t *testing.T) {
	withMap(t, func(m *universal.Mem, table universal.Map[struct{}, struct{}]) {
		table.Set(m, struct{}{}, struct{}{})
		table.Set(m, struct{}{}, struct{}{})
		assert.Equal(t, []any{1, true, 0}, []any{table.Len(m), table.Delete(m, struct{}{}), table.Len(m)})
	})
	var l universal.Layout
	v := universal.NewVector[struct{}](&l)
	inside(lockFree.must(t, &l, universal.Config{}), func(m *universal.Mem) {
		for range 100 {
			v.Append(m, struct{}{})
		}
		v.Slice(m, 10, 50)
		assert.Len(t, contents(m, v), 40)
	})
}

//atomkit:ignore Its operations record what they see, on one goroutine.
func TestAMapsOrderDoesNotDependOnItsSeed(t *testing.T) {
	var orders [2][]int
	for i := range orders {
		withMap(t, func(m *universal.Mem, table universal.Map[int, int]) {
			for k := range 300 {
				table.Set(m, k, k)
				table.Delete(m, k*7%300)
			}
			for k := range table.All(m) {
				orders[i] = append(orders[i], k)
			}
		})
	}
	assert.NotEmpty(t, orders[0])
	assert.Equal(t, orders[0], orders[1])
}

func TestALoopMayChangeItsVector(t *testing.T) {
	var l universal.Layout
	v := universal.NewVector[int](&l)
	o := lockFree.must(t, &l, universal.Config{})
	inside(o, func(m *universal.Mem) {
		for range 4 {
			v.Append(m, 1)
		}
	})
	inside(o, func(m *universal.Mem) {
		for i, x := range v.All(m) {
			v.Append(m, x)
			v.Set(m, i+1, 2*x)
		}
		assert.Equal(t, []int{1, 2, 4, 8, 16, 2, 4, 8}, contents(m, v))
		var seen []int
		for _, x := range v.All(m) {
			v.Slice(m, 0, 2)
			seen = append(seen, x)
		}
		assert.Equal(t, []int{1, 2}, seen)
	})
}

func TestAVectorsPositionsPass32Bits(t *testing.T) {
	var l universal.Layout
	v := universal.NewVector[int64](&l)
	o := waitFree.must(t, &l, universal.Config{})
	inside(o, func(m *universal.Mem) { v.Append(m, 0); v.StartAt(m, 1<<32-2048) })
	for i := range int64(5000) {
		inside(o, func(m *universal.Mem) {
			if v.Append(m, i+1); v.Len(m) > 1500 {
				require.Equal(t, i-1499, v.Get(m, 0))
				v.Slice(m, 1, v.Len(m))
			}
			require.LessOrEqual(t, v.Levels(m), 3)
		})
	}
}

func TestGrowthPastTheLimitPanicsAndChangesNothing(t *testing.T) {
	var l universal.Layout
	v, table, pool := universal.NewVector[int](&l), universal.NewMap[int, int](&l), universal.NewGrowingPool[int](&l)
	assert.Equal(t, 1<<30, *universal.NewVector[byte](&l).Limit())
	assert.Equal(t, map[int]int{32: 1 << 20, 64: 1 << 26}[bits.UintSize], *universal.NewVector[[1024]byte](&l).Limit())
	*v.Limit(), *table.Limit(), *pool.Limit() = 3, 3, 3
	o := waitFree.must(t, &l, universal.Config{})
	for name, grow := range map[string]func(m *universal.Mem){
		"Vector": func(m *universal.Mem) { v.Append(m, 1) },
		"Map":    func(m *universal.Mem) { table.Set(m, table.Len(m), 1) },
		"Pool":   func(m *universal.Mem) { pool.Alloc(m) },
	} {
		message := fmt.Sprintf("universal: a %s of this type cannot grow past its limit of 3 elements", name)
		inside(o, func(m *universal.Mem) { grow(m); grow(m) })
		assert.PanicsWithValue(t, message, func() { inside(o, func(m *universal.Mem) { grow(m); grow(m) }) })
		inside(o, func(m *universal.Mem) { grow(m); assert.PanicsWithValue(t, message, func() { grow(m) }) })
	}
	inside(o, func(m *universal.Mem) {
		table.Set(m, 2, 5)
		got, _ := table.Get(m, 2)
		assert.Equal(t, []int{3, 3, 5}, []int{v.Len(m), table.Len(m), got})
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestMisuseOfGrowingMemory(t *testing.T) {
	var l, other universal.Layout
	v, table := universal.NewVector[int](&l), universal.NewMap[int, int](&l)
	o := waitFree.must(t, &l, universal.Config{})
	var kept *universal.Mem
	inside(o, func(m *universal.Mem) {
		v.Append(m, 1)
		kept = m
		for _, i := range []int{-1, 1, math.MaxInt} {
			testkit.Misuse(t, "universal: index", func() { v.Get(m, i) })
			testkit.Misuse(t, "universal: index", func() { v.Set(m, i, 0) })
		}
		for _, b := range [][2]int{{-1, 0}, {1, 0}, {0, 2}, {0, math.MaxInt}} {
			testkit.Misuse(t, "universal: slice bounds", func() { v.Slice(m, b[0], b[1]) })
		}
		for _, use := range []func(){
			func() { universal.Vector[int]{}.Len(m) }, func() { universal.Map[int, int]{}.Get(m, 0) },
			func() { universal.NewVector[int](&other).Append(m, 0) }, func() { universal.NewMap[int, int](&l).Get(m, 0) },
		} {
			testkit.Misuse(t, "universal: use of a Cell, Array or Pool that was not", use)
		}
	})
	testkit.Misuse(t, "universal: use of a Mem outside", func() { v.Len(kept) })
	testkit.Misuse(t, "universal: use of a Mem outside", func() { table.Set(kept, 0, 0) })
	o.Read(func(m *universal.Mem) {
		testkit.Misuse(t, "universal: write in a Read", func() { v.Append(m, 0) })
		testkit.Misuse(t, "universal: write in a Read", func() { table.Set(m, 0, 0) })
	})
}

func TestNoCallCopiesTheWhole(t *testing.T) {
	var l universal.Layout
	v, table := universal.NewVector[int](&l), universal.NewMap[int, int](&l).WithHash(hashes[0])
	o, n, most := waitFree.must(t, &l, universal.Config{}), testkit.Rounds(40_000), 0
	for _, step := range []func(m *universal.Mem, i int){
		v.Append,
		func(m *universal.Mem, i int) { v.Slice(m, min(i%2, v.Len(m)), v.Len(m)) },
		func(m *universal.Mem, _ int) { v.Slice(m, v.Len(m)/3, v.Len(m)/2) },
		func(m *universal.Mem, i int) { table.Set(m, i, i) },
		func(m *universal.Mem, i int) { table.Delete(m, 2*i) },
		func(m *universal.Mem, _ int) { table.Clear(m) },
	} {
		for i := range n {
			most = max(most, o.Do(func(m *universal.Mem, i int) int { step(m, i); return m.Copies() }, i))
		}
	}
	assert.Less(t, most, 100, "of %d leaves", n/8)
}

// The writers keep the map and the vector the same, while both swell and collapse.
//
//atomkit:ignore It counts what every attempt sees, failed ones too.
func TestGrowingMemoryUnderContention(t *testing.T) {
	stress(t, func(t *testing.T, c construction, config universal.Config) {
		var l universal.Layout
		order, records := universal.NewVector[int](&l), universal.NewMap[int, testkit.Record](&l)
		o, n := c.must(t, &l, config), testkit.Rounds(1000)
		var wrong atomic.Int64
		check := func(m *universal.Mem, _ int) int {
			for _, key := range order.All(m) {
				if r, ok := records.Get(m, key); !ok || r.N != key || !r.Whole() || records.Len(m) != order.Len(m) {
					wrong.Add(1)
				}
			}
			return 0
		}
		push := func(m *universal.Mem, key int) int {
			if order.Append(m, key); key%8 == 0 {
				runtime.Gosched()
			}
			records.Set(m, key, testkit.NewRecord(key))
			for order.Len(m) > 20 && key%150 == 0 {
				records.Delete(m, order.Get(m, 0))
				order.Slice(m, 1, order.Len(m))
			}
			return 0
		}
		testkit.Parallel(4, func(id int) {
			for i := range n {
				switch o.Do(push, id*n+i); i % 100 {
				case 0:
					o.View(check, 0)
				case 50:
					o.Read(func(m *universal.Mem) { runtime.Gosched(); check(m, 0) })
				}
			}
		})
		assert.Zero(t, wrong.Load())
	})
}
