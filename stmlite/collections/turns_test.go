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

//atomkit:ignore It breaks the rules, to see the panic.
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

// startWaiting starts a call that has to wait, alone or in a Tx, and returns where its error will be.
func startWaiting(t *testing.T, e *stmlite.Engine, inTx bool, call func(stmlite.Scope) error) <-chan error {
	t.Helper()
	done := make(chan error, 1)
	go func() {
		if inTx {
			done <- e.Atomically(func(tx *stmlite.Tx) error { return call(tx) })
		} else {
			done <- call(e)
		}
	}()
	synctest.Wait()
	require.Empty(t, done)
	return done
}

func TestCloseWakesEveryCallThatWaits(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, empty *Queue[int]) {
		ring, large := NewQueue[int](1), NewQueue[int](1)
		large.ring = nil
		require.True(t, ring.TryPut(e, 7) && large.TryPut(e, 7))
		var waiting []<-chan error
		for i := range 8 {
			waiting = append(waiting,
				startWaiting(t, e, i%4 == 3, func(s stmlite.Scope) error { _, err := empty.Take(t.Context(), s); return err }),
				startWaiting(t, e, i%4 == 3, func(s stmlite.Scope) error { return ring.Put(t.Context(), s, i) }),
				startWaiting(t, e, i%4 == 3, func(s stmlite.Scope) error { return large.Put(t.Context(), s, i) }))
		}
		closeAll := func(tx *stmlite.Tx) { empty.Close(tx); ring.Close(tx); large.Close(tx) }
		require.ErrorIs(t, e.Atomically(func(tx *stmlite.Tx) error { closeAll(tx); return errUndo }), errUndo)
		synctest.Wait()
		for _, done := range waiting {
			require.Empty(t, done, "a Close that is undone ends no wait")
		}
		run(e, stmlite.Opaque, closeAll)
		for _, done := range waiting {
			require.ErrorIs(t, <-done, ErrClosed)
		}
		for _, q := range []*Queue[int]{ring, large} {
			assert.Equal(t, 7, testkit.Must(q.Take(t.Context(), e)))
			_, err := q.Take(t.Context(), e)
			require.ErrorIs(t, err, ErrClosed)
		}
	})
}

func TestTheLastItemOfAClosedQueueGoesToTheFirstInLine(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, q *Queue[int]) {
		take := func(s stmlite.Scope) error { _, err := q.Take(t.Context(), s); return err }
		first, second := startWaiting(t, e, false, take), startWaiting(t, e, false, take)
		time.Sleep(time.Millisecond)
		run(e, stmlite.Opaque, func(tx *stmlite.Tx) { q.TryPut(tx, 1); q.Close(tx) })
		assert.Equal(t, []error{ErrClosed, nil, ErrClosed}, []error{take(e), <-first, <-second})
	})
}

func TestClearWakesPuts(t *testing.T) {
	inABubble(t, func(t *testing.T, e *stmlite.Engine, ring *Queue[int]) {
		large := NewQueue[int](1)
		large.ring = nil
		for _, q := range []*Queue[int]{ring, large} {
			q.TryPut(e, 1)
			done := startWaiting(t, e, false, func(s stmlite.Scope) error { return q.Put(t.Context(), s, 2) })
			q.Clear(e)
			require.NoError(t, <-done)
			assert.Equal(t, 2, testkit.Must(q.Take(t.Context(), e)))
		}
	})
}
