//go:build atomkit_sched

package queue

import (
	"context"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

type (
	subject = *history.Queue[*Queue[*string]]
	op      = history.Op[subject, history.QueueState]
	ops     = history.QueueOps[*Queue[*string]]
)

var peek = history.Exact("Peek", func(q subject) string { return history.Letter(q.FIFO.Peek()) }, (*history.QueueState).Front)

func scenario(c ops, procs, tries int, threads [][]op) sched.Scenario {
	return history.Program[subject, history.QueueState]{
		New: func(r *sched.Run) subject {
			r.Patience = tries
			return history.NewQueue(testkit.Must(newQueue[*string](c.Capacity,
				universal.Config{Procs: procs, BlockWords: 1, MaxDirty: 1, CopyBlocks: 2})))
		},
		Threads: threads,
		After:   []op{c.TryDequeue(), c.TryDequeue(), c.Len()},
	}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	for _, c := range []ops{{Capacity: 1}, {Capacity: 2}, {Capacity: 3}} { // 3 has an inner level.
		for name, threads := range map[string][][]op{
			"two":   {{c.TryEnqueue("a"), c.TryEnqueue("b"), c.TryDequeue()}, {c.TryEnqueue("c"), peek, c.TryDequeue()}},
			"three": {{c.TryEnqueue("a"), c.Len()}, {c.TryEnqueue("b"), c.Close()}, {c.TryDequeue(), c.TryEnqueue("c")}},
		} {
			t.Run(fmt.Sprint("capacity=", c.Capacity, "/", name), func(t *testing.T) {
				sched.Explore(t, scenario(c, len(threads), 1, threads),
					sched.Exhaustive(4-len(threads)), sched.PCT(5000, 8), sched.Freeze(3))
			})
		}
	}
}

func TestSchedulesLoseNoWakeUp(t *testing.T) {
	for name, size := range map[string]struct{ capacity, procs int }{
		"handoff": {1, 2}, "consumers": {2, 3}, "producers": {1, 1}, "close": {1, 3}, "cancel": {1, 3},
	} {
		t.Run(name, func(t *testing.T) {
			c := ops{Capacity: size.capacity}
			sched.Explore(t, scenario(c, size.procs, 5, c.Sleepers()[name]), sched.Exhaustive(2), sched.PCT(5000, 8))
		})
	}
}

// Thread 0 sleeps, is overdue, and never gets to run.
func TestSchedulesOfAClosedQueueMakeNobodyWait(t *testing.T) {
	for name, items := range map[string]int{"Dequeue": 0, "Enqueue": 1} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, func(r *sched.Run) func() error {
				r.Patience = 1
				q := testkit.Must(New[int](1, 2))
				call := func() error { _, err := q.Dequeue(context.Background()); return err }
				if items > 0 {
					q.TryEnqueue(0)
					call = func() error { return q.Enqueue(context.Background(), 0) }
				}
				var errs [2]error
				r.Go(func() { errs[0] = call() })
				r.Go(func() { q.Close(); errs[1] = call() })
				return func() error {
					if errs != [2]error{ErrClosed, ErrClosed} {
						return fmt.Errorf("the calls returned %v", errs)
					}
					return nil
				}
			}, sched.Script(func(r *sched.Run) {
				r.Advance(0, sched.After(1000))
				r.Finish(1)
			}))
		})
	}
}
