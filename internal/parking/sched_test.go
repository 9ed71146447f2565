//go:build atomkit_sched

package parking

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
)

func nothingLeft(s *semaphore) func() error {
	return func() error {
		if s.lot.Waiting() || s.lot.last != nil {
			return errors.New("a waiter is left in the line")
		}
		return nil
	}
}

// With a Patience of 0 every waiter is overdue. Those who come again reuse waiters.
func TestSchedulesLoseNoWakeUp(t *testing.T) {
	for _, patience := range []int{0, patienceMicros} {
		t.Run(fmt.Sprint("patience=", patience), func(t *testing.T) {
			sched.Explore(t, func(r *sched.Run) func() error {
				r.Patience = patience
				s := new(semaphore)
				s.tokens.Store(1)
				for range 3 {
					r.Go(func() {
						for range 2 {
							_ = s.acquire(context.Background())
							s.release(1)
						}
					})
				}
				return nothingLeft(s)
			}, sched.Exhaustive(3), sched.PCT(20_000, 8))
		})
	}
}

func TestSchedulesOfACancellationLoseNoWakeUp(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		s := new(semaphore)
		ctx, cancel := context.WithCancel(context.Background())
		r.Go(func() {
			if s.acquire(ctx) == nil {
				s.release(1)
			}
		})
		r.Go(func() { _ = s.acquire(context.Background()) })
		r.Go(func() { s.release(1); sched.Step("cancel", nil); cancel() })
		return nothingLeft(s)
	}, sched.Exhaustive(2), sched.PCT(5000, 8))
}

// The frozen waker has added its token, so the other's Wake must get both waiters going.
func TestSchedulesOfAFrozenWakerStrandNobody(t *testing.T) {
	for steps := 1; steps <= 6; steps++ {
		t.Run(fmt.Sprint("steps=", steps), func(t *testing.T) {
			sched.Explore(t, func(r *sched.Run) func() error {
				s := new(semaphore)
				for range 2 {
					r.Go(func() { _ = s.acquire(context.Background()) })
				}
				for range 2 {
					r.Go(func() { s.release(1) })
				}
				return nothingLeft(s)
			}, sched.Script(func(r *sched.Run) {
				r.Advance(0, sched.After(100))
				r.Advance(1, sched.After(100))
				r.Advance(2, sched.After(steps))
				r.Finish(3, 0, 1)
			}))
		})
	}
}

// A waiter that is frozen anywhere, with the lock too, holds up no waker.
func TestSchedulesOfWakeAndOverdueWaitForNobody(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		s := new(semaphore)
		r.Go(func() { _ = s.acquire(context.Background()) })
		for range 2 {
			r.Go(func() { s.lot.Overdue(); s.release(1) })
		}
		return nothingLeft(s)
	}, sched.Freeze(50))
}
