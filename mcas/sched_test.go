//go:build atomkit_sched

package mcas_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/mcas"
)

type (
	locs  = *[3]mcas.Loc[int]
	model = [3]int
	op    = history.Op[locs, model]
)

// A part is a location, its old value, and its new one or keep.
type part [3]int

const keep = -1

func cas(parts ...part) op {
	return history.Exact(fmt.Sprint("CAS ", parts), func(l locs) bool {
		var ops []mcas.Op
		for _, p := range parts {
			if ops = append(ops, mcas.Swap(&l[p[0]], p[1], p[2])); p[2] == keep {
				ops[len(ops)-1] = mcas.Compare(&l[p[0]], p[1])
			}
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
	return history.Exact(fmt.Sprint("Load ", i), func(l locs) int { return l[i].Load() }, func(m *model) int { return m[i] })
}

func store(i, v int) op {
	return history.Exact(fmt.Sprint("Store ", i, v), func(l locs) bool { l[i].Store(v); return true }, func(m *model) bool { m[i] = v; return true })
}

func scenario(threads [][]op, after ...op) sched.Scenario {
	return history.Program[locs, model]{New: func(*sched.Run) locs { return new([3]mcas.Loc[int]) }, Threads: threads, After: after}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	for name, threads := range map[string][][]op{
		"write-skew":  {{cas(part{0, 0, 1}, part{1, 0, keep})}, {cas(part{1, 0, 1}, part{0, 0, keep}), load(0)}},
		"same-values": {{cas(part{0, 0, 0}, part{1, 0, keep}), store(1, 0)}, {cas(part{1, 0, 0}, part{0, 0, keep})}},
		"ABA":         {{cas(part{0, 0, 5}, part{1, 0, 5})}, {cas(part{1, 5, 0}, part{0, 5, 0}), load(1), store(0, 0)}},
		"ring":        {{cas(part{0, 0, 1}, part{1, 0, 1})}, {cas(part{1, 0, 2}, part{2, 0, 2})}, {cas(part{2, 0, 3}, part{0, 0, keep})}},
		"readers":     {{cas(part{0, 0, 1}, part{1, 0, 1}, part{2, 0, keep})}, {store(2, 4), load(0)}, {load(1), cas(part{0, 1, keep}, part{1, 0, keep})}},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, scenario(threads, load(0), load(1), load(2)),
				sched.Exhaustive(5-len(threads)), sched.PCT(10_000, 8), sched.Freeze(20))
		})
	}
}

func TestSchedulesOfOneCASHaveKPlusOneCASes(t *testing.T) {
	writes := map[string]int{}
	sched.Explore(t, scenario([][]op{{cas(part{0, 0, 1}, part{1, 0, 1}, part{2, 0, keep})}}), sched.Script(func(r *sched.Run) {
		r.Advance(0, func() bool { writes[r.Next(0)]++; return false })
	}))
	delete(writes, "load")
	assert.Equal(t, map[string]int{"cas": 3, "store": 2}, writes, "the stores let go of the descriptor")
}

// In lockstep, two compares that write nothing would fail each other for ever.
func TestSchedulesInLockstepEnd(t *testing.T) {
	threads := [][]op{{cas(part{0, 0, 0}, part{1, 0, keep})}, {cas(part{1, 0, 0}, part{0, 0, keep})}}
	sched.Explore(t, scenario(threads), sched.Script(func(r *sched.Run) {
		for r.Enabled(0) && r.Enabled(1) {
			r.Advance(0, sched.After(1))
			r.Advance(1, sched.After(1))
		}
	}))
}
