package queue_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/universal/queue"
)

func TestBlockedProducersGetEqualShares(t *testing.T) {
	for _, producers := range []int{2, 4, 8} {
		synctest.Test(t, func(t *testing.T) {
			q, turns := must[int](t, 1, 0), make([]int, producers)
			defer q.Close()
			for id := range producers {
				go func() {
					for q.Enqueue(t.Context(), id) == nil {
					}
				}()
			}
			for range 400 {
				time.Sleep(200 * time.Microsecond)
				id, _ := q.TryDequeue()
				turns[id]++
			}
			for _, n := range turns {
				assert.InDelta(t, 400/producers, n, 1)
			}
		})
	}
}

func TestACallDoesNotOvertakeOneThatHasWaitedLong(t *testing.T) {
	type call = func(*queue.Queue[int], context.Context) error
	enqueue := func(q *queue.Queue[int], ctx context.Context) error { return q.Enqueue(ctx, 0) }
	dequeue := func(q *queue.Queue[int], ctx context.Context) error { _, err := q.Dequeue(ctx); return err }
	for name, c := range map[string]struct {
		take, give call
		items      int
	}{"Dequeue": {dequeue, enqueue, 0}, "Enqueue": {enqueue, dequeue, 1}} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				q := must[int](t, 1, 0)
				for range c.items {
					_ = q.TryEnqueue(0)
				}
				for range 20 { // An overtaker may also lose the race by chance.
					served := make(chan error)
					go func() { served <- c.take(q, t.Context()) }()
					time.Sleep(time.Millisecond)
					ctx, cancel := context.WithTimeout(t.Context(), time.Second)
					require.NoError(t, c.give(q, ctx))
					require.ErrorIs(t, c.take(q, ctx), context.DeadlineExceeded)
					require.NoError(t, <-served)
					cancel()
				}
			})
		})
	}
}

func TestAQueueOutlivesItsBubble(t *testing.T) {
	var q *queue.Queue[int]
	handOver := func(t *testing.T) {
		time.AfterFunc(time.Millisecond, func() { _ = q.TryEnqueue(7) })
		item, err := q.Dequeue(t.Context())
		assert.Equal(t, []any{7, nil}, []any{item, err})
	}
	synctest.Test(t, func(t *testing.T) { q = must[int](t, 1, 1); handOver(t) })
	handOver(t)
	synctest.Test(t, handOver)
}
