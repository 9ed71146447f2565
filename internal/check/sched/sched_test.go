package sched

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func noCheck() error { return nil }

func lostUpdate(r *Run) func() error {
	x := 0
	for range 2 {
		r.Go(func() {
			Step("load", &x)
			v := x
			Step("store", &x)
			x = v + 1
		})
	}
	return func() error {
		if x != 2 {
			return errors.New("lost update")
		}
		return nil
	}
}

func TestExhaustiveTriesEachInterleavingOnce(t *testing.T) {
	for _, c := range []struct{ threads, steps, preemptions, want int }{
		{2, 3, 0, 2}, {2, 3, 1, 6}, {2, 4, 9, 70}, {3, 2, 9, 90},
	} {
		seen := map[string]bool{}
		n, failure := Search(func(r *Run) func() error {
			order := ""
			for id := range c.threads {
				r.Go(func() {
					for range c.steps {
						Step("store", nil)
						order += fmt.Sprint(id)
					}
				})
			}
			return func() error { seen[order] = true; return nil }
		}, Exhaustive(c.preemptions))
		require.Nil(t, failure)
		assert.Equal(t, []int{c.want, c.want}, []int{n, len(seen)}, "%+v", c)
	}
}

func TestAFailureIsFoundAndReplayed(t *testing.T) {
	_, failure := Search(lostUpdate, Exhaustive(0))
	assert.Nil(t, failure)
	for _, s := range []Strategy{
		Exhaustive(1), PCT(100, 2), Freeze(3), Script(func(r *Run) { r.Until(1, After(1)) }),
	} {
		_, failure := Search(lostUpdate, s)
		require.NotNil(t, failure, s.name)
		report, err := Replay(lostUpdate, failure.Schedule)
		require.EqualError(t, err, "lost update")
		assert.Contains(t, report, "thread 1  store v1")
	}
	_, err := Replay(lostUpdate, "7:1")
	assert.ErrorContains(t, err, "not a turn")
}

func TestALostWakeUpIsADeadlock(t *testing.T) {
	_, failure := Search(func(r *Run) func() error {
		var flag, waiting, woken bool
		r.Go(func() {
			if Step("load", &flag); !flag {
				Step("store", &waiting)
				waiting = true
				Park(&woken, func() bool { return woken })
			}
		})
		r.Go(func() {
			Step("store", &flag)
			flag = true
			Step("load", &waiting)
			woken = waiting
		})
		return noCheck
	}, Exhaustive(1))
	require.NotNil(t, failure)
	assert.ErrorContains(t, failure.Err, "deadlock")
}

func TestOnlyFreezingExposesASpinLock(t *testing.T) {
	spinLock := func(r *Run) func() error {
		held := false
		for range 3 {
			r.Go(func() {
				for Step("cas", &held); held; Step("cas", &held) {
					Step(OpYield, nil)
				}
				held = true
				Step("store", &held)
				held = false
			})
		}
		return noCheck
	}
	for _, s := range []Strategy{Exhaustive(3), PCT(200, 4)} {
		_, failure := Search(spinLock, s)
		assert.Nil(t, failure)
	}
	_, failure := Search(spinLock, Freeze(1))
	require.NotNil(t, failure)
	assert.ErrorContains(t, failure.Err, "blocked")
}

func TestAPanicOrAStaleScriptFailsTheRun(t *testing.T) {
	_, failure := Search(func(r *Run) func() error {
		r.Go(func() { Step("load", nil); panic("boom") })
		return noCheck
	}, Exhaustive(0))
	require.NotNil(t, failure)
	require.ErrorContains(t, failure.Err, "boom")

	_, failure = Search(lostUpdate, Script(func(r *Run) { r.Until(0, In("noSuchFunction")) }))
	require.NotNil(t, failure)
	assert.ErrorContains(t, failure.Err, "never reached")
}
