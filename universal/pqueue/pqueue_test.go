package pqueue_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/pqueue"
)

func ExampleQueue() {
	type task struct {
		due  int
		name string
	}
	tasks := pqueue.NewGrowing(func(a, b task) int { return cmp.Compare(a.due, b.due) })
	tasks.Push(task{30, "report"})
	tasks.Push(task{10, "backup"})
	fmt.Println(tasks.Pop())
	// Output: {10 backup} true
}

// growing is the capacity of a queue that grows.
const growing = 1 << 30

func newQueue[T any](capacity, procs int, compare func(a, b T) int) *pqueue.Queue[T] {
	if capacity == growing {
		return pqueue.NewGrowing(compare)
	}
	return testkit.Must(pqueue.New(capacity, procs, compare))
}

func TestQueueMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.SampledFrom([]int{1, 5, 200, growing, growing}).Draw(t, "capacity")
		q := newQueue(capacity, 0, cmp.Compare[string])
		var sorted []string
		least := func(t *rapid.T, item string, ok bool) {
			require.Equal(t, []any{append(slices.Clip(sorted), "")[0], len(sorted) > 0}, []any{item, ok})
		}
		t.Repeat(map[string]func(*rapid.T){
			"Push": func(t *rapid.T) {
				for _, item := range rapid.SliceOf(rapid.StringN(0, 2, -1)).Draw(t, "items") {
					require.Equal(t, len(sorted) < capacity, q.Push(item))
					if len(sorted) < capacity {
						sorted = append(sorted, item)
					}
				}
				slices.Sort(sorted)
			},
			"Pop": func(t *rapid.T) {
				item, ok := q.Pop()
				least(t, item, ok)
				sorted = sorted[min(1, len(sorted)):]
			},
			"": func(t *rapid.T) {
				item, ok := q.Peek()
				least(t, item, ok)
				require.Equal(t, []int{len(sorted), capacity}, []int{q.Len(), q.Cap()})
			},
		})
	})
}

func TestBadArguments(t *testing.T) {
	for _, n := range []int{0, -1, math.MaxInt} {
		_, err := pqueue.New(n, 0, cmp.Compare[int])
		assert.ErrorContains(t, err, "pqueue: capacity")
	}
	_, err := pqueue.New(1, -1, cmp.Compare[int])
	assert.ErrorContains(t, err, "pqueue: procs")
	_, err = pqueue.New[int](1, 0, nil)
	assert.ErrorContains(t, err, "pqueue: compare")
	testkit.Misuse(t, "pqueue: compare", func() { pqueue.NewGrowing[int](nil) })
}

func TestAPanicInCompareChangesNothing(t *testing.T) {
	for _, capacity := range []int{2, growing} {
		q := newQueue(capacity, 1, func(a, b *int) int { return *a - *b })
		q.Push(new(1))
		assert.Panics(t, func() { q.Push(nil) })
		assert.True(t, q.Push(new(2)), "the node went back to the pool")
		assert.Equal(t, 2, q.Len())
	}
}

//atomkit:ignore It counts comparisons, on one goroutine.
func TestEveryCallOnAGrowingQueueIsLogarithmic(t *testing.T) {
	testkit.SkipIfChecked(t)
	const levels = 12
	compares := 0
	q := pqueue.NewGrowing(func(a, b int) int { compares++; return a - b })
	for i := range 2 << levels {
		if compares = 0; i < 1<<levels {
			q.Push(-i * (1 - i%2*2))
		} else {
			q.Pop()
		}
		require.LessOrEqual(t, compares, 2*levels)
	}
}

func TestEveryItemLeavesOnce(t *testing.T) {
	t.Run("fixed", func(t *testing.T) { everyItemLeavesOnce(t, 18_000) })
	t.Run("growing", func(t *testing.T) { everyItemLeavesOnce(t, growing) })
}

func everyItemLeavesOnce(t *testing.T, capacity int) {
	t.Helper()
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		const goroutines = 6
		n := testkit.Rounds(3000)
		q := newQueue(capacity, 3, func(a, b testkit.Record) int { return a.N - b.N })
		var popped [goroutines][]int
		for _, push := range []bool{true, false} {
			testkit.Parallel(goroutines, func(id int) {
				for i := range n {
					if push {
						assert.True(t, q.Push(testkit.NewRecord(i*goroutines+id)))
					} else if r, ok := q.Pop(); ok && r.Whole() {
						popped[id] = append(popped[id], r.N)
					}
				}
				assert.True(t, slices.IsSorted(popped[id]))
			})
		}
		assert.Len(t, slices.Compact(slices.Sorted(slices.Values(slices.Concat(popped[:]...)))), goroutines*n)
	})
}

func TestAWarmQueueDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	q, i := testkit.Must(pqueue.New(1024, 0, cmp.Compare[int])), 0
	for ; i < 1000; i++ {
		q.Push(i * 7919 % 1000)
	}
	assert.Zero(t, testing.AllocsPerRun(1000, func() {
		i++
		q.Push(i * 7919 % 1000)
		q.Peek()
		q.Pop()
	}))
}

// Go puts a variable of this size on the heap, so any copy of an item would show.
func TestLenCopiesNoItem(t *testing.T) {
	testkit.SkipIfChecked(t)
	q := testkit.Must(pqueue.New(1, 0, func(_, _ [129 << 10]byte) int { return 0 }))
	q.Push([129 << 10]byte{})
	assert.Zero(t, testing.AllocsPerRun(10, func() { q.Len() }))
	assert.Equal(t, 1, q.Len())
}
