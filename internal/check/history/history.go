// Package history checks, with porcupine, that what threads did under the
// scheduler is linearizable.
package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/anishathalye/porcupine"

	"github.com/atomkit/atomkit/internal/check/sched"
)

// An Op is one call, on the object and on its sequential model, whose state is an S.
type Op[O any, S comparable] struct {
	Name string
	// Call makes the call on behalf of a thread, and returns its result as text.
	Call func(object O, thread int) string
	// Legal reports whether the call may give that result in state s, and
	// returns the state after it.
	Legal func(s S, thread int, result string) (S, bool)
}

// Exact is the Op of a call whose result the state decides.
func Exact[O any, S, R comparable](name string, call func(O) R, model func(*S) R) Op[O, S] {
	return Op[O, S]{
		name,
		func(o O, _ int) string { return fmt.Sprint(call(o)) },
		func(s S, _ int, result string) (S, bool) {
			want := fmt.Sprint(model(&s))
			return s, want == result
		},
	}
}

// A Program says what each thread does.
type Program[O any, S comparable] struct {
	New     func(*sched.Run) O // makes the object, in the state that the zero S models
	Before  []Op[O, S]         // run alone, as thread 0
	Threads [][]Op[O, S]
	After   []Op[O, S] // run alone at the end, to expose the state
}

type event[O any, S comparable] struct {
	op          *Op[O, S]
	thread      int
	result      string
	first, last int
}

// Scenario returns the scenario that runs p, and fails if its history is not
// linearizable.
func (p Program[O, S]) Scenario() sched.Scenario {
	linearizable := map[string]bool{} // Most schedules repeat a history.
	return func(r *sched.Run) func() error {
		object := p.New(r)
		var events []event[O, S]
		run := func(thread int, ops []Op[O, S]) {
			for i := range ops {
				e := event[O, S]{op: &ops[i], thread: thread}
				e.first, e.last = r.Span(func() { e.result = ops[i].Call(object, thread) })
				events = append(events, e)
			}
		}
		run(0, p.Before)
		for thread, ops := range p.Threads {
			r.Go(func() { run(thread, ops) })
		}
		return func() error {
			run(0, p.After)
			text := describe(events)
			if !linearizable[text] && !check(events) {
				return fmt.Errorf("the history is not linearizable:\n%s", text)
			}
			linearizable[text] = true
			return nil
		}
	}
}

// describe lists the calls and returns in order, which is all that
// linearizability depends on.
func describe[O any, S comparable](events []event[O, S]) string {
	type point struct {
		time int
		e    *event[O, S]
	}
	points := make([]point, 0, 2*len(events))
	for i := range events {
		points = append(points, point{2 * events[i].first, &events[i]}, point{2*events[i].last + 1, &events[i]})
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.time, b.time) })
	var b strings.Builder
	b.Grow(32 * len(points))
	for _, p := range points {
		verb, what := " calls ", p.e.op.Name
		if p.time%2 == 1 {
			verb, what = " gets ", p.e.result
		}
		for _, s := range []string{"  thread ", string(rune('0' + p.e.thread)), verb, what, "\n"} {
			b.WriteString(s)
		}
	}
	return b.String()
}

func check[O any, S comparable](events []event[O, S]) bool {
	ops := make([]porcupine.Operation, len(events))
	for i, e := range events {
		ops[i] = porcupine.Operation{ClientId: e.thread, Input: e, Call: int64(2 * e.first), Return: int64(2*e.last + 1)}
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return *new(S) },
		Step: func(state, input, _ any) (bool, any) {
			e := input.(event[O, S])
			next, ok := e.op.Legal(state.(S), e.thread, e.result)
			return ok, next
		},
	}, ops)
}
