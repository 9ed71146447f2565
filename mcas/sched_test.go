//go:build atomkit_sched

package mcas_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/mcas"
)

type (
	locs  = *[3]location
	model = [3]int
	op    = history.Op[locs, model]
)

// A location is a Loc of some type, whose values stand for small numbers.
type location struct {
	load  func() int
	store func(int)
	op    func(old, new int) mcas.Op
}

func newLocation[T comparable](of func(int) T) location {
	l, values := new(mcas.Loc[T]), make([]T, 8) // 0 is the zero value.
	for i := 1; i < len(values); i++ {
		values[i] = of(i)
	}
	return location{
		func() int { return slices.Index(values, l.Load()) },
		func(v int) { l.Store(values[v]) },
		func(old, new int) mcas.Op {
			if new == keep {
				return mcas.Compare(l, values[old])
			}
			return mcas.Swap(l, values[old], values[new])
		},
	}
}

// A layout has a letter for each location: a word, a pointer or a boxed value that has been
// written, a word that never has, or one whose cell is frozen.
func newLocations(layout string) locs {
	all := new([3]location)
	for i, letter := range layout {
		switch letter {
		case 'w', '0', 'f':
			all[i] = newLocation(func(i int) int { return i })
		case 'p':
			all[i] = newLocation(func(i int) *int { return &i })
		case 'b':
			all[i] = newLocation(func(i int) [1]int32 { return [1]int32{int32(i)} })
		}
		if letter != '0' {
			all[i].store(0)
		}
		if letter == 'f' {
			_ = mcas.CAS(all[i].op(0, keep), mcas.Swap(new(mcas.Loc[string]), "", "a"))
		}
	}
	return all
}

// A part is a location, its old value, and its new one or keep.
type part [3]int

const keep = -1

func cas(parts ...part) op {
	return history.Exact(fmt.Sprint("CAS ", parts), func(l locs) bool {
		var ops []mcas.Op
		for _, p := range parts {
			ops = append(ops, l[p[0]].op(p[1], p[2]))
		}
		return mcas.CAS(ops...)
	}, func(m *model) bool {
		next := *m
		for _, p := range parts {
			if m[p[0]] != p[1] {
				return false
			}
			if p[2] != keep {
				next[p[0]] = p[2]
			}
		}
		*m = next
		return true
	})
}

func load(i int) op {
	return history.Exact(fmt.Sprint("Load ", i), func(l locs) int { return l[i].load() }, func(m *model) int { return m[i] })
}

func store(i, v int) op {
	return history.Exact(fmt.Sprint("Store ", i, v), func(l locs) bool { l[i].store(v); return true }, func(m *model) bool { m[i] = v; return true })
}

// scenario gives a CAS one try in place, and all goroutines two status words between them.
func scenario(layout string, threads [][]op, after ...op) sched.Scenario {
	return history.Program[locs, model]{New: func(r *sched.Run) locs {
		r.Patience = 0
		mcas.Forget()
		return newLocations(layout)
	}, Threads: threads, After: after}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	for name, threads := range map[string][][]op{
		"write-skew":  {{cas(part{0, 0, 1}, part{1, 0, keep})}, {cas(part{1, 0, 1}, part{0, 0, keep}), load(0)}},
		"same-values": {{cas(part{0, 0, 0}, part{1, 0, keep}), store(1, 0)}, {cas(part{1, 0, 0}, part{0, 0, keep})}},
		"ABA":         {{cas(part{0, 0, 5}, part{1, 0, 5})}, {cas(part{1, 5, 0}, part{0, 5, 0}), load(1), store(0, 0)}},
		"ring":        {{cas(part{0, 0, 1}, part{1, 0, 1})}, {cas(part{1, 0, 2}, part{2, 0, 2})}, {cas(part{2, 0, 3}, part{0, 0, keep})}},
		"readers":     {{cas(part{0, 0, 1}, part{1, 0, 1}, part{2, 0, keep})}, {store(2, 4), load(0)}, {load(1), cas(part{0, 1, keep}, part{1, 0, keep})}},
		// A reader or a helper of the first CAS is late, and finds its status word or its descriptor in
		// use for one that fails, or for one on other locations.
		"reuse": {
			{cas(part{0, 0, 1}, part{1, 0, 1}), cas(part{0, 1, 2}, part{2, 7, 2}), cas(part{1, 1, 3}, part{2, 0, 3})},
			{load(0), cas(part{1, 1, 4}, part{0, 1, 4})},
		},
		// In place, the second would take a value from a CAS that is going to fail.
		"undecided": {{cas(part{0, 0, 1}, part{2, 0, 1})}, {store(2, 4), cas(part{0, 1, 2})}},
		// Each value that the Compares want is there twice, but never with the other.
		"never-both": {
			{cas(part{0, 0, keep}, part{1, 1, keep})},
			{cas(part{0, 0, 1}, part{1, 0, 1}), cas(part{0, 1, 0}, part{1, 1, 0}), cas(part{0, 0, 1}, part{1, 0, 1})},
		},
	} {
		for _, layout := range []string{"www", "ppw", "bbb", "0wb", "ffw"} {
			preemptions := 2
			if len(threads) == 2 && (layout == "bbb" || layout == "www" && name == "write-skew") {
				preemptions = 3
			}
			t.Run(name+"/"+layout, func(t *testing.T) {
				sched.Explore(t, scenario(layout, threads, load(0), load(1), load(2)),
					sched.Exhaustive(preemptions), sched.PCT(2500, 8), sched.Freeze(5))
			})
		}
	}
}

// The first CAS gives new cells to the locations that it writes, while others write the second and freeze it.
func TestSchedulesOfAThaw(t *testing.T) {
	threads := [][]op{
		{cas(part{0, 0, 1}, part{1, 0, 1}, part{2, 0, keep})},
		{cas(part{1, 0, 2}), cas(part{2, 0, 0}, part{1, 2, keep}), load(1)},
	}
	for _, layout := range []string{"fwb", "0pb", "ffb"} {
		t.Run(layout, func(t *testing.T) {
			sched.Explore(t, scenario(layout, threads, load(0), load(1)), sched.Exhaustive(2), sched.PCT(2500, 8))
		})
	}
}

// The first owner of the first status word has the least status of all. The lock that it leaves
// must still differ from a new cell's, or the Compares would miss its write.
func TestSchedulesOfTheFirstCASInAProcess(t *testing.T) {
	sched.Explore(t, history.Program[locs, model]{
		New: func(r *sched.Run) locs {
			r.Patience = 0
			defer mcas.Forget() // Making the cells has used a status word.
			return newLocations("www")
		},
		Threads: [][]op{{cas(part{0, 0, 1}, part{1, 0, 1})}, {cas(part{0, 0, keep}, part{1, 1, keep})}},
	}.Scenario(), sched.Exhaustive(2))
}

func TestSchedulesOfOneCASCountItsInstructions(t *testing.T) {
	for layout, want := range map[string]int{"wpb": 2 + 2, "bbw": 2 + 3} {
		t.Run(layout, func(t *testing.T) {
			steps := map[string]int{}
			warmUp := cas(part{0, 0, 0})
			sched.Explore(t, scenario(layout, [][]op{{warmUp, cas(part{0, 0, 1}, part{1, 0, 1}, part{2, 0, keep})}}), sched.Script(func(r *sched.Run) {
				r.Call(0)
				steps[r.Next(0)]++
				r.Advance(0, func() bool { steps[r.Next(0)]++; return false })
			}))
			assert.Equal(t, want, steps["cas"])
		})
	}
}

// In lockstep, two compares that write nothing would fail each other for ever. So would two that
// lock the same cells in opposite orders.
func TestSchedulesInLockstepEnd(t *testing.T) {
	for name, threads := range map[string][][]op{
		"compares": {{cas(part{0, 0, 0}, part{1, 0, keep})}, {cas(part{1, 0, 0}, part{0, 0, keep})}},
		"swaps":    {{cas(part{0, 0, 0}, part{1, 0, 0})}, {cas(part{1, 0, 0}, part{0, 0, 0})}},
	} {
		for _, layout := range []string{"www", "bbb"} {
			t.Run(name+"/"+layout, func(t *testing.T) {
				sched.Explore(t, scenario(layout, threads), sched.Script(func(r *sched.Run) {
					for r.Enabled(0) && r.Enabled(1) {
						r.Advance(0, sched.After(1))
						r.Advance(1, sched.After(1))
					}
				}))
			})
		}
	}
}
