package sched

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
)

// A Strategy is a series of schedules. Each is a function that advances a run's
// threads as far as it cares to; the rest then finish one after the other.
type Strategy struct {
	name      string
	schedules iter.Seq[func(*Run)]
}

// Script is the one schedule that drive spells out.
func Script(drive func(*Run)) Strategy {
	return Strategy{"script", func(yield func(func(*Run)) bool) { yield(drive) }}
}

// Seeded is so many schedules of drive, each with random numbers of its own.
func Seeded(name string, runs int, drive func(*Run, *rand.Rand)) Strategy {
	return Strategy{name, func(yield func(func(*Run)) bool) {
		for seed := range uint64(runs * soakFactor()) {
			if !yield(func(r *Run) { drive(r, rand.New(rand.NewPCG(seed, 0))) }) {
				return
			}
		}
	}}
}

// PCT is probabilistic concurrency testing, after Burckhardt and others: the
// enabled thread of highest priority runs, and at up to depth-1 random steps the
// running thread drops to the lowest. A bug that needs d accesses in a certain
// order is found with a probability that is polynomial in the length of a run. A thread
// that is preempted has a random number of its buffered stores delayed.
func PCT(runs, depth int) Strategy {
	length := 1 // of the run before, as an estimate
	return Seeded(fmt.Sprint("pct-", depth), runs, func(r *Run, rng *rand.Rand) {
		order := rng.Perm(r.Threads())
		drops := make([]int, 1+rng.IntN(depth-1))
		for i := range drops {
			drops[i] = r.steps + rng.IntN(length)
		}
		start := r.steps
		top := func() int { return slices.IndexFunc(order, r.Enabled) }
		for i := top(); i >= 0; i = top() {
			id := order[i]
			dropped := false
			r.Advance(id, func() bool {
				dropped = slices.Contains(drops, r.steps)
				stop := dropped || top() != i
				if n := r.Delayable(); stop && n > 0 {
					r.Delay(rng.IntN(n + 1))
				}
				return stop
			})
			if dropped || r.Next(id) == OpYield {
				order = append(slices.Delete(order, i, i+1), id)
			}
		}
		length = max(1, r.steps-start)
	})
}

// Freeze stops each thread at each of its steps in turn, and fails unless all the
// others then finish without it. Each of the seeds gives another interleaving up
// to that step. The frozen thread is thawed at the end.
func Freeze(seeds int) Strategy {
	return Strategy{"freeze", func(yield func(func(*Run)) bool) {
		for seed := range uint64(seeds * soakFactor()) {
			for victim, threads := 0, 1; victim < threads; victim++ {
				for step, ended := 1, false; !ended; step++ {
					if !yield(func(r *Run) {
						threads = r.Threads()
						r.interleave(rand.New(rand.NewPCG(seed, 0)), victim, step)
						ended = r.threads[victim].steps < step || r.Done(victim)
						r.Finish(slices.Delete(r.all(), victim, victim+1)...)
					}) {
						return
					}
				}
			}
		}
	}}
}

// interleave runs threads in random bursts until victim has taken so many steps.
func (r *Run) interleave(rng *rand.Rand, victim, steps int) {
	reached := func() bool { return r.threads[victim].steps >= steps }
	for !reached() && !r.Done(victim) && len(r.options(-1, false)) > 0 {
		burst := After(1 + rng.IntN(1<<rng.IntN(7)))
		r.Advance(rng.IntN(r.Threads()), func() bool { return burst() || reached() })
	}
}

// After is a stop for [Run.Advance] that allows n steps.
func After(n int) func() bool {
	return func() bool {
		n--
		return n <= 0
	}
}
