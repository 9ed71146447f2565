package sched

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func load(p *int) int { Step("load", p); return *p }

func store(p *int, v int) { Step("store", p); *p = v }

func release(p *int, v int) { Release(p, p, v) }

// outcomes returns what two threads can return, with x, y and z zero at first.
func outcomes(t *testing.T, s Strategy, threads ...func(x, y, z *int) int) []string {
	seen := map[string]bool{}
	_, failure := Search(func(r *Run) func() error {
		var x, y, z int
		var results [2]int
		for id, fn := range threads {
			r.Go(func() { results[id] = fn(&x, &y, &z) })
		}
		return func() error { seen[fmt.Sprint(results[0], results[1])] = true; return nil }
	}, s)
	require.Nil(t, failure)
	return slices.Sorted(maps.Keys(seen))
}

func TestALoadOvertakesOnlyReleases(t *testing.T) {
	ordered, all := []string{"0 1", "1 0", "1 1"}, []string{"0 0", "0 1", "1 0", "1 1"}
	for name, c := range map[string]struct {
		write func(x, z *int)
		want  []string
	}{
		"a store":               {func(x, _ *int) { store(x, 1) }, ordered},
		"a release":             {func(x, _ *int) { release(x, 1) }, all},
		"two releases":          {func(x, z *int) { release(x, 1); release(z, 1) }, all},
		"a release and a store": {func(x, z *int) { release(x, 1); store(z, 1) }, ordered},
		"a release and a yield": {func(x, _ *int) { release(x, 1); Step(OpYield, nil) }, ordered[1:]},
	} {
		for _, s := range []Strategy{Exhaustive(2), PCT(500, 3)} {
			assert.Equal(t, c.want, outcomes(t, s,
				func(x, y, z *int) int { c.write(x, z); return load(y) },
				func(x, y, _ *int) int { store(y, 1); return load(x) }), "%s, %s", name, s.name)
		}
	}
}

func TestReleasesDrainInOrderAndTheirThreadSeesThem(t *testing.T) {
	assert.Equal(t, []string{"21 0", "21 1", "21 11", "21 12"}, outcomes(t, Exhaustive(4),
		func(x, y, _ *int) int {
			release(x, 1)
			release(y, 1)
			release(x, 2)
			return 10*load(x) + load(y)
		},
		func(x, y, _ *int) int {
			seenY := load(y)
			return 10*seenY + min(load(x), 1+seenY)
		}))
}

func TestADelayedStoreOverwritesOneThatCameMeanwhile(t *testing.T) {
	x := 0
	_, failure := Search(func(r *Run) func() error {
		r.Go(func() { release(&x, 1); load(&x) })
		r.Go(func() { store(&x, 2+load(&x)) })
		return noCheck
	}, Script(func(r *Run) {
		r.Until(0, func() bool { r.Delay(1); return r.Delayable() > 0 })
		r.Finish(1)
		assert.Equal(t, 2, x)
	}))
	assert.Nil(t, failure)
	assert.Equal(t, 1, x)
}

func TestAWaiterThatAnnouncesItselfByAReleaseIsLostAndReplayed(t *testing.T) {
	scenario := func(r *Run) func() error {
		var flag, waiting, woken int
		r.Go(func() {
			if release(&waiting, 1); load(&flag) == 0 {
				Park(&woken, func() bool { return woken == 1 })
			}
		})
		r.Go(func() { store(&flag, 1); woken = load(&waiting) })
		return noCheck
	}
	_, failure := Search(scenario, Exhaustive(1))
	require.NotNil(t, failure)
	assert.Equal(t, "0:2+1,1:2,0:1", failure.Schedule)
	report, err := Replay(scenario, failure.Schedule)
	require.ErrorContains(t, err, "deadlock")
	assert.Contains(t, report, "thread 0  pauses; the others do not see its last 1 StoreRelease")
}

func TestAFrozenThreadHasDrained(t *testing.T) {
	_, failure := Search(func(r *Run) func() error {
		var x, y int
		var stored, missed bool
		r.Go(func() { release(&x, 1); stored = true; load(&y); load(&y) })
		r.Go(func() { load(&y); missed = load(&x) == 0 && stored })
		return func() error {
			if missed {
				return errors.New("a store stayed in the buffer")
			}
			return nil
		}
	}, Freeze(10))
	assert.Nil(t, failure)
}
