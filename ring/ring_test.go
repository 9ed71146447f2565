package ring

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestABadCapacityGetsAClearError(t *testing.T) {
	for _, capacity := range []int{0, -1, 1<<30 + 1, math.MaxInt, math.MinInt} {
		q, err := New[int](capacity)
		assert.Nil(t, q)
		assert.EqualError(t, err, fmt.Sprintf("ring: capacity is %d, must be from 1 to 1073741824", capacity))
	}
	_, err := New[[1 << 20]byte](1 << 20)
	assert.Regexp(t, `^ring: capacity is 1048576, must be at most \d+ for items of type \[1048576\]uint8$`, err)
}

func TestAZeroQueueIsNamed(t *testing.T) {
	for _, call := range []func(*Queue[int]){
		func(q *Queue[int]) { q.TryEnqueue(1) }, func(q *Queue[int]) { q.TryDequeue() },
		func(q *Queue[int]) { q.Len() }, func(q *Queue[int]) { q.Ready() }, (*Queue[int]).Close,
	} {
		testkit.Misuse(t, "ring: use of a zero value", func() { call(new(Queue[int])) })
	}
}

func TestItemsOfAnySize(t *testing.T) {
	none, large := testkit.Must(New[struct{}](2)), testkit.Must(New[[1000]int](1))
	assert.Equal(t, []bool{true, true, false}, []bool{none.TryEnqueue(struct{}{}), none.TryEnqueue(struct{}{}), none.TryEnqueue(struct{}{})})
	large.TryEnqueue([1000]int{999: 7})
	item, _ := large.TryDequeue()
	assert.Equal(t, 7, item[999])
}

// Each producer's items must arrive whole, once, and in their order.
func TestNoItemIsLostOrReordered(t *testing.T) {
	const producers, consumers = 4, 4
	for _, c := range []struct{ capacity, held int }{{1, 0}, {3, 2}, {100, 0}, {100, 7}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			testkit.OnOneAndManyThreads(t, func(t *testing.T) {
				q, n := testkit.Must(New[testkit.Record](c.capacity)), testkit.Rounds(3000)
				if c.held > 0 {
					q.holdBuffers(c.held)
				}
				var finished atomic.Int32
				received := make([]atomic.Int32, producers*n)
				testkit.Parallel(producers+consumers, func(id int) {
					if id < producers {
						produce(t, q, id, n)
						if finished.Add(1) == producers {
							q.Close()
						}
						return
					}
					last := slices.Repeat([]int{-1}, producers)
					consume(t, q, id-producers, func(r testkit.Record) {
						if length := q.Len(); !r.Whole() || r.N <= last[r.N/n] || length < 0 || length > c.capacity {
							t.Errorf("got %+v after %v, at length %d", r, last, length)
						}
						last[r.N/n] = r.N
						received[r.N].Add(1)
					})
				})
				for i := range received {
					require.EqualValues(t, 1, received[i].Load(), "item %d", i)
				}
			})
		})
	}
}

// produce and consume each have several ways, and id picks one.
func produce(t *testing.T, q *Queue[testkit.Record], id, n int) {
	for i := id * n; i < (id+1)*n; i++ {
		switch r := testkit.NewRecord(i); id {
		case 0:
			for !q.TryEnqueue(r) {
				runtime.Gosched()
			}
		case 1:
			i++
			testkit.Must(q.EnqueueBatch(t.Context(), []testkit.Record{r, testkit.NewRecord(i)}))
		default:
			testkit.Must(0, q.Enqueue(t.Context(), r))
		}
	}
}

func consume(t *testing.T, q *Queue[testkit.Record], id int, use func(testkit.Record)) {
	switch id {
	case 0:
		for closed := false; !closed || q.Len() > 0; closed = q.Closed() {
			<-q.Ready()
			if r, ok := q.TryDequeue(); ok {
				use(r)
			}
		}
	case 1:
		batch := make([]testkit.Record, 5)
		for n, err := 0, error(nil); err == nil; n, err = q.DequeueBatch(t.Context(), batch) {
			for _, r := range batch[:n] {
				use(r)
			}
		}
	default:
		q.All(t.Context())(func(r testkit.Record) bool { use(r); return true })
	}
}

func TestATryFailsOnlyIfItMust(t *testing.T) {
	const goroutines, each = 8, 50
	q := testkit.Must(New[int](goroutines * each))
	for range testkit.Rounds(100) {
		for _, try := range []func() bool{func() bool { return q.TryEnqueue(1) }, func() bool { _, ok := q.TryDequeue(); return ok }} {
			testkit.Parallel(goroutines, func(int) {
				for range each {
					assert.True(t, try())
				}
			})
			require.False(t, try())
		}
	}
}

func TestOverwriteAccountsForEveryItem(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		q, n := testkit.Must(New[int](3)), testkit.Rounds(10_000)
		var gone atomic.Int64
		testkit.Parallel(4, func(id int) {
			for i := range n {
				if id > 0 {
					gone.Add(int64(testkit.Must(q.Overwrite(i))))
				} else if _, ok := q.TryDequeue(); ok {
					gone.Add(1)
				}
			}
		})
		assert.Equal(t, 3*n, int(gone.Load())+q.Len())
	})
}

func TestAllEndsWithTheContextOrTheLoopAndLosesNothing(t *testing.T) {
	q := testkit.Must(New[int](5))
	testkit.Must(q.EnqueueBatch(t.Context(), []int{1, 2, 3, 4, 5}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var got []int
	for item := range q.All(ctx) {
		got = append(got, item)
		break
	}
	for item := range q.All(ctx) {
		if got = append(got, item); item == 3 {
			cancel()
		}
	}
	q.Close()
	assert.Equal(t, [][]int{{1, 2, 3}, {4, 5}}, [][]int{got, slices.Collect(q.All(t.Context()))})
}

func TestNothingAllocates(t *testing.T) {
	q, ctx, batch := testkit.Must(New[*int](3)), t.Context(), make([]*int, 3)
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		q.TryDequeue()
		q.TryEnqueue(nil)
		<-q.Ready()
		testkit.Must(q.Dequeue(ctx))
		testkit.Must(q.EnqueueBatch(ctx, batch))
		q.TryEnqueue(nil)
		testkit.Must(q.Overwrite(nil))
		testkit.Must(q.DequeueBatch(ctx, batch[:q.Len()]))
	}))
	assert.Zero(t, testing.AllocsPerRun(100, func() { q.Ready() }), "only the first makes a channel")
}

func TestAnItemThatHasLeftIsNotKeptAlive(t *testing.T) {
	q := testkit.Must(New[*[4]int](4))
	q.holdBuffers(2)
	var items []weak.Pointer[[4]int]
	item := func() *[4]int {
		p := new([4]int)
		items = append(items, weak.Make(p))
		return p
	}
	for range 6 {
		q.TryEnqueue(item())
	}
	for range 3 {
		testkit.Must(q.Overwrite(item()))
	}
	for left := 4; left > 0; left-- {
		assert.Equal(t, left, testkit.Alive(items))
		q.TryDequeue()
	}
	assert.Zero(t, testkit.Alive(items))
	runtime.KeepAlive(q)
}

func TestItIsSmallWhoeverHasUsedIt(t *testing.T) {
	const goroutines = 300
	crowd := func(call func(), release func()) {
		testkit.Parallel(goroutines/3+1, func(id int) {
			if id > 0 {
				call()
				return
			}
			testkit.AwaitParked(goroutines / 3)
			release()
		})
	}
	assert.LessOrEqual(t, testkit.Retained(func() *Queue[int] {
		q, ctx := testkit.Must(New[int](16)), t.Context()
		testkit.InTurn(goroutines, func() { q.TryEnqueue(1); q.TryDequeue() })
		crowd(func() { testkit.Must(q.Dequeue(ctx)) }, func() { testkit.Must(q.EnqueueBatch(ctx, make([]int, goroutines/3+16))) })
		crowd(func() { testkit.Must(0, q.Enqueue(ctx, 1)) }, func() {
			for range goroutines/3 + 16 {
				testkit.Must(q.Dequeue(ctx))
			}
		})
		var announce func(n int)
		announce = func(n int) {
			q.announced.Announce(new(request[int]), func(*request[int]) {
				if n > 1 {
					announce(n - 1)
				}
			})
		}
		announce(goroutines)
		announce(4)
		q.Ready()
		return q
	}), 2<<10)
}

func TestACellTakes24BytesBeyondItsItem(t *testing.T) {
	const capacity = 1 << 16
	assert.LessOrEqual(t, testkit.Retained(func() *Queue[int64] { return testkit.Must(New[int64](capacity)) }), capacity*(8+24)+1<<10)
}
