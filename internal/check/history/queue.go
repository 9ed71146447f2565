package history

import (
	"context"
	"fmt"
	"strings"

	"github.com/atomkit/atomkit/internal/check/sched"
)

// A FIFO is a bounded queue whose items are letters, behind pointers so that a dequeue has
// something to let go of.
type FIFO interface {
	TryEnqueue(*string) bool
	TryDequeue() (*string, bool)
	Enqueue(context.Context, *string) error
	Dequeue(context.Context) (*string, error)
	Len() int
	Close()
}

// A Queue is a FIFO, and the context of its blocking calls.
type Queue[F FIFO] struct {
	FIFO   F
	ctx    context.Context
	cancel func()
}

// NewQueue returns f as the object of a Program.
func NewQueue[F FIFO](f F) *Queue[F] {
	ctx, cancel := context.WithCancel(context.Background())
	return &Queue[F]{f, ctx, cancel}
}

// QueueState models a Queue.
type QueueState struct {
	Items     string
	Closed    bool
	cancelled bool
}

// Front returns the oldest item, or "".
func (s *QueueState) Front() string { return s.Items[:min(1, len(s.Items))] }

func (s *QueueState) dequeue() string {
	item := s.Front()
	s.Items = s.Items[len(item):]
	return item
}

// Letter returns what item points to, or "".
func Letter(item *string, _ bool) string {
	if item == nil {
		return ""
	}
	return *item
}

// QueueOps makes the calls on a Queue of that capacity.
type QueueOps[F FIFO] struct{ Capacity int }

const queueClosed, enqueued = "closed", "<nil>"

// enqueue returns "" if the call would have to wait.
func (c QueueOps[F]) enqueue(s *QueueState, item string) string {
	if s.Closed {
		return queueClosed
	} else if len(s.Items) == c.Capacity {
		return ""
	}
	s.Items += item
	return enqueued
}

// blocking is a call whose model gives "" while it must wait.
func blocking[F FIFO](name string, call func(*Queue[F]) any, step func(*QueueState) string) Op[*Queue[F], QueueState] {
	return Op[*Queue[F], QueueState]{name, func(q *Queue[F], _ int) string { return fmt.Sprint(call(q)) },
		func(s QueueState, _ int, result string) (QueueState, bool) {
			if result == context.Canceled.Error() {
				return s, s.cancelled
			}
			want := step(&s)
			return s, want != "" && want == result || want == queueClosed && strings.HasSuffix(result, ": closed")
		}}
}

// TryEnqueue is the call of that name.
func (c QueueOps[F]) TryEnqueue(item string) Op[*Queue[F], QueueState] {
	return Exact("TryEnqueue "+item, func(q *Queue[F]) bool { return q.FIFO.TryEnqueue(&item) },
		func(s *QueueState) bool { return c.enqueue(s, item) == enqueued })
}

// Enqueue is the call of that name.
func (c QueueOps[F]) Enqueue(item string) Op[*Queue[F], QueueState] {
	return blocking("Enqueue "+item, func(q *Queue[F]) any { return q.FIFO.Enqueue(q.ctx, &item) },
		func(s *QueueState) string { return c.enqueue(s, item) })
}

// TryDequeue is the call of that name.
func (QueueOps[F]) TryDequeue() Op[*Queue[F], QueueState] {
	return Exact("TryDequeue", func(q *Queue[F]) string { return Letter(q.FIFO.TryDequeue()) }, (*QueueState).dequeue)
}

// Dequeue is the call of that name.
func (QueueOps[F]) Dequeue() Op[*Queue[F], QueueState] {
	return blocking("Dequeue", func(q *Queue[F]) any {
		item, err := q.FIFO.Dequeue(q.ctx)
		if err != nil {
			return err
		}
		return *item
	}, func(s *QueueState) string {
		if s.Items == "" && s.Closed {
			return queueClosed
		}
		return s.dequeue()
	})
}

// Len is the call of that name.
func (QueueOps[F]) Len() Op[*Queue[F], QueueState] {
	return Exact("Len", func(q *Queue[F]) int { return q.FIFO.Len() }, func(s *QueueState) int { return len(s.Items) })
}

// Close is the call of that name.
func (QueueOps[F]) Close() Op[*Queue[F], QueueState] {
	return Exact("Close", func(q *Queue[F]) bool { q.FIFO.Close(); return true }, func(s *QueueState) bool { s.Closed = true; return true })
}

// Cancel ends the context of the blocking calls.
func (QueueOps[F]) Cancel() Op[*Queue[F], QueueState] {
	return Exact("cancel", func(q *Queue[F]) bool { sched.Step("cancel", nil); q.cancel(); return true },
		func(s *QueueState) bool { s.cancelled = true; return true })
}

// Sleepers returns programs in which a lost wake-up is a deadlock.
func (c QueueOps[F]) Sleepers() map[string][][]Op[*Queue[F], QueueState] {
	a, b, take := c.Enqueue("a"), c.Enqueue("b"), c.Dequeue()
	return map[string][][]Op[*Queue[F], QueueState]{
		"handoff":   {{a, b}, {take, take}},
		"consumers": {{take}, {take}, {a, b}},
		"producers": {{a}, {b}, {take, take}},
		"close":     {{take}, {take}, {c.TryEnqueue("a"), c.Close()}},
		"cancel":    {{take}, {a, b}, {c.Cancel()}},
	}
}
