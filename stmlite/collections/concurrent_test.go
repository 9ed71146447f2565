package collections

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// Keys move between two sets, so every view of both has each key once.
func TestAMoveBetweenSetsIsAtomic(t *testing.T) {
	onEachSet(t, func(t *testing.T, a stmlite.Algorithm, newSet func() set) {
		const keys = 30
		e, both := stmlite.New(a), [2]set{newSet(), newSet()}
		for k := range keys {
			both[0].Add(e, 2*k)
		}
		testkit.Parallel(4, func(id int) {
			rng := rand.New(rand.NewPCG(1, uint64(id)))
			for range testkit.Rounds(1000) {
				k, from, n := 2*rng.IntN(keys), rng.IntN(2), 0
				switch id {
				case 0: // Alone, and so hand over hand, on keys of its own.
					assert.True(t, both[from].Add(e, k+1) && both[from].Contains(e, k+1) && both[from].Remove(e, k+1))
				case 1:
					run(e, stmlite.Snapshot, func(tx *stmlite.Tx) {
						n = len(slices.DeleteFunc(slices.AppendSeq(slices.Collect(both[0].All(tx)), both[1].All(tx)), func(k int) bool { return k%2 == 1 }))
					})
					once := slices.Sorted(both[from].All(e))
					assert.Equal(t, []int{keys, len(once)}, []int{n, len(slices.Compact(once))})
				default:
					run(e, stmlite.Opaque, func(tx *stmlite.Tx) { _ = both[from].Remove(tx, k) && both[1-from].Add(tx, k) })
				}
			}
		})
		assert.Equal(t, keys, both[0].Len(e)+both[1].Len(e))
	})
}

// runs counts the runs of mine, when theirs commits in the middle of its first.
//
//atomkit:ignore It runs a rival in the middle of an attempt.
func runs(a stmlite.Algorithm, before, mine, theirs func(stmlite.Scope)) (n int) {
	e := stmlite.New(a)
	before(e)
	run(e, stmlite.Opaque, func(tx *stmlite.Tx) {
		mine(tx)
		if n++; n == 1 {
			testkit.Parallel(1, func(int) { theirs(e) })
		}
	})
	return n
}

func TestWhatDoesNotConflict(t *testing.T) {
	testkit.SkipIfChecked(t)
	for _, a := range []stmlite.Algorithm{stmlite.LockFree, stmlite.Locking} {
		m := hashedBy(func(k int) uint64 { return uint64(k) })
		assert.Equal(t, 1, runs(a, func(s stmlite.Scope) { m.Put(s, 1, 0); m.Put(s, 65, 0); m.Put(s, 4, 0) },
			func(s stmlite.Scope) { m.Put(s, 1, 1); m.Put(s, 2, 1) },
			func(s stmlite.Scope) { m.Put(s, 65, 1); m.Put(s, 3, 1); m.Delete(s, 4) }))
		for _, capacity := range []int{0, 2} {
			q := NewQueue[int](capacity)
			assert.Equal(t, 1, runs(a, func(s stmlite.Scope) { q.TryPut(s, 1); q.TryPut(s, 2); q.TryTake(s) },
				func(s stmlite.Scope) { q.TryPut(s, 3) }, func(s stmlite.Scope) { q.TryTake(s) }))
		}
		v := NewVector[int]()
		assert.Equal(t, 1, runs(a, func(s stmlite.Scope) { v.Append(s, 1) },
			func(s stmlite.Scope) { v.Set(s, 0, 2) }, func(s stmlite.Scope) { v.Append(s, 3) }))
	}
}

func TestTakeFromWhicheverQueueHasAnItem(t *testing.T) {
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		e, queues, n := stmlite.New(a), [2]*Queue[int]{NewQueue[int](1), NewQueue[int](3)}, testkit.Rounds(1000)
		var next [2]int
		testkit.Parallel(3, func(id int) {
			for i := 0; id < 2 && i < n; i++ {
				assert.NoError(t, queues[id].Put(t.Context(), e, i))
			}
			from := func(q int) func(*stmlite.Tx) error {
				return func(tx *stmlite.Tx) error {
					item, err := queues[q].Take(t.Context(), tx)
					tx.OnCommit(func() { assert.Equal(t, next[q], item); next[q]++ })
					return err
				}
			}
			for i := 0; id == 2 && i < 2*n; i++ {
				assert.NoError(t, e.Atomically(func(tx *stmlite.Tx) error { return tx.OrElse(from(0), from(1)) }))
			}
		})
		assert.Equal(t, [2]int{n, n}, next)

		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := queues[0].Take(ctx, e)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestUpdatesAreNotLostAndOneGetOrPutWins(t *testing.T) {
	onEachMap(t, func(t *testing.T, a stmlite.Algorithm, newMap func() intMap) {
		e, counts, owners, n := stmlite.New(a), newMap(), newMap(), testkit.Rounds(500)
		var won [4]int
		testkit.Parallel(len(won), func(id int) {
			for k := range n {
				counts.Update(e, k%5, func(old int, _ bool) (int, bool) { return old + 1, true })
				owner, found := owners.GetOrPut(e, k, id)
				if assert.Equal(t, found, owner != id); !found {
					won[id]++
				}
			}
		})
		assert.Equal(t, n, won[0]+won[1]+won[2]+won[3])
		for _, count := range counts.All(e) {
			assert.Equal(t, len(won)*n/5, count)
		}
	})
}

func TestAPanicInUpdateChangesNothing(t *testing.T) {
	onEachMap(t, func(t *testing.T, a stmlite.Algorithm, newMap func() intMap) {
		e, m := stmlite.New(a), newMap()
		m.Put(e, 1, 10)
		assert.PanicsWithValue(t, "own", func() { m.Update(e, 1, func(int, bool) (int, bool) { panic("own") }) })
		testkit.Goexit(t, func() { m.Update(e, 1, func(int, bool) (int, bool) { runtime.Goexit(); return 0, false }) })
		got, _ := m.Update(e, 1, func(old int, _ bool) (int, bool) { return old + 1, true })
		assert.Equal(t, 11, got)
	})
}
