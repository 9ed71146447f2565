//go:build atomkit_sched

package llsc_test

import (
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/llsc"
)

// A register gives a variable numbers for values.
type register[V comparable, L any] struct {
	variable variable[V, L]
	values   map[V]int
	value    func(int) V
	links    [3]L
}

func (r *register[V, L]) Load() int   { return r.values[r.variable.Load()] }
func (r *register[V, L]) Store(v int) { r.variable.Store(r.value(v)) }

func (r *register[V, L]) LoadLinked(thread int) (v, witness int, ok bool) {
	var got V
	got, r.links[thread] = r.variable.LoadLinked()
	return r.values[got], 0, true
}

func (r *register[V, L]) Validate(thread int) bool { return r.variable.Validate(r.links[thread]) }

func (r *register[V, L]) StoreConditional(thread, v int) bool {
	return r.variable.StoreConditional(r.links[thread], r.value(v))
}

func explore[V comparable, L any](t *testing.T, newVariable func() variable[V, L], value func(int) V) {
	t.Helper()
	values := map[V]int{}
	for v := range 10 {
		values[value(v)] = v
	}
	for name, threads := range history.RegisterPrograms {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, history.Program[history.Register, history.RegisterState]{
				New: func(*sched.Run) history.Register {
					return &register[V, L]{variable: newVariable(), values: values, value: value}
				},
				Threads: threads,
				After:   []history.RegisterOp{history.Load},
			}.Scenario(), sched.Exhaustive(100), sched.Freeze(4)) // Every schedule.
		})
	}
}

func TestSchedulesOfWord(t *testing.T) {
	explore(t, func() variable[uint64, llsc.Link] { return new(llsc.Word) }, func(v int) uint64 { return uint64(v) })
}

func TestSchedulesOfPointer(t *testing.T) {
	pointers := [10]*int{nil, new(1), new(2), new(3), new(4), new(5), new(6), new(7), new(8), new(9)}
	explore(t, func() variable[*int, llsc.PointerLink[int]] { return new(llsc.Pointer[int]) },
		func(v int) *int { return pointers[v] })
}
