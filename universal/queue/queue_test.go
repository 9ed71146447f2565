package queue_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/queue"
)

func must[T any](t require.TestingT, capacity, procs int) *queue.Queue[T] {
	q, err := queue.New[T](capacity, procs)
	require.NoError(t, err)
	return q
}

func TestQueueMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.SampledFrom([]int{1, 2, 3, 17, 100}).Draw(t, "capacity")
		q := must[string](t, capacity, 0)
		var model []string
		closed := false
		front := func(t *rapid.T, item string, ok bool) {
			require.Equal(t, len(model) > 0, ok)
			require.Equal(t, append(slices.Clip(model), "")[0], item)
		}
		t.Repeat(map[string]func(*rapid.T){
			"TryEnqueue": func(t *rapid.T) {
				for _, item := range rapid.SliceOf(rapid.String()).Draw(t, "items") {
					fits := !closed && len(model) < capacity
					require.Equal(t, fits, q.TryEnqueue(item))
					if fits {
						model = append(model, item)
					}
				}
			},
			"TryDequeue": func(t *rapid.T) {
				for range rapid.IntRange(1, 10).Draw(t, "times") {
					item, ok := q.TryDequeue()
					front(t, item, ok)
					model = model[min(1, len(model)):]
				}
			},
			"Close": func(t *rapid.T) {
				if rapid.IntRange(0, 30).Draw(t, "rarely") == 30 {
					q.Close()
					closed = true
				}
			},
			"": func(t *rapid.T) {
				item, ok := q.Peek()
				front(t, item, ok)
				require.Equal(t, [2]int{len(model), capacity}, [2]int{q.Len(), q.Cap()})
			},
		})
	})
}

func TestBadSizes(t *testing.T) {
	for _, n := range []int{0, -1, math.MaxInt} {
		_, err := queue.New[int](n, 0)
		assert.ErrorContains(t, err, "queue: capacity")
	}
	for _, n := range []int{-1, math.MaxInt} {
		_, err := queue.New[int](1, n)
		assert.ErrorContains(t, err, "queue: procs")
	}
	_, err := queue.New[[1 << 12]byte](1<<30, 0)
	assert.ErrorContains(t, err, "queue: capacity")
}

func TestNeverFalselyEmptyOrFull(t *testing.T) {
	const n = 16
	q := must[int](t, n, 4)
	for range testkit.Rounds(500) {
		testkit.Parallel(n, func(id int) { assert.True(t, q.TryEnqueue(id)) })
		testkit.Parallel(n, func(int) {
			_, ok := q.TryDequeue()
			assert.True(t, ok)
		})
	}
}

func TestEveryItemArrivesOnceAndInOrder(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		for _, capacity := range []int{1, 64} {
			const producers, consumers = 4, 4
			q, n := must[testkit.Record](t, capacity, 3), testkit.Rounds(5000)
			var finished atomic.Int32
			var received [consumers][]int
			testkit.Parallel(producers+consumers, func(id int) {
				if id >= consumers {
					for i := range n {
						assert.NoError(t, q.Enqueue(t.Context(), testkit.NewRecord(i*producers+id-consumers)))
					}
					if finished.Add(1) == producers {
						q.Close()
					}
					return
				}
				var last [producers]int
				for r, err := q.Dequeue(t.Context()); err == nil; r, err = q.Dequeue(t.Context()) {
					if length := q.Len(); !r.Whole() || r.N < last[r.N%producers] || length < 0 || length > capacity {
						t.Errorf("item %v after %v, at length %d", r, last, length)
					}
					last[r.N%producers] = r.N
					received[id] = append(received[id], r.N)
				}
			})
			all := slices.Sorted(slices.Values(slices.Concat(received[:]...)))
			assert.Len(t, all, producers*n)
			assert.Len(t, slices.Compact(all), producers*n)
		}
	})
}

func TestParkedCallsHoldNoSlotAndWakeOnClose(t *testing.T) {
	empty, full := must[int](t, 1, 1), must[int](t, 1, 1)
	require.True(t, full.TryEnqueue(7))
	go func() {
		testkit.AwaitParked(8)
		empty.Close()
		full.Close()
	}()
	testkit.Parallel(8, func(id int) {
		if id < 4 {
			assert.ErrorIs(t, full.Enqueue(t.Context(), id), queue.ErrClosed)
			return
		}
		_, err := empty.Dequeue(t.Context())
		assert.ErrorIs(t, err, queue.ErrClosed)
	})
	item, err := full.Dequeue(t.Context())
	assert.Equal(t, []any{7, nil}, []any{item, err}, "a closed queue drains")
}

func TestACancelledWaitChangesNothing(t *testing.T) {
	q := must[int](t, 1, 0)
	cancelOnceParked := func() context.Context {
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			testkit.AwaitParked(1)
			cancel()
		}()
		return ctx
	}
	_, err := q.Dequeue(cancelOnceParked())
	require.ErrorIs(t, err, context.Canceled)
	require.True(t, q.TryEnqueue(1))
	require.ErrorIs(t, q.Enqueue(cancelOnceParked(), 2), context.Canceled)
	item, _ := q.TryDequeue()
	assert.Equal(t, []int{1, 0}, []int{item, q.Len()})
}

func TestDequeuedItemsAreLetGo(t *testing.T) {
	const n = 5000
	q := must[*[64]byte](t, n, 0)
	var pointers []weak.Pointer[[64]byte]
	for range n {
		item := new([64]byte)
		pointers = append(pointers, weak.Make(item))
		_ = q.TryEnqueue(item)
	}
	for range n {
		q.TryDequeue()
	}
	assert.LessOrEqual(t, testkit.Alive(pointers), 1)
	runtime.KeepAlive(q)
}

func TestAWarmQueueDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	q, item := must[*int](t, 1<<14, 0), new(int)
	assert.Zero(t, testing.AllocsPerRun(1000, func() {
		_ = q.Enqueue(t.Context(), item)
		q.Peek()
		_, _ = q.Dequeue(t.Context())
	}))
}

// Each copy of so large an item would be an allocation.
func TestLenCopiesNoItem(t *testing.T) {
	testkit.SkipIfChecked(t)
	q := must[[256 << 10]byte](t, 1, 1)
	require.True(t, q.TryEnqueue([256 << 10]byte{}))
	assert.Zero(t, testing.AllocsPerRun(10, func() { q.Len() }))
}

func TestItemsBelow128KiBDoNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	q, item := must[[127 << 10]byte](t, 1, 1), new([127 << 10]byte)
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		_ = q.TryEnqueue(*item)
		*item, _ = q.Peek()
		*item, _ = q.TryDequeue()
	}))
}
