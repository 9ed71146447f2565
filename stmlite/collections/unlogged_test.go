package collections

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func TestALookupAloneIsATransactionOfItsEngine(t *testing.T) {
	testkit.SkipIfChecked(t)
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		e, m := stmlite.New(a), NewMap[int, int]()
		m.Put(e, 1, 10)
		for range 3 { // The first binds the value's Var, so it cannot be unlogged.
			v, ok := m.Get(e, 1)
			assert.Equal(t, []any{10, true}, []any{v, ok})
		}
		assert.Equal(t, stmlite.Stats{Commits: 4}, e.Stats())
		assert.Equal(t, map[bool]uint64{true: 2}[a <= stmlite.Locking], domainOf(e).UnloggedCommits())
		m.Put(e, 1, 11) // On Locking, the lookup has to move the clock.
		v, _ := m.Get(e, 1)
		assert.Equal(t, 11, v)
		assert.Equal(t, map[bool]uint64{true: 3}[a <= stmlite.Locking], domainOf(e).UnloggedCommits())
		assert.Zero(t, testing.AllocsPerRun(100, func() { m.Get(e, 1) }))

		other := stmlite.New(a)
		NewMap[int, int]().Put(other, 1, 1) // Its clock catches up.
		testkit.Misuse(t, "stmlite: use of a Var that belongs to another", func() { m.Get(other, 1) })
		testkit.Misuse(t, "stmlite: use of an Engine that", func() { m.Get(new(stmlite.Engine), 1) })
		testkit.Misuse(t, "stmlite: use of an Engine that", func() { m.Get((*stmlite.Engine)(nil), 1) })
	})
}
