//go:build atomkit_sched

package stmlite_test

import (
	"slices"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite"
)

// On Locking, commits share an epoch of the clock, and a transaction trusts the versions that its own
// log has written. After 31 commits in an epoch, a log has one version left, and then must close it.
func TestSchedulesOfCommitsThatShareAnEpoch(t *testing.T) {
	blind := func(i, v int) op { return transaction("blind", plain, func(m memory) int { m.set(i, v); return 0 }) }
	empty := transaction("empty", plain, func(m memory) int { m.set(0, 0); m.set(1, 1); return 0 })
	fill := transaction("fill", plain, func(m memory) int { m.await(m.get(1) > 0); m.set(0, 1); return 0 })
	sum := transaction("sum", stmlite.Options{Form: stmlite.Snapshot}, func(m memory) int { return m.get(0) + 10*m.get(1) + 100*m.get(2) })
	for name, threads := range map[string][][]op{
		"own then others": {{bump(plain, 0), audit(stmlite.Opaque)}, {bump(plain, 1), bump(plain, 0)}},
		"own write-skew":  {{blind(0, 1), skew(1)}, {blind(2, 1), skew(0)}},
		"in real time":    {{blind(0, 1), blind(2, 1)}, {blind(1, 1), sum}},
		"sleeper":         {{empty, take(0, 0)}, {fill}},
	} {
		for start, before := range map[string][]op{"fresh": nil, "nearly used up": slices.Repeat([]op{blind(2, 0)}, 31)} {
			t.Run(name+"/"+start, func(t *testing.T) {
				sched.Explore(t, scenario(stmlite.Locking, threads, before...), sched.Exhaustive(2), sched.PCT(2000, 8))
			})
		}
	}
}
