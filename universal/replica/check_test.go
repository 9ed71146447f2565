//go:build atomkit_check

//atomkit:ignore These tests break the rules, to see the checks work.

package replica_test

import (
	"maps"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/replica"
)

type tally = map[int]int

func raise(m tally, key int) int { m[key]++; return m[key] }

func TestCheckedAnOpRunsTwiceBeforeDoReturns(t *testing.T) {
	o, runs, reads := replica.New(tally{}, maps.Clone), 0, 0
	assert.Equal(t, 1, replica.Do(o, func(m tally, key int) int { runs++; return raise(m, key) }, 0))
	o.Read(func(m tally) { reads += m[0] })
	assert.Equal(t, []int{2, 1}, []int{runs, reads})
	assert.Equal(t, 2, replica.Do(o, raise, 0))
	assert.Equal(t, 3, runs, "once on each copy")
	assert.Equal(t, replica.Stats{Copies: 2, Clones: 1}, o.Stats())
}

func TestCheckedAResultThatDiffersPanics(t *testing.T) {
	full, n := tally{}, 0
	for key := range 100 {
		full[key] = 1
	}
	for _, op := range []func(tally, int) any{
		func(tally, int) any { n++; return n },
		func(m tally, _ int) any { return slices.Collect(maps.Keys(m)) },
		func(tally, int) any { n++; return 1 / (n % 2) },
	} {
		o := replica.New(maps.Clone(full), maps.Clone)
		assert.Regexp(t, `^replica: \S+TestCheckedAResultThatDiffersPanics.func\d gave different results on two copies`,
			testkit.Recovered(func() { replica.Do(o, op, 0) }))
	}
}

func TestCheckedAnArgumentThatChangesIsFoundByTheNextDo(t *testing.T) {
	o, key := replica.New(tally{}, maps.Clone), new(1)
	replica.Do(o, func(m tally, key *int) int { return *key + raise(m, *key) }, key)
	*key = 2
	testkit.Misuse(t, "replica: ", func() { replica.Do(o, raise, 0) })
	assert.Equal(t, 2, replica.Do(o, raise, 0), "it is reported once")
}

func TestCheckedCorrectOpsPass(t *testing.T) {
	o := replica.New(tally{}, maps.Clone)
	testkit.Parallel(4, func(int) {
		for range 200 {
			fresh := replica.Do(o, func(m tally, key int) testkit.Fresh { runtime.Gosched(); return testkit.NewFresh(raise(m, key)) }, 0)
			*fresh.N = -1 // The result is the caller's, though another copy has yet to run the op.
			assert.PanicsWithValue(t, "own", func() { replica.Do(o, func(m tally, key int) int { raise(m, key); panic("own") }, 1) })
			o.Read(func(tally) { replica.Do(o, raise, 2) })
		}
	})
	o.Read(func(m tally) { assert.Equal(t, tally{0: 800, 1: 800, 2: 800}, m) })
	require.NoError(t, o.Verify(maps.Equal))
}

func TestCheckedReentryPanicsAtOnce(t *testing.T) {
	o := replica.New(tally{}, maps.Clone)
	for _, call := range []func(){func() { replica.Do(o, raise, 0) }, func() { o.Read(func(tally) {}) }} {
		assert.Regexp(t, `^replica: \w+ was called inside an op`, testkit.Recovered(func() {
			replica.Do(o, func(tally, int) int { testkit.Deep(300, call); return 0 }, 0)
		}))
	}
	assert.Equal(t, 1, replica.Do(o, raise, 0))
}
