//go:build atomkit_sched

package ring

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

type (
	letters = Queue[*string]
	subject = *history.Queue[*letters]
	op      = history.Op[subject, history.QueueState]
	ops     = history.QueueOps[*letters]
)

// A setup makes a rare state the first one. Every queue starts one item before its laps wrap.
type setup struct {
	name     string
	patience int
	prepare  func(*letters)
}

var (
	plain     = setup{"plain", 3, func(*letters) {}}
	hasty     = setup{"hasty", 1, func(*letters) {}} // One lost race sends a call the slow way.
	announced = setup{"announced", 0, func(*letters) {}}
	boxed     = setup{"boxed", 1, func(q *letters) { q.holdBuffers(2) }}
	stale     = setup{"stale", 2, func(q *letters) { q.setHints(q.tail.hint.Load() - 3*q.lapSize) }}
	setups    = []setup{plain, hasty, announced, boxed, stale}
)

func (s setup) queue(r *sched.Run, capacity int) *letters {
	r.Patience = s.patience
	q := testkit.Must(New[*string](capacity))
	q.startAt(-1, capacity-1)
	s.prepare(q)
	return q
}

// scenario also checks that a queue which has been emptied keeps nothing.
func (s setup) scenario(capacity int, before []op, threads ...[]op) sched.Scenario {
	c := ops{Capacity: capacity}
	var q *letters
	run := history.Program[subject, history.QueueState]{
		New:    func(r *sched.Run) subject { q = s.queue(r, capacity); return history.NewQueue(q) },
		Before: before, Threads: threads,
		After: slices.Concat([]op{c.Len(), c.TryEnqueue("z")}, slices.Repeat([]op{c.TryDequeue()}, capacity+1)),
	}.Scenario()
	return func(r *sched.Run) func() error {
		check := run(r)
		return func() error { return errors.Join(check(), s.checkEmpty(q)) }
	}
}

func (s setup) checkEmpty(q *letters) error {
	for i := range q.cells {
		if c := &q.cells[i]; c.buffer != nil || c.proposal.Load() != nil || c.held.Load() != 0 && s.name != boxed.name {
			return fmt.Errorf("cell %d still has an item, a proposal or a holder", i)
		}
	}
	return nil
}

var isClosed = history.Exact("Closed", func(q subject) bool { return q.FIFO.Closed() }, func(s *history.QueueState) bool { return s.Closed })

// onEach runs test for each setup, at capacities 1, 2 and 3.
func onEach(t *testing.T, test func(t *testing.T, s setup, c ops)) {
	t.Helper()
	for _, s := range setups {
		for capacity := 1; capacity <= 3; capacity++ {
			t.Run(fmt.Sprint(s.name, "/capacity=", capacity), func(t *testing.T) { test(t, s, ops{Capacity: capacity}) })
		}
	}
}

// allButOne returns calls that leave room for one item.
func allButOne(c ops) []op {
	return []op{c.TryEnqueue("1"), c.TryEnqueue("2"), c.TryEnqueue("3")}[:c.Capacity-1]
}

func TestSchedulesAreLinearizable(t *testing.T) {
	onEach(t, func(t *testing.T, s setup, c ops) {
		a, b, d, e := c.TryEnqueue("a"), c.TryEnqueue("b"), c.TryEnqueue("d"), c.TryEnqueue("e")
		take, length, end := c.TryDequeue(), c.Len(), c.Close()
		for name, p := range map[string]struct {
			before  []op
			threads [][]op
		}{
			"pairs":       {nil, [][]op{{a, take}, {b, take, d}}},
			"nearly-full": {allButOne(c), [][]op{{a, b}, {take, d, take}}},
			"length":      {allButOne(c), [][]op{{length}, {a, take, take, b, d}}},
			"close":       {allButOne(c), [][]op{{end, c.Dequeue()}, {a, take, isClosed, b}}},
			"three":       {nil, [][]op{{a, take}, {b, d}, {take, take}}},
			"three-close": {allButOne(c), [][]op{{end, length}, {a, c.Enqueue("b")}, {take, isClosed, end}}},
			"four":        {allButOne(c), [][]op{{a, take}, {b, take}, {take, d}, {take, e, end}}},
		} {
			t.Run(name, func(t *testing.T) {
				strategies := []sched.Strategy{sched.Exhaustive(min(2, 4-len(p.threads))), sched.PCT(600*len(p.threads), 8)}
				if name != "three-close" { // Its Enqueue may wait for the thread that is frozen.
					strategies = append(strategies, sched.Freeze(2))
				}
				sched.Explore(t, s.scenario(c.Capacity, p.before, p.threads...), strategies...)
			})
		}
	})
}

// The history is linearizable only if each fill is refused at exactly the capacity.
func TestSchedulesOfLapsPastAFrozenCall(t *testing.T) {
	onEach(t, func(t *testing.T, s setup, c ops) {
		var laps []op
		for _, lap := range []string{"ABCD", "EFGH", "IJKL"} {
			for item := range strings.SplitSeq(lap[:c.Capacity+1], "") {
				laps = append(laps, c.TryEnqueue(item))
			}
			laps = slices.Concat(laps, []op{c.Len()}, slices.Repeat([]op{c.TryDequeue()}, c.Capacity+1))
		}
		sched.Explore(t, s.scenario(c.Capacity, nil, []op{c.TryEnqueue("a"), c.TryDequeue()}, laps),
			sched.Freeze(2), sched.Exhaustive(1), sched.PCT(500, 8))
	})
}

func TestSchedulesLoseNoWakeUp(t *testing.T) {
	for _, s := range []setup{plain, announced} {
		for capacity := 1; capacity <= 2; capacity++ {
			for name, threads := range (ops{Capacity: capacity}).Sleepers() {
				t.Run(fmt.Sprint(s.name, "/capacity=", capacity, "/", name), func(t *testing.T) {
					sched.Explore(t, s.scenario(capacity, nil, threads...), sched.Exhaustive(1), sched.PCT(3000, 8))
				})
			}
		}
	}
}

// A producer that is frozen as it wakes the sleepers must not hide them from the other.
func TestSchedulesOfSleepersBesideAFrozenProducer(t *testing.T) {
	c := ops{Capacity: 2}
	ready := history.Exact("Ready", func(q subject) bool {
		opened := q.FIFO.Ready()
		sched.Park(nil, func() bool { return isOpen(opened) })
		return true
	}, func(s *history.QueueState) bool { return s.Items != "" || s.Closed })
	for name, threads := range map[string][][]op{
		"Ready":   {{ready}, {ready}, {c.TryEnqueue("a")}, {c.TryEnqueue("b")}},
		"Close":   {{ready}, {c.Dequeue()}, {c.Close()}, {c.Close()}},
		"Dequeue": {{c.Dequeue()}, {c.TryEnqueue("a")}, {c.TryEnqueue("b")}},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, plain.scenario(2, nil, threads...), sched.Exhaustive(2), sched.Freeze(20))
		})
	}
}

// Overwrite is several steps, so it has no place in a history. Instead every item must be
// accounted for, in order, and a queue that was never full must drop nothing.
func TestSchedulesOfOverwrite(t *testing.T) {
	onEach(t, func(t *testing.T, s setup, c ops) {
		sched.Explore(t, func(r *sched.Run) func() error {
			q := s.queue(r, c.Capacity)
			put, dropped, taken := 0, 0, ""
			for _, items := range []string{"ab", "A"} {
				r.Go(func() {
					for item := range strings.SplitSeq(items, "") {
						n, err := q.Overwrite(&item)
						if dropped += n; err == nil {
							put++
						}
					}
				})
			}
			r.Go(func() { taken = history.Letter(q.TryDequeue()); q.Close() })
			return func() error {
				for item, ok := q.TryDequeue(); ok; item, ok = q.TryDequeue() {
					taken += *item
				}
				if put != dropped+len(taken) || c.Capacity == 3 && dropped > 0 ||
					strings.Contains(strings.ReplaceAll(taken, "A", ""), "ba") || len(taken) > 0 && strings.Count(taken, taken[:1]) > 1 {
					return fmt.Errorf("%d items went in, %d were dropped, and %q came out", put, dropped, taken)
				}
				return s.checkEmpty(q)
			}
		}, sched.Exhaustive(1), sched.PCT(2000, 8), sched.Freeze(2))
	})
}

func TestSchedulesOfOverwriteDropFromOnlyAFullQueue(t *testing.T) {
	for _, s := range setups {
		t.Run(s.name, func(t *testing.T) {
			sched.Explore(t, func(r *sched.Run) func() error {
				q := s.queue(r, 2)
				q.TryEnqueue(new("1"))
				q.TryEnqueue(new("2"))
				dropped, taken := 0, ""
				r.Go(func() { dropped = testkit.Must(q.Overwrite(new("a"))) })
				r.Go(func() { taken = history.Letter(q.TryDequeue()) })
				return func() error {
					if got := fmt.Sprint(dropped, " ", taken); got != "0 1" && got != "1 2" {
						return fmt.Errorf("dropped and taken: %s", got)
					}
					return nil
				}
			}, sched.Exhaustive(2))
		})
	}
}

func TestSchedulesOfReadyBesideAStalledOpener(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		q := plain.queue(r, 1)
		opened := q.Ready()
		r.Go(func() { q.TryEnqueue(new("a")) })
		r.Go(func() {
			if _, ok := q.TryDequeue(); ok && isOpen(opened) && isOpen(q.Ready()) {
				r.Failf("a loop over Ready would spin on an empty queue")
			}
		})
		return func() error { return nil }
	}, sched.Exhaustive(1))
}
