package universal_test

import (
	"maps"
	"math/bits"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// A growing is one of each sort of growing memory, and a grown its model.
type (
	growing struct {
		numbers [2]universal.Vector[int16] // two trees of one kind
		words   universal.Vector[string]
		table   universal.Map[int, string]
	}
	grown struct {
		Numbers [2][]int16
		Words   []string
		Table   map[int]string
	}
)

func (g *grown) clone() grown {
	return grown{
		[2][]int16{append([]int16{}, g.Numbers[0]...), append([]int16{}, g.Numbers[1]...)},
		append([]string{}, g.Words...), maps.Clone(g.Table),
	}
}

// contents reads a vector both ways.
func contents[T comparable](m *universal.Mem, v universal.Vector[T]) []T {
	all := []T{}
	for i, x := range v.All(m) {
		if i != len(all) || x != v.Get(m, i) {
			panic("All and Get disagree")
		}
		all = append(all, x)
	}
	if len(all) != v.Len(m) || v.Levels(m) > 2+bits.Len(uint(len(all))) {
		panic("the length or the height is wrong")
	}
	return all
}

func (g *growing) read(m *universal.Mem) grown {
	table := map[int]string{}
	for k, v := range g.table.All(m) {
		if got, ok := g.table.Get(m, k); !ok || got != v {
			panic("All and Get disagree")
		}
		table[k] = v
	}
	if len(table) != g.table.Len(m) {
		panic("the length is wrong")
	}
	return grown{[2][]int16{contents(m, g.numbers[0]), contents(m, g.numbers[1])}, contents(m, g.words), table}
}

// A change is made to the model as it is drawn, and later to the memory.
type change = func(*universal.Mem)

func drawVectorChange[T any](t *rapid.T, v universal.Vector[T], model *[]T, from func(int) T) change {
	n, x := len(*model), rapid.IntRange(1, 999).Draw(t, "value")
	switch what := rapid.IntRange(0, 4).Draw(t, "what"); {
	case what == 0 && n > 0:
		i := rapid.IntRange(0, n-1).Draw(t, "index")
		(*model)[i] = from(x)
		return func(m *universal.Mem) { v.Set(m, i, from(x)) }
	case what <= 2:
		front := rapid.IntRange(0, n).Draw(t, "front")
		end := n - rapid.IntRange(0, n-front).Draw(t, "back")
		*model = (*model)[front:end]
		return func(m *universal.Mem) { v.Slice(m, front, end) }
	default:
		count := rapid.IntRange(1, 70).Draw(t, "count")
		for i := range count {
			*model = append(*model, from(x+i))
		}
		return func(m *universal.Mem) {
			for i := range count {
				v.Append(m, from(x+i))
			}
		}
	}
}

func (g *growing) drawChange(t *rapid.T, model *grown) change {
	what := rapid.IntRange(0, 19).Draw(t, "change")
	switch {
	case what < 6:
		return drawVectorChange(t, g.numbers[what%2], &model.Numbers[what%2], func(i int) int16 { return int16(i) })
	case what < 11:
		return drawVectorChange(t, g.words, &model.Words, strconv.Itoa)
	case what == 19:
		clear(model.Table)
		return g.table.Clear
	}
	first, value := rapid.IntRange(0, 60).Draw(t, "key"), strconv.Itoa(rapid.Int().Draw(t, "value"))
	var had []bool
	for k := range rapid.IntRange(1, 30).Draw(t, "count") {
		_, ok := model.Table[first+k]
		if had = append(had, ok); what%2 == 0 {
			delete(model.Table, first+k)
		} else {
			model.Table[first+k] = value
		}
	}
	return func(m *universal.Mem) {
		for k, want := range had {
			if _, ok := g.table.Get(m, first+k); ok != want || what%2 == 0 && g.table.Delete(m, first+k) != want {
				panic("a key is there that should not be, or the reverse")
			}
			if what%2 == 1 {
				g.table.Set(m, first+k, value)
			}
		}
	}
}

var hashes = []func(int) uint64{
	func(k int) uint64 { return uint64(k) * 0x9E3779B97F4A7C15 >> 20 },
	func(k int) uint64 { return uint64(k) },
	func(k int) uint64 { return uint64(k) << 26 },
	func(k int) uint64 { return ^uint64(k % 3) },
}

//atomkit:ignore It runs a rival in the middle of an attempt.
func TestGrowingMemoryMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var l universal.Layout
		g := growing{
			[2]universal.Vector[int16]{universal.NewVector[int16](&l), universal.NewVector[int16](&l)},
			universal.NewVector[string](&l),
			universal.NewMap[int, string](&l).WithHash(hashes[rapid.IntRange(0, len(hashes)-1).Draw(t, "hash")]),
		}
		cells := universal.NewArray[int](&l, 1)
		o := &counters{testkit.Must(waitFree.new(&l, universal.Config{
			BlockWords: rapid.SampledFrom([]int{1, 2, 4, 8, 0, 128}).Draw(t, "S"),
			MaxDirty:   rapid.IntRange(0, 2).Draw(t, "T"),
		})), cells}
		handle, rival := testkit.Must(o.Attach()), rivalry(func() { o.Do(o.increment, 0) })
		model := (&grown{Table: map[int]string{}}).clone()

		// run draws an operation of a few changes, which may be helped and may panic.
		run := func(t *rapid.T) {
			next := model.clone()
			changes := make([]change, rapid.IntRange(1, 4).Draw(t, "changes"))
			for i := range changes {
				changes[i] = g.drawChange(t, &next)
			}
			do := rapid.SampledFrom([]func(op, int) int{o.Do, handle.Do}).Draw(t, "slot")
			helped, fails := rapid.IntRange(0, 7).Draw(t, "helped") == 7, rapid.IntRange(0, 3).Draw(t, "fails") == 3
			var seen grown
			outcome := testkit.Recovered(func() {
				do(func(m *universal.Mem, _ int) int {
					if helped {
						rival()
					}
					for _, change := range changes {
						change(m)
					}
					if seen = g.read(m); fails {
						panic("undo")
					}
					return 0
				}, 0)
			})
			require.Equal(t, map[bool]any{true: "undo"}[fails], outcome)
			require.Equal(t, next, seen, "an operation reads its own writes")
			if !fails {
				model = next
			}
		}
		var pinned func(t *rapid.T)
		pinned = func(t *rapid.T) {
			want := model
			o.Read(func(m *universal.Mem) {
				for _, nests := range rapid.SliceOfN(rapid.IntRange(0, 7), 1, 3).Draw(t, "meanwhile") {
					if run(t); nests == 7 {
						pinned(t)
					}
				}
				require.Equal(t, want, g.read(m))
			})
		}
		t.Repeat(map[string]func(*rapid.T){
			"run": run, "run again": run, "pinned": pinned,
			"": func(t *rapid.T) { o.Read(func(m *universal.Mem) { require.Equal(t, model, g.read(m)) }) },
		})
	})
}

// Loops over one map, one inside the other, delete and add keys as they go.
//
//atomkit:ignore Its operations record what they see, on one goroutine.
func TestALoopMayChangeItsMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var l universal.Layout
		table, other := universal.NewMap[int, int](&l), universal.NewMap[int, int](&l)
		o, live, added := testkit.Must(lockFree.new(&l, universal.Config{})), map[int]int{}, 0
		inside(o, func(m *universal.Mem) {
			put := func() { table.Set(m, added, 0); other.Set(m, added, 0); live[added] = 0; added++ }
			for range rapid.IntRange(0, 12).Draw(t, "size") {
				put()
			}
			var loop func(depth int)
			loop = func(depth int) {
				seen, older := map[int]bool{}, added
				for k, v := range table.All(m) {
					want, ok := live[k]
					require.True(t, ok && v == want && !seen[k], "key %d", k)
					seen[k] = true
					for _, what := range rapid.SliceOfN(rapid.IntRange(0, 20), 0, 2).Draw(t, "changes") {
						key := rapid.IntRange(0, added-1).Draw(t, "key")
						switch _, there := live[key]; {
						case what < 8:
							table.Delete(m, key)
							delete(live, key)
						case what < 10:
							other.Delete(m, key)
						case what < 12 && there:
							table.Set(m, key, what)
							live[key] = what
						case what < 15:
							put()
						case what == 15:
							other.Clear(m)
						case what == 20:
							table.Clear(m)
							clear(live)
						case depth < 2:
							loop(depth + 1)
						}
					}
				}
				for _, k := range slices.Sorted(maps.Keys(live)) {
					require.True(t, seen[k] || k >= older, "key %d was skipped", k)
				}
			}
			loop(0)
		})
	})
}
