package pqueue_test

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/testkit"
	"github.com/atomkit/atomkit/universal/pqueue"
)

func ExampleQueue() {
	type task struct {
		due  int
		name string
	}
	tasks, err := pqueue.New(100, 0, func(a, b task) int { return cmp.Compare(a.due, b.due) })
	if err != nil {
		log.Fatal(err)
	}
	tasks.Push(task{30, "report"})
	tasks.Push(task{10, "backup"})
	fmt.Println(tasks.Pop())
	// Output: {10 backup} true
}

func TestQueueMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.SampledFrom([]int{1, 5, 200}).Draw(t, "capacity")
		q := testkit.Must(pqueue.New(capacity, 0, cmp.Compare[string]))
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
}

func TestAPanicInCompareChangesNothing(t *testing.T) {
	q := testkit.Must(pqueue.New(2, 1, func(a, b *int) int { return *a - *b }))
	q.Push(new(1))
	assert.Panics(t, func() { q.Push(nil) })
	assert.True(t, q.Push(new(2)), "the node went back to the pool")
	assert.Equal(t, 2, q.Len())
}

func TestEveryItemLeavesOnce(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		const goroutines = 6
		n := testkit.Rounds(3000)
		q := testkit.Must(pqueue.New(goroutines*n, 3, func(a, b testkit.Record) int { return a.N - b.N }))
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
	q := testkit.Must(pqueue.New(1, 0, func(_, _ [129 << 10]byte) int { return 0 }))
	q.Push([129 << 10]byte{})
	assert.Zero(t, testing.AllocsPerRun(10, func() { q.Len() }))
	assert.Equal(t, 1, q.Len())
}
