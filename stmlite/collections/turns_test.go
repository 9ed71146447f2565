package collections

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func inABubble(t *testing.T, test func(*testing.T, *stmlite.Engine, *Queue[int])) {
	t.Helper()
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		synctest.Test(t, func(t *testing.T) { test(t, stmlite.New(a), NewQueue[int](1)) })
	})
}

func TestBlockedPutsAreServedInTurn(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		const producers = 4
		q.TryPut(e, producers-1)
		for id := range producers {
			go func() {
				for t.Context().Err() == nil {
					_ = q.Put(t.Context(), e, id)
				}
			}()
			synctest.Wait()
		}
		for turn := range 100 {
			require.Equal(t, (turn+producers-1)%producers, testkit.Must(q.Take(t.Context(), e)))
			time.Sleep(200 * time.Microsecond)
		}
	})
}

func TestAnItemCostsTheSameHoweverManyWait(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		const takers = 100
		for id := range takers {
			go func() { assert.Equal(t, id, testkit.Must(q.Take(t.Context(), e))) }()
			synctest.Wait()
		}
		for item := range takers {
			q.TryPut(e, item)
			synctest.Wait()
		}
		assert.EqualValues(t, takers, e.Stats().Waits, "each has slept on the Vars once")
	})
}

func TestATakeThatHasWaitedLongIsNotOvertaken(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		for range 50 {
			go func() { item, _ := q.Take(t.Context(), e); q.TryPut(e, -item) }()
			time.Sleep(time.Millisecond)
			q.TryPut(e, 1)
			require.Equal(t, -1, testkit.Must(q.Take(t.Context(), e)))
		}
	})
}

func TestACancelledTakeLeavesTheLine(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		for _, patience := range []time.Duration{2 * time.Second, time.Second} { // The first in line, and one behind it.
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			go func() { _, err := q.Take(ctx, e); assert.ErrorIs(t, err, context.DeadlineExceeded) }()
			synctest.Wait()
		}
		time.AfterFunc(3*time.Second, func() { run(e, stmlite.Opaque, func(tx *stmlite.Tx) { q.TryPut(tx, 7) }) })
		assert.Equal(t, 7, testkit.Must(q.Take(t.Context(), e)))
	})
}

func TestATakeOnTheEngineInsideABodyPanics(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		for range 2 { // First in line, and then behind another.
			testkit.Misuse(t, "stmlite: a transaction was started inside a body", func() {
				run(e, stmlite.Opaque, func(*stmlite.Tx) { _, _ = q.Take(t.Context(), e) })
			})
			go func() { _, _ = q.Take(t.Context(), e) }()
			synctest.Wait()
		}
	})
}
