package ring

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestBlockedProducersTakeTurns(t *testing.T) {
	for _, producers := range []int{2, 4, 8} {
		t.Run(fmt.Sprint(producers), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				q, turns := testkit.Must(New[int](1)), make([]int, producers)
				q.TryEnqueue(0)
				for id := range producers {
					go func() {
						for q.Enqueue(t.Context(), id) == nil {
							continue
						}
					}()
				}
				for i := range 1 + 400 {
					time.Sleep(200 * time.Microsecond)
					if id := testkit.Must(q.Dequeue(t.Context())); i > 0 {
						turns[id]++
					}
				}
				q.Close()
				assert.Equal(t, slices.Repeat([]int{400 / producers}, producers), turns)
			})
		})
	}
}

func TestNoBlockingCallOvertakesOneThatHasWaitedLong(t *testing.T) {
	for name, take := range map[string]func(context.Context, *Queue[int]) error{
		"Dequeue": func(ctx context.Context, q *Queue[int]) error { _, err := q.Dequeue(ctx); return err },
		"DequeueBatch": func(ctx context.Context, q *Queue[int]) error {
			_, err := q.DequeueBatch(ctx, make([]int, 2))
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				q := testkit.Must(New[int](1))
				var served atomic.Bool
				go func() { served.Store(take(t.Context(), q) == nil); q.TryEnqueue(0) }()
				time.Sleep(time.Millisecond)
				q.TryEnqueue(0)
				require.NoError(t, take(t.Context(), q))
				assert.True(t, served.Load())
			})
		})
	}
}

func TestABlockedEnqueueIsNotOvertakenEither(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := testkit.Must(New[int](1))
		q.TryEnqueue(0)
		go func() { testkit.Must(0, q.Enqueue(t.Context(), 1)) }()
		time.Sleep(time.Millisecond)
		q.TryDequeue()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		require.ErrorIs(t, q.Enqueue(ctx, 2), context.DeadlineExceeded)
		assert.Equal(t, 1, testkit.Must(q.Dequeue(t.Context())))
	})
}

func TestConsumersSleepAndAreServedInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const n = 200
		q, got := testkit.Must(New[int](64)), make([]int, n)
		var served atomic.Int32
		for id := range n {
			go func() { got[id] = testkit.Must(q.Dequeue(t.Context())); served.Add(1) }()
			synctest.Wait() // It returns only if the consumer uses no CPU.
		}
		for item := range n {
			q.TryEnqueue(item)
			synctest.Wait()
			require.Equal(t, []int{item + 1, item}, []int{int(served.Load()), got[item]})
		}
	})
}

func TestCloseWakesEverybody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		empty, full := testkit.Must(New[int](1)), testkit.Must(New[int](1))
		full.TryEnqueue(7)
		var wg sync.WaitGroup
		for range 10 {
			wg.Go(func() { _, err := empty.Dequeue(t.Context()); assert.ErrorIs(t, err, ErrClosed) })
			wg.Go(func() { assert.ErrorIs(t, full.Enqueue(t.Context(), 1), ErrClosed) })
			wg.Go(func() { <-empty.Ready() })
		}
		time.Sleep(time.Second)
		empty.Close()
		full.Close()
		// These come while others are still in line, and their context has ended.
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := empty.Dequeue(ctx)
		assert.Equal(t, []error{ErrClosed, ErrClosed}, []error{err, full.Enqueue(ctx, 1)})
		wg.Wait()
		assert.Equal(t, []int{7}, slices.Collect(full.All(t.Context())))
	})
}

func TestABatchLargerThanTheQueueStopsWithItsContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := testkit.Must(New[int](2))
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		time.AfterFunc(time.Second, func() { q.TryDequeue() })
		n, err := q.EnqueueBatch(ctx, []int{1, 2, 3, 4, 5})
		assert.Equal(t, []any{3, context.DeadlineExceeded}, []any{n, err})
	})
}

// Each bubble leaves a channel of Ready's behind, which the next may not touch.
func TestAQueueOutlivesItsBubbles(t *testing.T) {
	var q *Queue[int]
	for i := range 4 {
		synctest.Test(t, func(t *testing.T) {
			if q == nil {
				q = testkit.Must(New[int](2))
			}
			time.AfterFunc(time.Second, func() { q.TryEnqueue(1) })
			time.AfterFunc(time.Minute, func() { q.TryEnqueue(2) })
			<-q.Ready()
			assert.Equal(t, []int{1, 2}, []int{testkit.Must(q.Dequeue(t.Context())), testkit.Must(q.Dequeue(t.Context()))})
			synctest.Wait()
			q.Ready()
		})
		switch i {
		case 1:
			q.TryEnqueue(0)
			q.TryDequeue()
		case 2:
			assert.False(t, isOpen(q.Ready()))
		}
	}
	q.Close()
	assert.True(t, isOpen(q.Ready()))
}

func TestAQueueMadeOutsideABubbleServesBothSides(t *testing.T) {
	q, asleep := testkit.Must(New[int](1)), make(chan struct{}, 1)
	go func() {
		for range asleep {
			q.TryEnqueue(1)
		}
	}()
	defer close(asleep)
	synctest.Test(t, func(t *testing.T) {
		time.AfterFunc(time.Hour, func() { asleep <- struct{}{} })
		assert.Equal(t, 1, testkit.Must(q.Dequeue(t.Context())))
		opened := q.Ready()
		asleep <- struct{}{}
		<-opened
		assert.Equal(t, 1, q.Len())
	})
}

func TestABatchIsFilledAlthoughOthersWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q, got := testkit.Must(New[int](8)), make(chan int, 2)
		for range 2 {
			go func() { n, _ := q.DequeueBatch(t.Context(), make([]int, 8)); got <- n }()
		}
		time.Sleep(time.Second)
		for range 5 { // Without a wake-up, so that all are there when the first consumer looks.
			pos := q.tail.hint.Load()
			q.cell(pos).fill(q.lap(pos), 0)
			q.advance(&q.tail, pos)
		}
		q.notEmpty.Wake()
		assert.Equal(t, 5, <-got)
		q.Close()
	})
}
