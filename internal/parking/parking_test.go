package parking

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/shared"
)

// A semaphore is the least that can be built on a Lot.
type semaphore struct {
	lot    Lot
	tokens shared.Uint32
	tries  atomic.Int64
}

func (s *semaphore) ready() bool { return s.tokens.Load() > 0 }

func (s *semaphore) try() bool {
	s.tries.Add(1)
	for n := s.tokens.Load(); n > 0; n = s.tokens.Load() {
		if s.tokens.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func (s *semaphore) acquire(ctx context.Context) error {
	if s.lot.Overdue() || !s.try() {
		return s.lot.Wait(ctx, s.ready, s.try)
	}
	return nil
}

func (s *semaphore) release(n int32) {
	s.tokens.Add(n)
	s.lot.Wake()
}

// line parks n goroutines in order, in a bubble. Each sends its number once it has a token.
func (s *semaphore) line(t *testing.T, n int) (served chan int, cancels []func()) {
	served = make(chan int, n)
	for id := range n {
		ctx, cancel := context.WithCancel(t.Context())
		cancels = append(cancels, cancel)
		go func() {
			if s.acquire(ctx) == nil {
				served <- id
			}
		}()
		synctest.Wait()
	}
	return served, cancels
}

func TestWaitersAreServedInTurnAndKeepTheirPlace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s semaphore
		served, _ := s.line(t, 5)
		for want := range 5 {
			s.release(0) // The first wakes for nothing.
			synctest.Wait()
			s.release(1)
			assert.Equal(t, want, <-served)
		}
		assert.False(t, s.lot.Waiting())
	})
}

func TestACancelledWaiterPassesItsTurnOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s semaphore
		served, cancels := s.line(t, 5)
		cancels[2]()
		cancels[4]()
		synctest.Wait()
		s.tokens.Add(2) // As if the first had taken the wake-up just as its context ended.
		cancels[0]()
		assert.ElementsMatch(t, []int{1, 3}, []int{<-served, <-served})
		assert.False(t, s.lot.Waiting())
	})
}

func TestAPanicInTryPassesTheTurnOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s semaphore
		go testkit.Recovered(func() {
			_ = s.lot.Wait(t.Context(), nil, func() bool {
				if s.ready() {
					panic("in try")
				}
				return false
			})
		})
		synctest.Wait()
		served, _ := s.line(t, 1)
		s.release(1)
		assert.Equal(t, 0, <-served)
	})
}

func TestOneTokenWakesOneAndManyWakeAll(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s semaphore
		n := testkit.Rounds(10_000)
		served, _ := s.line(t, n)
		s.tries.Store(0)
		s.release(1)
		synctest.Wait()
		assert.Len(t, served, 1)
		assert.EqualValues(t, 1, s.tries.Load())
		s.release(int32(n - 1))
		synctest.Wait()
		assert.Len(t, served, n)
	})
}

func TestAWaiterIsOverdueAfterAMillisecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s semaphore
		served, _ := s.line(t, 1)
		time.Sleep(time.Millisecond - 1)
		for range 21 {
			require.False(t, s.lot.Overdue())
		}
		s.release(0) // A wake-up for nothing does not restart the time.
		time.Sleep(time.Nanosecond)
		assert.True(t, s.lot.Overdue())
		s.release(1)
		<-served
		assert.False(t, s.lot.Overdue())
	})
}

func TestFewCallsPassAnOverdueWaiterThatHasNoCPU(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for early := range 40 {
			var lot Lot
			lot.join().arm()
			lot.Wake()
			for range early {
				require.False(t, lot.Overdue())
			}
			time.Sleep(time.Millisecond)
			late := 0
			for late < 100 && !lot.Overdue() {
				late++
			}
			assert.Less(t, late, checkEvery)
			assert.True(t, late == 0 || early >= exactChecks)
			assert.True(t, lot.Overdue(), "it stays overdue")
		}
	})
}

func TestALotMovesBetweenBubblesAndTheRealWorld(t *testing.T) {
	var s semaphore
	for range 2 {
		go func() {
			testkit.AwaitParked(1)
			s.release(1)
		}()
		require.NoError(t, s.acquire(t.Context()))
		synctest.Test(t, func(t *testing.T) {
			time.AfterFunc(time.Hour, func() { s.release(1) })
			assert.NoError(t, s.acquire(t.Context()))
		})
	}
}

func TestALoneWaiterDoesNotAllocate(t *testing.T) {
	var s semaphore
	assert.Zero(t, testing.AllocsPerRun(100, func() { _ = s.lot.Wait(t.Context(), nil, func() bool { return true }) }))
}

func TestAWaitInABubbleLeavesNoSpare(t *testing.T) {
	var lot Lot
	synctest.Test(t, func(t *testing.T) { assert.NoError(t, lot.Wait(t.Context(), nil, func() bool { return true })) })
	assert.Nil(t, lot.spare)
}

func TestAWaiterThatPollsIsWokenFromAnywhere(t *testing.T) {
	var s semaphore
	s.lot.AcrossBubbles = true
	testkit.Parallel(4, func(id int) {
		wait := func(t *testing.T) {
			assert.NoError(t, s.acquire(t.Context()))
			s.release(1)
		}
		switch id {
		case 0:
			for s.tries.Load() < 100 { // One that polls is first by then.
				runtime.Gosched()
			}
			s.release(1)
		case 1:
			for !s.lot.Waiting() && !s.ready() {
				runtime.Gosched()
			}
			wait(t)
		default:
			t.Run("bubble", func(t *testing.T) { synctest.Test(t, wait) })
		}
	})
}
