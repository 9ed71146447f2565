//go:build atomkit_sched

package queue

import (
	"context"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/history"
	"github.com/atomkit/atomkit/internal/sched"
	"github.com/atomkit/atomkit/internal/testkit"
	"github.com/atomkit/atomkit/universal"
)

// Items are letters, behind pointers so that a dequeue writes its block too.
type subject struct {
	*Queue[*string]
	ctx    context.Context
	cancel func()
}

type model struct {
	items             string
	closed, cancelled bool
}

type op = history.Op[*subject, model]

func letter(item *string) string {
	if item == nil {
		return ""
	}
	return *item
}

// either is a call whose model gives "" while it must wait.
func either(name string, call func(*subject) string, step func(*model) string) op {
	return op{Name: name, Call: func(q *subject, _ int) string { return call(q) },
		Legal: func(m model, _ int, result string) (model, bool) {
			if result == context.Canceled.Error() {
				return m, m.cancelled
			}
			want := step(&m)
			return m, want != "" && want == result
		}}
}

func tryEnqueue(item string, capacity int) op {
	return history.Exact("TryEnqueue "+item, func(q *subject) bool { return q.TryEnqueue(&item) },
		func(m *model) bool { return m.enqueue(item, capacity) == "<nil>" })
}

func enqueue(item string, capacity int) op {
	return either("Enqueue "+item, func(q *subject) string { return fmt.Sprint(q.Enqueue(q.ctx, &item)) },
		func(m *model) string { return m.enqueue(item, capacity) })
}

func (m *model) enqueue(item string, capacity int) string {
	if m.closed {
		return ErrClosed.Error()
	}
	if len(m.items) == capacity {
		return ""
	}
	m.items += item
	return "<nil>"
}

func (m *model) front() string { return m.items[:min(1, len(m.items))] }

func (m *model) dequeue() string {
	item := m.front()
	m.items = m.items[len(item):]
	return item
}

var (
	tryDequeue = history.Exact("TryDequeue", func(q *subject) string { item, _ := q.TryDequeue(); return letter(item) }, (*model).dequeue)
	peek       = history.Exact("Peek", func(q *subject) string { item, _ := q.Peek(); return letter(item) }, (*model).front)
	length     = history.Exact("Len", (*subject).Len, func(m *model) int { return len(m.items) })
	closeQueue = history.Exact("Close", func(q *subject) bool { q.Close(); return true }, func(m *model) bool { m.closed = true; return true })
	cancel     = history.Exact("cancel", func(q *subject) bool { sched.Step("cancel", nil); q.cancel(); return true },
		func(m *model) bool { m.cancelled = true; return true })
	dequeue = either("Dequeue", func(q *subject) string {
		item, err := q.Dequeue(q.ctx)
		if err != nil {
			return err.Error()
		}
		return *item
	}, func(m *model) string {
		if m.items == "" && m.closed {
			return ErrClosed.Error()
		}
		return m.dequeue()
	})
)

func scenario(capacity, procs, tries int, threads [][]op) sched.Scenario {
	return history.Program[*subject, model]{
		New: func(r *sched.Run) *subject {
			r.Patience = tries
			q := &subject{Queue: testkit.Must(newQueue[*string](capacity,
				universal.Config{Procs: procs, BlockWords: 1, MaxDirty: 1, CopyBlocks: 2}))}
			q.ctx, q.cancel = context.WithCancel(context.Background())
			return q
		},
		Threads: threads,
		After:   []op{tryDequeue, tryDequeue, length},
	}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	for _, n := range []int{1, 2, 3} { // 3 has an inner level.
		for name, threads := range map[string][][]op{
			"two":   {{tryEnqueue("a", n), tryEnqueue("b", n), tryDequeue}, {tryEnqueue("c", n), peek, tryDequeue}},
			"three": {{tryEnqueue("a", n), length}, {tryEnqueue("b", n), closeQueue}, {tryDequeue, tryEnqueue("c", n)}},
		} {
			t.Run(fmt.Sprint("capacity=", n, "/", name), func(t *testing.T) {
				sched.Explore(t, scenario(n, len(threads), 1, threads),
					sched.Exhaustive(4-len(threads)), sched.PCT(5000, 8), sched.Freeze(3))
			})
		}
	}
}

func TestSchedulesLoseNoWakeUp(t *testing.T) {
	for name, c := range map[string]struct {
		capacity, procs int
		threads         [][]op
	}{
		"handoff":   {1, 2, [][]op{{enqueue("a", 1), enqueue("b", 1)}, {dequeue, dequeue}}},
		"consumers": {2, 3, [][]op{{dequeue}, {dequeue}, {enqueue("a", 2), enqueue("b", 2)}}},
		"producers": {1, 1, [][]op{{enqueue("a", 1)}, {enqueue("b", 1)}, {dequeue, dequeue}}},
		"close":     {1, 3, [][]op{{dequeue}, {dequeue}, {tryEnqueue("a", 1), closeQueue}}},
		"cancel":    {1, 3, [][]op{{dequeue}, {enqueue("a", 1), enqueue("b", 1)}, {cancel}}},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, scenario(c.capacity, c.procs, 5, c.threads), sched.Exhaustive(2), sched.PCT(5000, 8))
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
