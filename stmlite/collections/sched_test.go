//go:build atomkit_sched

package collections

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite"
)

// on is a collection and its engine.
type on[C any] struct {
	e *stmlite.Engine
	c C
}

func explore[C any, S comparable](t *testing.T, a stmlite.Algorithm, newC func() C, p history.Program[on[C], S]) {
	t.Helper()
	p.New = func(r *sched.Run) on[C] { r.Patience = 2; return on[C]{stmlite.New(a), newC()} }
	preemptions := 1
	if a == stmlite.Locking && len(p.Threads) == 2 { // It alone goes hand over hand.
		preemptions++
	}
	sched.Explore(t, p.Scenario(), sched.Exhaustive(preemptions), sched.PCT(500, 6))
}

// A set's model is a word, with a bit for each key.
type setOp = history.Op[on[set], uint]

func add(k int) setOp {
	return history.Exact(fmt.Sprint("Add ", k), func(s on[set]) bool { return s.c.Add(s.e, k) },
		func(m *uint) bool { absent := *m>>k&1 == 0; *m |= 1 << k; return absent })
}

func drop(k int) setOp {
	return history.Exact(fmt.Sprint("Remove ", k), func(s on[set]) bool { return s.c.Remove(s.e, k) },
		func(m *uint) bool { present := *m>>k&1 == 1; *m &^= 1 << k; return present })
}

func contains(k int) setOp {
	return history.Exact(fmt.Sprint("Contains ", k), func(s on[set]) bool { return s.c.Contains(s.e, k) },
		func(m *uint) bool { return *m>>k&1 == 1 })
}

var (
	size     = history.Exact("Len", func(s on[set]) int { return s.c.Len(s.e) }, func(m *uint) int { return bits.OnesCount(*m) })
	contents = history.Exact("All", func(s on[set]) (m uint) {
		for k := range s.c.All(s.e) {
			m += 1 << k
		}
		return m
	}, func(m *uint) uint { return *m })

	// It counts in the same step, so that no change can hide just before the Clear.
	countAndClear = history.Exact("Len and Clear", func(s on[set]) (n int) {
		run(s.e, stmlite.Opaque, func(tx *stmlite.Tx) { n = s.c.Len(tx); s.c.Clear(tx) })
		return n
	}, func(m *uint) int { n := bits.OnesCount(*m); *m = 0; return n })
)

func TestSchedulesOfSetsAreLinearizable(t *testing.T) {
	onEachSet(t, func(t *testing.T, a stmlite.Algorithm, newSet func() set) {
		for name, threads := range map[string][][]setOp{
			"insert-after-removed":  {{drop(5)}, {add(7)}},
			"insert-before-removed": {{drop(8)}, {add(7)}},
			"remove-neighbours":     {{drop(5)}, {drop(8)}},
			"search-past-removed":   {{drop(5), drop(3)}, {contains(8)}},
			"three":                 {{add(4), drop(8)}, {drop(3)}, {size}},
		} {
			t.Run(name, func(t *testing.T) {
				explore(t, a, newSet, history.Program[on[set], uint]{
					Before: []setOp{add(1), add(3), add(5), add(8)}, Threads: threads, After: []setOp{contains(7), contains(8), contents},
				})
			})
		}
	})
}

func TestSchedulesOfClear(t *testing.T) {
	onEachSet(t, func(t *testing.T, a stmlite.Algorithm, newSet func() set) {
		for name, rival := range map[string]setOp{"insert": add(7), "append": add(9), "remove": drop(8)} {
			t.Run(name, func(t *testing.T) {
				p := history.Program[on[set], uint]{
					New:    func(r *sched.Run) on[set] { r.Patience = 2; return on[set]{stmlite.New(a), newSet()} },
					Before: []setOp{add(1), add(3), add(5), add(8)}, Threads: [][]setOp{{countAndClear, add(2)}, {rival}}, After: []setOp{contents},
				}
				sched.Explore(t, p.Scenario(), sched.Exhaustive(1), sched.PCT(200, 6))
			})
		}
	})
}

// The model is the values of three keys, with 0 for none.
func TestSchedulesOfUpdateAndGetOrPut(t *testing.T) {
	type (
		model = [3]int
		op    = history.Op[on[intMap], model]
	)
	count := func(k int) op { // 1, 2, and then it deletes the key.
		return history.Exact(fmt.Sprint("Update ", k), func(m on[intMap]) int {
			n, _ := m.c.Update(m.e, k, func(n int, _ bool) (int, bool) { return n + 1, n < 2 })
			return n
		}, func(m *model) int { m[k] = (m[k] + 1) % 3; return m[k] })
	}
	claim := func(k, n int) op {
		return history.Exact(fmt.Sprint("GetOrPut ", k, n), func(m on[intMap]) string { return fmt.Sprint(m.c.GetOrPut(m.e, k, n)) },
			func(m *model) string { found := m[k] != 0; m[k] = cmp.Or(m[k], n); return fmt.Sprint(m[k], found) })
	}
	onEachMap(t, func(t *testing.T, a stmlite.Algorithm, newMap func() intMap) {
		explore(t, a, newMap, history.Program[on[intMap], model]{
			Threads: [][]op{{count(0), claim(1, 1)}, {count(0), count(1)}, {claim(0, 2)}}, After: []op{count(0), count(1)},
		})
	})
}

// The neighbours of 4 change, and the tree rotates, while they are looked for.
func TestSchedulesOfCeilingAndFloor(t *testing.T) {
	tree := func(s on[set]) *TreeMap[int, int] { return s.c.(mapSet).intMap.(*TreeMap[int, int]) }
	ceiling := history.Exact("Ceiling", func(s on[set]) int { k, _, _ := tree(s).Ceiling(s.e, 4); return k },
		func(m *uint) int { return 4 + bits.TrailingZeros(*m>>4) })
	floor := history.Exact("Floor", func(s on[set]) int { k, _, _ := tree(s).Floor(s.e, 4); return k },
		func(m *uint) int { return bits.Len(*m%32) - 1 })
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		explore(t, a, sets["TreeMap"], history.Program[on[set], uint]{
			Before: []setOp{add(1), add(3), add(8), add(7)}, Threads: [][]setOp{{add(5)}, {drop(3)}, {ceiling, floor}},
		})
	})
}

func TestSchedulesOfAMapThatSplitsAndMerges(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		var fill []setOp
		for k := range splitAbove {
			fill = append(fill, add(k))
		}
		for name, p := range map[string]history.Program[on[set], uint]{
			"split": {Before: fill, Threads: [][]setOp{{add(9)}, {drop(1), contains(2)}}},
			"merge": {Before: append(fill[:splitAbove:splitAbove], add(9), drop(0), drop(1), drop(2), drop(3)), Threads: [][]setOp{{drop(4)}, {add(1)}}},
		} {
			p.After = []setOp{contents}
			t.Run(name, func(t *testing.T) { explore(t, a, sets["Map"], p) })
		}
	})
}

// A lookup that runs alone must not mix a bucket with a later value, or tear one.
func TestSchedulesOfAnUnloggedLookup(t *testing.T) {
	type (
		value = [2]int
		table = on[*Map[int, value]]
		op    = history.Op[table, value]
	)
	get := history.Exact("Get", func(m table) value { v, _ := m.c.Get(m.e, 0); return v }, func(m *value) value { return *m })
	put := func(n int) op {
		return history.Exact(fmt.Sprint("Put ", n), func(m table) bool { m.c.Put(m.e, 0, value{n, n}); return true },
			func(m *value) bool { *m = value{n, n}; return true })
	}
	spoil := history.Exact("Put and Delete", func(m table) (found bool) {
		run(m.e, stmlite.Opaque, func(tx *stmlite.Tx) { m.c.Put(tx, 0, value{9, 9}); found = m.c.Delete(tx, 0) })
		return found
	}, func(m *value) bool { *m = value{}; return true })
	for _, a := range []stmlite.Algorithm{stmlite.LockFree, stmlite.Locking} {
		scenario := history.Program[table, value]{
			New: func(*sched.Run) table {
				return table{stmlite.New(a), &Map[int, value]{hash: func(int) uint64 { return 0 }}}
			},
			Before: []op{put(1), get}, Threads: [][]op{{put(2), spoil}, {get}},
		}.Scenario()
		t.Run(a.String(), func(t *testing.T) { sched.Explore(t, scenario, sched.Exhaustive(3)) })
	}
}

// The models of the two sequences are strings of digits.

func TestSchedulesOfAQueueAreLinearizable(t *testing.T) {
	type op = history.Op[on[*Queue[byte]], string]
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		put := func(item byte) op {
			return op{Name: "Put " + string(item), Call: func(q on[*Queue[byte]], _ int) string { return fmt.Sprint(q.c.Put(context.Background(), q.e, item)) },
				Legal: func(m string, _ int, err string) (string, bool) {
					return m + string(item), len(m) < 2 && err == "<nil>"
				}}
		}
		take := op{Name: "Take", Call: func(q on[*Queue[byte]], _ int) string {
			item, _ := q.c.Take(context.Background(), q.e)
			return string(item)
		},
			Legal: func(m string, _ int, item string) (string, bool) { return m[min(1, len(m)):], m != "" && item == m[:1] }}
		length := history.Exact("Len", func(q on[*Queue[byte]]) int { return q.c.Len(q.e) }, func(m *string) int { return len(*m) })
		explore(t, a, func() *Queue[byte] { return NewQueue[byte](2) }, history.Program[on[*Queue[byte]], string]{
			Threads: [][]op{{put('1'), put('2')}, {put('3'), length}, {take, take}}, After: []op{take, length},
		})
	})
}

func TestSchedulesOfAVectorAreLinearizable(t *testing.T) {
	type (
		vector = on[*Vector[byte]]
		op     = history.Op[vector, string]
	)
	push := history.Exact("Append", func(v vector) bool { v.c.Append(v.e, '1'); return true }, func(m *string) bool { *m += "1"; return true })
	pop := history.Exact("Pop", func(v vector) byte { x, _ := v.c.Pop(v.e); return x }, func(m *string) (x byte) {
		if n := len(*m) - 1; n >= 0 {
			x, *m = (*m)[n], (*m)[:n]
		}
		return x
	})
	setFirst := history.Exact("Set", func(v vector) bool { return v.c.Set(v.e, 0, '2') }, func(m *string) bool {
		if *m != "" {
			*m = "2" + (*m)[1:]
		}
		return *m != ""
	})
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		explore(t, a, NewVector[byte], history.Program[vector, string]{Threads: [][]op{{push, pop}, {setFirst, push}}, After: []op{pop, pop}})
	})
	wipe := history.Exact("Clear", func(v vector) bool { v.c.Clear(v.e); return true }, func(m *string) bool { *m = ""; return true })
	t.Run("Clear", func(t *testing.T) {
		onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
			explore(t, a, NewVector[byte], history.Program[vector, string]{
				Before: []op{push}, Threads: [][]op{{wipe}, {setFirst}, {push}}, After: []op{pop, pop},
			})
		})
	})
}
