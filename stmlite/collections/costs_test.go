package collections

import (
	"cmp"
	"math"
	"math/bits"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func TestCeilingAndFloorAreLogarithmic(t *testing.T) {
	testkit.SkipIfChecked(t)
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		n, comparisons := testkit.Rounds(5000), 0
		e, m := stmlite.New(a), NewTreeMapFunc[int, int](func(a, b int) int { comparisons++; return cmp.Compare(a, b) })
		for k := range n { // In order, which makes a red-black tree as lopsided as it gets.
			m.Put(e, 2*k, k)
		}
		most := 0
		counted := func(search func(stmlite.Scope, int) (int, int, bool), k int) entry {
			comparisons = 0
			defer func() { most = max(most, comparisons) }()
			return entryOf(search(e, k))
		}
		for k := range 2*n - 1 {
			if above, below := (k+1)/2, k/2; counted(m.Ceiling, k) != (entry{2 * above, above, true}) || counted(m.Floor, k) != (entry{2 * below, below, true}) {
				t.Fatalf("wrong neighbours of %d", k)
			}
		}
		assert.Zero(t, counted(m.Ceiling, 2*n))
		assert.Zero(t, counted(m.Floor, -1))
		assert.LessOrEqual(t, most, 2*bits.Len(uint(n)))
	})
}

// A write in a Snapshot is an error, so this shows that they conflict with no reader.
func TestCallsThatChangeNothingWriteNothing(t *testing.T) {
	onEachMap(t, func(t *testing.T, a stmlite.Algorithm, newMap func() intMap) {
		e, m, q := stmlite.New(a), newMap(), NewQueue[int](1)
		m.Put(e, 1, 10)
		q.Close(e)
		require.NoError(t, stmlite.Run(t.Context(), e, stmlite.Options{Form: stmlite.Snapshot}, func(tx *stmlite.Tx) error {
			m.GetOrPut(tx, 1, 20)
			m.Update(tx, 2, func(int, bool) (int, bool) { return 0, false })
			q.Close(tx)
			for _, empty := range []interface{ Clear(stmlite.Scope) }{newMap(), NewListSet[int](), NewSkipSet[int](), NewVector[int](), q} {
				empty.Clear(tx)
			}
			return nil
		}))
	})
}

func TestClearLetsGoOfWhatWasHeld(t *testing.T) {
	type item = *[4]int
	byFirst := func(a, b item) int { return a[0] - b[0] }
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		e, vector, ring, list := stmlite.New(a), NewVector[item](), NewQueue[item](100), NewQueue[item](0)
		hashed, tree := NewMap[item, item](), NewTreeMapFunc[item, item](byFirst)
		linked, skip := NewListSetFunc(byFirst), NewSkipSetFunc(byFirst)
		var items []weak.Pointer[[4]int]
		for i := range 100 {
			p := &[4]int{i}
			items = append(items, weak.Make(p))
			vector.Append(e, p)
			hashed.Put(e, p, p)
			tree.Put(e, p, p)
			require.True(t, ring.TryPut(e, p) && list.TryPut(e, p) && linked.Add(e, p) && skip.Add(e, p))
		}
		all := []interface{ Clear(stmlite.Scope) }{vector, ring, list, hashed, tree, linked, skip}
		for _, c := range all {
			c.Clear(e)
		}
		assert.Zero(t, testkit.Alive(items))
		runtime.KeepAlive(all)
	})
}

func TestClearRemovesKeysThatDeleteCannotFind(t *testing.T) {
	e, m := stmlite.Default(), NewMap[float64, int]()
	m.GetOrPut(e, math.NaN(), 1)
	m.Update(e, math.NaN(), func(int, bool) (int, bool) { return 2, true })
	assert.Equal(t, 2, m.Len(e))
	m.Clear(e)
	assert.Zero(t, m.Len(e))
}

func TestUpdateOfAKeyAllocatesNoMoreThanPut(t *testing.T) {
	testkit.SkipIfChecked(t)
	e, hashed, tree, step := stmlite.New(stmlite.Locking), NewMap[int, int](), NewTreeMap[int, int](), 1
	assert.Zero(t, testing.AllocsPerRun(50, func() {
		hashed.Update(e, 1, func(n int, _ bool) (int, bool) { return n + step, true })
		tree.Update(e, 1, func(n int, _ bool) (int, bool) { return n + step, true })
		hashed.GetOrPut(e, 1, 0)
		tree.GetOrPut(e, 1, 0)
		tree.Ceiling(e, 0)
	}))
}
