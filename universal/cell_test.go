package universal_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

//atomkit:ignore It keeps a Mem, to see that its use panics.
func TestAnObjectHasTheCellsDeclaredBeforeIt(t *testing.T) {
	var l universal.Layout
	early := universal.NewCell[int](&l)
	first := waitFree.must(t, &l, universal.Config{})
	late := universal.NewCell[int](&l)
	second := waitFree.must(t, &l, universal.Config{})

	var kept *universal.Mem
	for range 2 {
		inside(second, func(m *universal.Mem) {
			early.Set(m, early.Get(m)+1)
			late.Set(m, late.Get(m)+10)
			kept = m
		})
	}
	inside(second, func(m *universal.Mem) { assert.Equal(t, []int{2, 20}, []int{early.Get(m), late.Get(m)}) })
	testkit.Misuse(t, "universal: use of a Mem outside", func() { early.Get(kept) })

	const undeclared = "universal: use of a Cell, Array or Pool that was not"
	for _, c := range []universal.Cell[int]{late, {}} {
		testkit.Misuse(t, undeclared, func() { inside(first, func(m *universal.Mem) { c.Get(m) }) })
		testkit.Misuse(t, undeclared, func() { inside(first, func(m *universal.Mem) { early.Set(m, 1); c.Set(m, 1) }) })
		testkit.Misuse(t, undeclared, func() { c.Get(new(universal.Mem)) })
		testkit.Misuse(t, undeclared, func() { c.Set(new(universal.Mem), 1) })
	}
}

func TestACellThatIsNotInTheRootNeverPassesForOne(t *testing.T) {
	var l universal.Layout
	a, b := universal.NewCell[string](&l), universal.NewCell[string](&l) // The Layout has no key.
	o := waitFree.must(t, &l, universal.Config{})
	inside(o, func(m *universal.Mem) { a.Set(m, "a"); b.Set(m, "b") })
	inside(o, func(m *universal.Mem) { assert.Equal(t, "ab", a.Get(m)+b.Get(m)) })
}

func TestAHelperUndoesTheCellsOfACallThatPanics(t *testing.T) {
	var l universal.Layout
	cell, array := universal.NewCell[int](&l), universal.NewArray[int](&l, 1)
	o := &counters{waitFree.must(t, &l, universal.Config{}), array}
	set := func(m *universal.Mem, v int) int { o.get(m, 0); cell.Set(m, v); return 0 }
	o.Do(set, 1)
	assert.PanicsWithValue(t, "boom", func() {
		o.Do(starved(t, o, func(m *universal.Mem, v int) int { set(m, v); panic("boom") }), 2)
	})
	testkit.Misuse(t, "universal: write in a View", func() { o.View(starved(t, o, set), 3) })
	assert.EqualValues(t, 1, o.Stats().Helped)
	assert.Equal(t, 1, o.View(func(m *universal.Mem, _ int) int { return cell.Get(m) }, 0))
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestAnOperationThatRecoversReadsNoMoreCells(t *testing.T) {
	onBoth(t, func(t *testing.T, c construction) {
		var l universal.Layout
		cell, array := universal.NewCell[int](&l), universal.NewArray[int](&l, 1)
		o, runs := &counters{c.must(t, &l, universal.Config{}), array}, 0
		inside(o.object, func(m *universal.Mem) {
			if runs++; runs == 1 {
				cell.Set(m, 1) // Half of a change, whose other half is cut short.
				o.Do(o.increment, 0)
				assert.Panics(t, func() { array.Set(m, 0, 1) })
				assert.Panics(t, func() { cell.Get(m) })
			}
		})
		assert.Equal(t, 2, runs)
	})
}
