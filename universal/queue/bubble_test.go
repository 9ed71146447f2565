package queue_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/queue"
)

func TestAQueueMadeOutsideABubbleServesBothSides(t *testing.T) {
	q, asleep := testkit.Must(queue.New[int](1, 0)), make(chan struct{})
	go func() { <-asleep; _ = q.TryEnqueue(2) }()
	synctest.Test(t, func(t *testing.T) {
		got := make(chan int, 2)
		go func() {
			for range 2 {
				got <- testkit.Must(q.Dequeue(t.Context()))
			}
		}()
		time.Sleep(time.Hour)
		_ = q.TryEnqueue(1)
		synctest.Wait()
		assert.Len(t, got, 1, "a goroutine of the bubble wakes it at once")
		close(asleep)
		assert.Equal(t, []int{1, 2}, []int{<-got, <-got})
	})
}
