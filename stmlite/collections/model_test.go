package collections

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/stmlite"
)

var (
	key     = rapid.IntRange(0, 60)
	someOf  = rapid.SliceOfN(key, 0, 25)
	errUndo = errors.New("undo")
)

// equal is require.Equal without its cost, where the two are the same.
func equal[T comparable](t *rapid.T, want, got T) {
	if want != got {
		t.Helper()
		t.Fatalf("got %v, want %v", got, want)
	}
}

// once is a form in which a body that meets no other runs once, so that it may draw and change a model.
var once = map[bool]stmlite.Form{false: stmlite.Opaque, true: stmlite.Irrevocable}[checking.Enabled]

// inScope runs fn alone, or joined to a transaction.
func inScope(t *rapid.T, e *stmlite.Engine, fn func(stmlite.Scope)) {
	if rapid.Bool().Draw(t, "joined") {
		run(e, once, func(tx *stmlite.Tx) { fn(tx) })
	} else {
		fn(e)
	}
}

// seldom skips most calls of an action that empties a collection, which could otherwise not grow.
func seldom(t *rapid.T) {
	if rapid.IntRange(0, 7).Draw(t, "seldom") != 5 {
		t.Skip()
	}
}

func TestSetsMatchGosMap(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		rapid.Check(t, func(t *rapid.T) {
			e, model := stmlite.New(a), map[int]bool{}
			s := rapid.SampledFrom([]set{NewListSet[int](), NewSkipSet[int](), sets["SkipSet"]()}).Draw(t, "set")
			t.Repeat(map[string]func(*rapid.T){
				"edit": func(t *rapid.T) {
					add := rapid.Bool().Draw(t, "add")
					inScope(t, e, func(scope stmlite.Scope) {
						for _, k := range someOf.Draw(t, "keys") {
							if equal(t, model[k], s.Contains(scope, k)); add {
								equal(t, !model[k], s.Add(scope, k))
								model[k] = true
							} else {
								equal(t, model[k], s.Remove(scope, k))
								delete(model, k)
							}
						}
					})
				},
				"Clear": func(t *rapid.T) { seldom(t); inScope(t, e, s.Clear); clear(model) },
				"undone": func(t *rapid.T) {
					add, remove := key.Draw(t, "add"), key.Draw(t, "remove")
					_ = e.Atomically(func(tx *stmlite.Tx) error {
						s.Add(tx, add)
						s.Remove(tx, remove)
						s.Clear(tx)
						return errUndo
					})
				},
				"": func(t *rapid.T) {
					require.Equal(t, slices.Sorted(maps.Keys(model)), slices.Collect(s.All(e)))
					equal(t, len(model), s.Len(e))
				},
			})
		})
	})
}

func checkMap(t *rapid.T, e *stmlite.Engine, m intMap, also func(*rapid.T, map[int]int)) {
	model := map[int]int{}
	t.Repeat(map[string]func(*rapid.T){
		"edit": func(t *rapid.T) {
			value := rapid.IntRange(0, 2).Draw(t, "value, or 0 to delete")
			inScope(t, e, func(s stmlite.Scope) {
				for _, k := range someOf.Draw(t, "keys") {
					got, ok := m.Get(s, k)
					equal(t, model[k], got)
					if equal(t, got != 0, ok); value != 0 {
						m.Put(s, k, value)
						model[k] = value
					} else {
						equal(t, ok, m.Delete(s, k))
						delete(model, k)
					}
				}
			})
		},
		"Update": func(t *rapid.T) {
			keep := rapid.Bool().Draw(t, "keep")
			inScope(t, e, func(s stmlite.Scope) {
				for _, k := range someOf.Draw(t, "keys") {
					got, ok := m.Update(s, k, func(old int, found bool) (int, bool) {
						equal(t, model[k], old)
						equal(t, old != 0, found)
						return old + 1, keep
					})
					if model[k]++; !keep {
						delete(model, k)
					}
					equal(t, model[k], got)
					equal(t, keep, ok)
				}
			})
		},
		"Update, which changes the map": func(t *rapid.T) {
			k, puts, deletes, keep := key.Draw(t, "key"), someOf.Draw(t, "puts"), someOf.Draw(t, "deletes"), rapid.Bool().Draw(t, "keep")
			run(e, once, func(tx *stmlite.Tx) {
				m.Update(tx, k, func(int, bool) (int, bool) {
					for _, k := range puts {
						m.Put(tx, k, 1)
						model[k] = 1
					}
					for _, k := range deletes {
						m.Delete(tx, k)
						delete(model, k)
					}
					return 2, keep
				})
			})
			if model[k] = 2; !keep {
				delete(model, k)
			}
		},
		"GetOrPut": func(t *rapid.T) {
			inScope(t, e, func(s stmlite.Scope) {
				for _, k := range someOf.Draw(t, "keys") {
					got, found := m.GetOrPut(s, k, 9)
					if equal(t, model[k] != 0, found); !found {
						model[k] = 9
					}
					equal(t, model[k], got)
				}
			})
		},
		"Clear": func(t *rapid.T) { seldom(t); inScope(t, e, m.Clear); clear(model) },
		"": func(t *rapid.T) {
			require.True(t, maps.Equal(model, maps.Collect(m.All(e))))
			equal(t, len(model), m.Len(e))
			also(t, model)
		},
	})
}

func TestMapMatchesGosMapWhateverTheHash(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		rapid.Check(t, func(t *rapid.T) {
			e, m := stmlite.New(a), NewMap[int, int]()
			m.hash = rapid.SampledFrom([]func(int) uint64{
				m.hash, func(int) uint64 { return 7 }, func(k int) uint64 { return uint64(k) << 58 }, func(k int) uint64 { return uint64(k) << 8 },
			}).Draw(t, "hash")
			checkMap(t, e, m, func(*rapid.T, map[int]int) {})
			for k := range m.All(e) {
				m.Delete(e, k) // The loop's body may use the map.
			}
			run(e, stmlite.Opaque, func(tx *stmlite.Tx) {
				for i := range m.root {
					b := m.root[i].Get(tx)
					equal(t, true, b.branch == nil && len(b.entries) == 0)
				}
			})
		})
	})
}

// blackHeight fails unless the subtree at n is red-black.
func blackHeight(t *rapid.T, tx *stmlite.Tx, n *treeNode[int, int], parentIsRed bool) int {
	if n == nil {
		return 0
	}
	l := n.links.Get(tx)
	height := blackHeight(t, tx, l.left, l.red)
	equal(t, height, blackHeight(t, tx, l.right, l.red))
	if equal(t, false, l.red && parentIsRed); !l.red {
		height++
	}
	return height
}

type entry struct {
	key, value int
	ok         bool
}

func entryOf(key, value int, ok bool) entry { return entry{key, value, ok} }

func TestTreeMapMatchesGosMapAndStaysRedBlack(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		rapid.Check(t, func(t *rapid.T) {
			e, m := stmlite.New(a), NewTreeMap[int, int]()
			checkMap(t, e, m, func(t *rapid.T, model map[int]int) {
				run(e, stmlite.Opaque, func(tx *stmlite.Tx) { blackHeight(t, tx, m.head.child(tx, left), true) })
				sorted, from, before := slices.Sorted(maps.Keys(model)), key.Draw(t, "from"), key.Draw(t, "before")
				least, _, some := m.Min(e)
				most, value, _ := m.Max(e)
				if equal(t, len(sorted) > 0, some); some {
					equal(t, [3]int{sorted[0], sorted[len(sorted)-1], model[most]}, [3]int{least, most, value})
				}
				at := func(i int) entry {
					if i < 0 || i == len(sorted) {
						return entry{}
					}
					return entry{sorted[i], model[sorted[i]], true}
				}
				ceiling, _ := slices.BinarySearch(sorted, from)
				above, _ := slices.BinarySearch(sorted, from+1)
				equal(t, at(ceiling), entryOf(m.Ceiling(e, from)))
				equal(t, at(above-1), entryOf(m.Floor(e, from)))
				var got []int
				for k := range m.Range(e, from, before) {
					got = append(got, k)
				}
				require.True(t, slices.Equal(slices.DeleteFunc(sorted, func(k int) bool { return k < from || k >= before }), got))
			})
		})
	})
}

func TestQueueMatchesASlice(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		rapid.Check(t, func(t *rapid.T) {
			capacity := rapid.SampledFrom([]int{0, 1, 2, 7, math.MaxInt}).Draw(t, "capacity")
			e, q := stmlite.New(a), NewQueue[int](capacity)
			if rapid.Bool().Draw(t, "as if large") {
				q.ring = nil
			}
			var model []int
			closed := false
			ended, cancel := context.WithCancel(context.Background())
			cancel()
			failure := func() error { // of a blocking call that cannot go on
				if closed {
					return ErrClosed
				}
				return context.Canceled
			}
			hasRoom := func() bool { return !closed && (capacity == 0 || len(model) < capacity) }
			t.Repeat(map[string]func(*rapid.T){
				"Close": func(t *rapid.T) { seldom(t); inScope(t, e, q.Close); closed = true },
				"Clear": func(t *rapid.T) { seldom(t); inScope(t, e, q.Clear); model = nil },
				"Put": func(t *rapid.T) {
					item, want := key.Draw(t, "item"), failure()
					if hasRoom() {
						want, model = nil, append(model, item)
					}
					inScope(t, e, func(s stmlite.Scope) { equal(t, want, q.Put(ended, s, item)) })
				},
				"Take": func(t *rapid.T) {
					front, want := 0, failure()
					if len(model) > 0 {
						front, want, model = model[0], nil, model[1:]
					}
					inScope(t, e, func(s stmlite.Scope) {
						item, err := q.Take(ended, s)
						equal(t, want, err)
						equal(t, front, item)
					})
				},
				"TryPut": func(t *rapid.T) {
					item, fits := key.Draw(t, "item"), hasRoom()
					if inScope(t, e, func(s stmlite.Scope) { equal(t, fits, q.TryPut(s, item)) }); fits {
						model = append(model, item)
					}
				},
				"TryTake": func(t *rapid.T) {
					item, ok := q.TryTake(e)
					if equal(t, len(model) > 0, ok); ok {
						equal(t, model[0], item)
						model = model[1:]
					}
				},
				"": func(t *rapid.T) {
					item, ok := q.Peek(e)
					equal(t, len(model) > 0, ok)
					equal(t, append(slices.Clip(model), 0)[0], item)
					equal(t, len(model), q.Len(e))
				},
			})
		})
	})
}

func TestVectorMatchesASlice(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		rapid.Check(t, func(t *rapid.T) {
			e, v := stmlite.New(a), NewVector[int]()
			var model []int
			t.Repeat(map[string]func(*rapid.T){
				"Append": func(t *rapid.T) {
					inScope(t, e, func(s stmlite.Scope) {
						for _, x := range someOf.Draw(t, "values") {
							v.Append(s, x)
							model = append(model, x)
						}
					})
				},
				"Clear": func(t *rapid.T) { seldom(t); inScope(t, e, v.Clear); model = nil },
				"Pop": func(t *rapid.T) {
					for range rapid.IntRange(1, 30).Draw(t, "times") {
						x, ok := v.Pop(e)
						if equal(t, len(model) > 0, ok); ok {
							equal(t, model[len(model)-1], x)
							model = model[:len(model)-1]
						}
					}
				},
				"Set": func(t *rapid.T) {
					i := rapid.OneOf(key, rapid.SampledFrom([]int{-1, math.MinInt, math.MaxInt})).Draw(t, "index")
					x, ok := v.Get(e, i)
					equal(t, i >= 0 && i < len(model), ok)
					if equal(t, ok, v.Set(e, i, x+1)); ok {
						model[i]++
					}
				},
				"": func(t *rapid.T) {
					require.True(t, maps.Equal(maps.Collect(slices.All(model)), maps.Collect(v.All(e))))
					equal(t, len(model), v.Len(e))
				},
			})
		})
	})
}

func TestBadArgumentsPanic(t *testing.T) {
	for _, bad := range []func(){
		func() { NewQueue[int](-1) }, func() { NewTreeMapFunc[int, int](nil) },
		func() { NewSkipSetFunc[int](nil) }, func() { NewListSetFunc[int](nil) },
		func() { NewMap[int, int]().Update(stmlite.Default(), 1, nil) }, func() { NewTreeMap[int, int]().Update(stmlite.Default(), 1, nil) },
	} {
		testkit.Misuse(t, "collections: ", bad)
	}
	e, s := stmlite.New(stmlite.Locking), NewSkipSetFunc(func(a, b *int) int { return *a - *b })
	s.Add(e, new(1))
	assert.Panics(t, func() { s.Add(e, nil) })
	assert.Equal(t, 1, s.Len(e))
}
