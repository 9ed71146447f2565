package sortedmap

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// growing is the capacity of a map that grows.
const growing = 1 << 30

func ofCapacity[V any](capacity, procs int) *Map[int, V] {
	if capacity == growing {
		return NewGrowing[int, V](cmp.Compare)
	}
	return testkit.Must(New[int, V](capacity, procs, cmp.Compare))
}

func TestMapMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.SampledFrom([]int{1, 8, 100, growing, growing}).Draw(t, "capacity")
		m, model := ofCapacity[string](capacity, 0), map[int]string{}
		key := rapid.IntRange(1, 60)
		is := func(keys []int, i int) []any {
			if i < 0 || i >= len(keys) {
				return []any{0, "", false}
			}
			return []any{keys[i], model[keys[i]], true}
		}
		got := func(k int, v string, ok bool) []any { return []any{k, v, ok} }
		t.Repeat(map[string]func(*rapid.T){
			"Put": func(t *rapid.T) {
				for _, k := range rapid.SliceOf(key).Draw(t, "keys") {
					v := rapid.String().Draw(t, "value")
					_, had := model[k]
					require.Equal(t, had || len(model) < capacity, m.Put(k, v))
					if had || len(model) < capacity {
						model[k] = v
					}
				}
			},
			"Delete": func(t *rapid.T) {
				for _, k := range rapid.SliceOf(key).Draw(t, "keys") {
					_, had := model[k]
					require.Equal(t, had, m.Delete(k))
					delete(model, k)
				}
			},
			"": func(t *rapid.T) {
				keys, k := slices.Sorted(maps.Keys(model)), key.Draw(t, "probe")
				i, had := slices.BinarySearch(keys, k)
				v, ok := m.Get(k)
				require.Equal(t, []any{model[k], had, len(model), capacity}, []any{v, ok, m.Len(), m.Cap()})
				require.Equal(t, [][]any{is(keys, 0), is(keys, len(keys)-1), is(keys, i)},
					[][]any{got(m.Min()), got(m.Max()), got(m.Ceiling(k))})
				above, _ := slices.BinarySearch(keys, k+1)
				require.Equal(t, is(keys, above-1), got(m.Floor(k)))
				require.Equal(t, model, maps.Collect(m.All()))
				for k, v := range m.From(k) {
					require.Equal(t, is(keys, i), got(k, v, true))
					i++
				}
				require.Len(t, keys, i)
			},
		})
	})
}

func TestTreeStaysBalanced(t *testing.T) {
	sorted := ofCapacity[int](200, 0)
	tr, o := sorted.tree, sorted.object
	var height func(m *universal.Mem, r ref[int, int]) int8
	height = func(m *universal.Mem, r ref[int, int]) int8 {
		if r.IsNil() {
			return 0
		}
		n := tr.nodes.Get(m, r)
		left, right := height(m, n.left), height(m, n.right)
		if n.height != 1+max(left, right) || max(left, right)-min(left, right) > 1 {
			t.Fatalf("node of height %d over %d and %d", n.height, left, right)
		}
		return n.height
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		o.Do(func(m *universal.Mem, e entry[int, int]) result[int, int] {
			tr.edit(m, e, e.value == 0)
			height(m, tr.head.Get(m).root)
			return result[int, int]{}
		}, entry[int, int]{rng.IntN(200), rng.IntN(2)})
	}
}

func TestBadArguments(t *testing.T) {
	for _, n := range []int{0, -1, math.MaxInt} {
		_, err := New[int, int](n, 0, cmp.Compare)
		assert.ErrorContains(t, err, "sortedmap: capacity")
	}
	_, err := New[int, int](1, math.MaxInt, cmp.Compare)
	assert.ErrorContains(t, err, "sortedmap: procs")
	_, err = New[int, int](1, 0, nil)
	assert.ErrorContains(t, err, "sortedmap: compare")
	testkit.Misuse(t, "sortedmap: compare", func() { NewGrowing[int, int](nil) })
}

func TestAPanicInCompareChangesNothing(t *testing.T) {
	m := testkit.Must(New[*int, int](2, 1, func(a, b *int) int { return *a - *b }))
	m.Put(new(1), 1)
	assert.Panics(t, func() { m.Put(nil, 2) })
	assert.Panics(t, func() { m.Get(nil) })
	assert.Equal(t, 1, m.Len())
}

// Each goroutine has keys of its own, so it knows what every call must return
// while the others rotate the tree under it.
func TestConcurrentEditsDisturbNoOtherKey(t *testing.T) {
	t.Run("fixed", func(t *testing.T) { editConcurrently(t, 120) })
	t.Run("growing", func(t *testing.T) { editConcurrently(t, growing) })
}

func editConcurrently(t *testing.T, capacity int) {
	t.Helper()
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		const goroutines, keys = 6, 20
		m := ofCapacity[testkit.Record](capacity, 3)
		testkit.Parallel(goroutines, func(id int) {
			rng, model := rand.New(rand.NewPCG(3, uint64(id))), map[int]int{}
			for i := range testkit.Rounds(5000) {
				k := rng.IntN(keys)*goroutines + id
				want, had := model[k]
				if r, ok := m.Get(k); ok != had || r.N != want || ok && !r.Whole() || m.Len() > m.Cap() {
					t.Errorf("Get(%d) = %v, %v; want %d, %v", k, r, ok, want, had)
				}
				if delete(model, k); rng.IntN(2) == 0 {
					assert.Equal(t, had, m.Delete(k))
				} else {
					model[k] = i
					assert.True(t, m.Put(k, testkit.NewRecord(i)))
				}
			}
		})
	})
}

func TestAWarmMapDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	for _, capacity := range []int{1024, growing} {
		m, i := ofCapacity[string](capacity, 0), 0
		assert.Zero(t, testing.AllocsPerRun(2000, func() {
			i++
			m.Put(i, "v")
			m.Get(i)
			m.Ceiling(i - 100)
			m.Delete(i - 500)
		}))
	}
}

func TestALoopSeesOneInstantAndMayChangeTheMap(t *testing.T) {
	for _, capacity := range []int{500, growing} {
		m, next := ofCapacity[int](capacity, 1), 0
		all := m.All() // The instant is that of the loop.
		for k := range 500 {
			m.Put(k, k)
		}
		for k, v := range all {
			require.Equal(t, []int{next, next}, []int{k, v})
			require.True(t, m.Delete(499-k) && m.Put(1000+k, 0))
			next++
		}
		least, _, _ := m.Min()
		assert.Equal(t, []int{500, 500, 1000}, []int{next, m.Len(), least})
	}
}

func TestALoopCostsWhatItVisits(t *testing.T) {
	const levels = 13
	compares := 0
	m := NewGrowing[int, int](func(a, b int) int { compares++; return a - b })
	for k := range 1 << levels {
		m.Put(k, k)
	}
	var seen []int
	allocations := testing.AllocsPerRun(1, func() {
		compares, seen = 0, seen[:0]
		for k := range m.From(5000) {
			if seen = append(seen, k); len(seen) == 3 {
				break
			}
		}
	})
	assert.Equal(t, []int{5000, 5001, 5002}, seen)
	assert.LessOrEqual(t, compares, 2*levels)
	assert.LessOrEqual(t, allocations, 4.0)
}

// Go puts a variable of this size on the heap, so any copy of an entry would show.
func TestLenCopiesNoEntry(t *testing.T) {
	testkit.SkipIfChecked(t)
	m := testkit.Must(New[int, [129 << 10]byte](1, 0, cmp.Compare))
	m.Put(1, [129 << 10]byte{})
	assert.Zero(t, testing.AllocsPerRun(10, func() { m.Len() }))
	assert.Equal(t, 1, m.Len())
}

func TestAGrowingMapStartsAndEndsSmall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for n, most := range map[int]int{0: 16_000, 10_000: 64_000} { // Full, it takes 320 KB.
		assert.Less(t, testkit.Retained(func() *Map[int, int] {
			m := NewGrowing[int, int](cmp.Compare)
			for k := range testkit.Rounds(n) {
				m.Put(k, k)
			}
			for k := range m.All() {
				m.Delete(k)
			}
			return m
		}), most)
	}
}
