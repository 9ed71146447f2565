//go:build atomkit_sched

package collections

import (
	"context"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite"
)

// A queue of one place. The scheduler fails a run in which a call sleeps for ever.
func TestSchedulesOfCloseAndClearLoseNoWakeUp(t *testing.T) {
	type (
		queue = on[*Queue[int]]
		model struct {
			item   int // or 0
			closed bool
		}
		op = history.Op[queue, model]
	)
	const blocks = "no result: it has to wait"
	put := func(item int) op {
		return history.Exact(fmt.Sprint("Put ", item), func(q queue) string { return fmt.Sprint(q.c.Put(context.Background(), q.e, item)) },
			func(m *model) string {
				if m.closed {
					return ErrClosed.Error()
				} else if m.item != 0 {
					return blocks
				}
				m.item = item
				return "<nil>"
			})
	}
	take := history.Exact("Take", func(q queue) string { return fmt.Sprint(q.c.Take(context.Background(), q.e)) }, func(m *model) string {
		if item := m.item; item != 0 {
			m.item = 0
			return fmt.Sprint(item, nil)
		} else if m.closed {
			return fmt.Sprint(0, ErrClosed)
		}
		return blocks
	})
	peek := history.Exact("Peek", func(q queue) int { item, _ := q.c.Peek(q.e); return item }, func(m *model) int { return m.item })
	shut := history.Exact("Close", func(q queue) bool { q.c.Close(q.e); return true }, func(m *model) bool { m.closed = true; return true })
	wipe := history.Exact("Clear", func(q queue) bool { q.c.Clear(q.e); return true }, func(m *model) bool { m.item = 0; return true })
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		for name, p := range map[string]history.Program[queue, model]{
			"takers":  {Threads: [][]op{{take}, {take}, {put(1), shut}}},
			"putters": {Before: []op{put(1)}, Threads: [][]op{{put(2)}, {put(3)}, {shut, take}}},
			"clear":   {Before: []op{put(1)}, Threads: [][]op{{put(2)}, {peek}, {wipe}}},
		} {
			p.After = []op{peek}
			t.Run(name, func(t *testing.T) { explore(t, a, func() *Queue[int] { return NewQueue[int](1) }, p) })
		}
	})
}

// Thread 0 sleeps, is overdue, and does not get to run until the other has finished.
func TestSchedulesOfAClosedQueueMakeNobodyWait(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		for name, full := range map[string]bool{"Take": false, "Put": true} {
			t.Run(name, func(t *testing.T) {
				sched.Explore(t, func(r *sched.Run) func() error {
					r.Patience = 1
					e, q := stmlite.New(a), NewQueue[int](1)
					call := func() error { _, err := q.Take(context.Background(), e); return err }
					if full && q.TryPut(e, 0) {
						call = func() error { return q.Put(context.Background(), e, 0) }
					}
					var errs [2]error
					r.Go(func() { errs[0] = call() })
					r.Go(func() { q.Close(e); errs[1] = call() })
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
	})
}

// Thread 0 is first in line and overdue when two items come and the queue closes.
func TestSchedulesOfAClosedQueueKeepItsItems(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		sched.Explore(t, func(r *sched.Run) func() error {
			r.Patience = 1
			e, q := stmlite.New(a), NewQueue[int](0)
			var got [2]int
			r.Go(func() { got[0], _ = q.Take(context.Background(), e) })
			r.Go(func() {
				run(e, stmlite.Opaque, func(tx *stmlite.Tx) { _ = q.TryPut(tx, 1) && q.TryPut(tx, 2); q.Close(tx) })
				got[1], _ = q.Take(context.Background(), e)
			})
			return func() error {
				if got != [2]int{1, 2} {
					return fmt.Errorf("the calls took %v", got)
				}
				return nil
			}
		}, sched.Script(func(r *sched.Run) {
			r.Advance(0, sched.After(1000))
			r.Advance(1, sched.After(1000))
		}))
	})
}
