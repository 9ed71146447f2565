package universal_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// A column is a Cell or an Array of some type, seen as numbers, beside its model.
type column struct {
	get   func(m *universal.Mem, i int) int
	set   func(m *universal.Mem, i, v int)
	model []int
}

func columnOf[T any](t *rapid.T, l *universal.Layout, to func(int) T, from func(T) int) column {
	n := rapid.IntRange(0, 150).Draw(t, "length")
	if n%3 == 0 {
		c := universal.NewCell[T](l)
		return column{
			func(m *universal.Mem, _ int) int { return from(c.Get(m)) },
			func(m *universal.Mem, _, v int) { c.Set(m, to(v)) },
			make([]int, 1),
		}
	}
	a := universal.NewArray[T](l, n)
	return column{
		func(m *universal.Mem, i int) int { return from(a.Get(m, i)) },
		func(m *universal.Mem, i, v int) { a.Set(m, i, to(v)) },
		make([]int, a.Len()),
	}
}

func drawColumn(t *rapid.T, l *universal.Layout) column {
	switch rapid.IntRange(0, 4).Draw(t, "type") {
	case 0:
		return columnOf(t, l, func(v int) byte { return byte(v) }, func(b byte) int { return int(b) })
	case 1:
		return columnOf(t, l, func(v int) [3]byte { return [3]byte{2: byte(v)} }, func(b [3]byte) int { return int(b[2]) })
	case 2:
		return columnOf(t, l, func(v int) int { return v }, func(v int) int { return v })
	case 3:
		return columnOf(t, l, func(v int) [5]int { return [5]int{4: v} }, func(v [5]int) int { return v[4] })
	default:
		return columnOf(t, l, testkit.NewRecord, func(r testkit.Record) int {
			if r.N != 0 && !r.Whole() {
				return -1
			}
			return r.N
		})
	}
}

//atomkit:ignore Its operations record what they see, on one goroutine.
func TestMemoryMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var l universal.Layout
		var columns []column
		for range rapid.IntRange(1, 8).Draw(t, "columns") {
			columns = append(columns, drawColumn(t, &l))
		}
		o, err := rapid.SampledFrom(constructions).Draw(t, "construction").new(&l, universal.Config{
			BlockWords: rapid.SampledFrom([]int{0, 1, 2, 3, 8, 1024}).Draw(t, "S"),
			MaxDirty:   rapid.IntRange(0, 2).Draw(t, "T"),
		})
		require.NoError(t, err)
		h, err := o.Attach()
		require.NoError(t, err)

		readAll := func(m *universal.Mem) (all []int) {
			for _, c := range columns {
				for i := range c.model {
					all = append(all, c.get(m, i))
				}
			}
			return all
		}
		// write draws an operation that writes here and there, and then reads everything.
		write := func(t *rapid.T, commits bool) {
			type step struct{ column, i, v int }
			steps := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) step {
				c := rapid.IntRange(0, len(columns)-1).Draw(t, "column")
				return step{c, rapid.IntRange(0, len(columns[c].model)-1).Draw(t, "i"), rapid.IntRange(1, 255).Draw(t, "v")}
			}), 0, 6).Draw(t, "steps")
			do := rapid.SampledFrom([]func(op, int) int{o.Do, h.Do}).Draw(t, "slot")
			var seen []int
			outcome := testkit.Recovered(func() {
				do(func(m *universal.Mem, _ int) int {
					for _, s := range steps {
						columns[s.column].set(m, s.i, s.v)
					}
					if seen = readAll(m); !commits {
						panic("undo")
					}
					return 0
				}, 0)
			})
			require.Equal(t, commits, outcome == nil)
			var want []int
			for c := range columns {
				model := slices.Clone(columns[c].model)
				for _, s := range steps {
					if s.column == c {
						model[s.i] = s.v
					}
				}
				if want = append(want, model...); commits {
					columns[c].model = model
				}
			}
			require.Equal(t, want, seen, "an operation reads its own writes")
		}
		t.Repeat(map[string]func(*rapid.T){
			"commit": func(t *rapid.T) { write(t, true) },
			"panic":  func(t *rapid.T) { write(t, false) },
			"": func(t *rapid.T) {
				var want, got []int
				for _, c := range columns {
					want = append(want, c.model...)
				}
				o.View(func(m *universal.Mem, _ int) int { got = readAll(m); return 0 }, 0)
				require.Equal(t, want, got)
			},
		})
	})
}
