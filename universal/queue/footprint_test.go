package queue_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/queue"
)

func TestGoroutinesThatTakeTurnsLeaveAQueueSmall(t *testing.T) {
	for _, procs := range testkit.FewAndManyProcs() {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
		bytes := testkit.Retained(func() *queue.Queue[int] {
			q := must[int](t, 4, 1)
			testkit.InTurn(300, func() { _ = q.TryEnqueue(1); q.Len(); q.Peek(); q.TryDequeue() })
			return q
		})
		t.Logf("GOMAXPROCS=%d: %d bytes", procs, bytes)
		assert.Less(t, bytes, 16_000)
	}
}
