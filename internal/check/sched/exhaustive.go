package sched

import "fmt"

// Exhaustive tries every schedule with up to so many preemptions. A switch when
// a thread ends or parks is free, and every choice there is tried. A thread that
// yields hands over to the next in turn. Where a load has overtaken buffered stores, a
// preemption is tried with each number of them delayed.
func Exhaustive(preemptions int) Strategy { return ExhaustiveAt(preemptions, always) }

// ExhaustiveAt is Exhaustive, but preempts only before steps for which at is
// true. Fewer places make a higher bound affordable.
func ExhaustiveAt(preemptions int, at func() bool) Strategy {
	preemptions += soakPreemptions()
	return Strategy{fmt.Sprint("exhaustive-", preemptions), func(yield func(func(*Run)) bool) {
		s := search{bound: preemptions, at: at}
		for more := true; more; {
			more = yield(s.drive) && s.backtrack()
		}
	}}
}

// search is a depth-first search. A schedule is a list of choices, each a thread
// and where to preempt it.
type search struct {
	bound int
	at    func() bool
	path  []choice
}

type choice struct {
	options []int // the threads that could go; the first does
	preempt int   // at which of the places, from 1; 0 is nowhere
	places  int   // as the run with preempt = 0 found
}

func (s *search) drive(r *Run) {
	budget, last, preempted := s.bound, -1, false
	for depth := 0; ; depth++ {
		if depth == len(s.path) {
			options := r.options(last, preempted)
			if len(options) == 0 {
				return
			}
			s.path = append(s.path, choice{options: options})
		}
		c, place := &s.path[depth], 0
		last = c.options[0]
		if r.failure == nil && !r.Enabled(last) {
			r.Failf("the scenario is not deterministic")
		}
		preempted = r.Advance(last, func() bool {
			if budget == 0 || !r.othersEnabled(last) || !s.at() {
				return false
			}
			first := place + 1
			place = first + r.Delayable()
			if c.preempt < first || c.preempt > place {
				return false
			}
			r.Delay(c.preempt - first)
			return true
		})
		if preempted {
			budget--
		} else {
			c.places = place
		}
	}
}

// backtrack moves to the next schedule, and reports whether there is one.
func (s *search) backtrack() bool {
	for ; len(s.path) > 0; s.path = s.path[:len(s.path)-1] {
		c := &s.path[len(s.path)-1]
		if c.preempt < c.places {
			c.preempt++
			return true
		}
		if len(c.options) > 1 {
			*c = choice{options: c.options[1:]}
			return true
		}
	}
	return false
}

// options returns the threads that may follow last.
func (r *Run) options(last int, preempted bool) (ids []int) {
	for i := range r.threads {
		id := (last + 1 + i) % len(r.threads)
		if r.Enabled(id) && (id != last || !preempted) {
			ids = append(ids, id)
		}
	}
	if last >= 0 && r.Enabled(last) && r.Next(last) == OpYield {
		return ids[:1] // With a choice, two waiters could hand over to each other for ever.
	}
	return ids
}

func (r *Run) othersEnabled(id int) bool {
	for other := range r.threads {
		if other != id && r.Enabled(other) {
			return true
		}
	}
	return false
}
