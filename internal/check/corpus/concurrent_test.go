package corpus

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/oracle"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

func onEachEngine(t *testing.T, test func(*testing.T, *stmlite.Engine)) {
	for _, a := range oracle.Algorithms {
		t.Run(a.String(), func(t *testing.T) { test(t, stmlite.New(a)) })
	}
}

func inBubbles(t *testing.T, test func(*testing.T, *stmlite.Engine)) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		synctest.Test(t, func(t *testing.T) { test(t, e) })
	})
}

func listOf(keys ...int) *TxListSet {
	var s ListSet
	for _, key := range keys {
		s.Add(key)
	}
	return NewTxListSet(&s)
}

func TestTwoTwinsChangeInOneStep(t *testing.T) {
	const keys = 12
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		ring, tree := NewTxRing(new(Ring)), NewTxRedBlack(new(RedBlack[int, bool]))
		for key := range keys {
			tree.Put(e, key, true)
		}
		testkit.Parallel(3, func(id int) {
			rng := rand.New(rand.NewPCG(uint64(id), 0))
			for range testkit.Rounds(300) {
				key, back := rng.IntN(keys), rng.IntN(4) == 0
				err := e.Atomically(func(tx *stmlite.Tx) error {
					assert.Equal(t, keys, ring.Len(tx)+tree.Len(tx)) // even in an attempt that fails
					if back {
						if key, ok := ring.Dequeue(tx); ok {
							tree.Put(tx, key, true)
						}
					} else if tree.Delete(tx, key) {
						runtime.Gosched()
						return ring.Enqueue(tx, key) // A full ring puts the key back in the tree.
					}
					return nil
				})
				assert.True(t, err == nil || errors.Is(err, ErrFull), err)
			}
		})
		for key, ok := ring.Dequeue(e); ok; key, ok = ring.Dequeue(e) {
			assert.True(t, tree.Put(e, key, true), "%d was in both", key)
		}
		assert.Len(t, tree.Keys(e), keys)
	})
}

func TestAPanicInAJoinedCallUndoesOnlyThatCall(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		ring, x := NewTxRing(new(Ring)), NewTxStatements(NewStatements())
		require.NoError(t, e.Atomically(func(tx *stmlite.Tx) error {
			assert.Error(t, x.Fails(tx, 3))
			assert.Equal(t, "too large: 8", testkit.Recovered(func() { _ = x.Fails(tx, 8) }))
			return ring.Enqueue(tx, 1)
		}))
		assert.Equal(t, 3, x.Sequential(e).n)
		assert.Equal(t, 1, ring.Len(e))
	})
}

// A method's own recover must not catch what an engine uses to end an attempt.
func TestARecoverInAMethodLetsConflictsThrough(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		x, rounds := NewTxStatements(NewStatements()), testkit.Rounds(500)
		testkit.Parallel(3, func(int) {
			for range rounds {
				assert.NoError(t, e.Atomically(func(tx *stmlite.Tx) error {
					x.Hit(tx)
					runtime.Gosched()
					_, err := x.Recovers(tx, 0)
					assert.NoError(t, err)
					return nil
				}))
			}
		})
		state := x.Sequential(e)
		assert.Equal(t, []int{3 * rounds, 1 + 3*rounds}, []int{state.hits, state.n})
	})
}

func TestAwaitSleepsUntilItsConditionHolds(t *testing.T) {
	inBubbles(t, func(t *testing.T, e *stmlite.Engine) {
		b := NewTxBuffer(NewBuffer[string](2))
		taken := make(chan []string, 1)
		go func() { taken <- testkit.Must(b.TakeN(t.Context(), e, 2)) }()
		for _, item := range []string{"a", "b"} {
			synctest.Wait()
			require.Empty(t, taken)
			require.NoError(t, b.Put(t.Context(), e, item))
		}
		assert.Equal(t, []string{"a", "b"}, <-taken)
		assert.Zero(t, b.Len(e))
	})
}

func TestAwaitEndsWithItsContext(t *testing.T) {
	inBubbles(t, func(t *testing.T, e *stmlite.Engine) {
		b := NewTxBuffer(NewBuffer[int](1))
		require.NoError(t, b.Put(t.Context(), e, 1))
		ctx, cancel := context.WithCancel(t.Context())
		done := make(chan error, 1)
		go func() { done <- b.Put(ctx, e, 2) }()
		synctest.Wait()
		require.Empty(t, done)
		cancel()
		assert.ErrorIs(t, <-done, context.Canceled)
		assert.Equal(t, []int{1}, b.Sequential(e).items)
	})
}

func TestAJoinedAwaitPutsTheWholeTransactionToSleep(t *testing.T) {
	inBubbles(t, func(t *testing.T, e *stmlite.Engine) {
		ctx := t.Context()
		from, to := NewTxBuffer(&Buffer[int]{[]int{1}, 1}), NewTxBuffer(&Buffer[int]{[]int{2}, 1})
		done := make(chan error, 1)
		go func() {
			done <- e.Atomically(func(tx *stmlite.Tx) error {
				item, err := from.Take(ctx, tx)
				if err != nil {
					return err
				}
				return to.Put(ctx, tx, item)
			})
		}()
		synctest.Wait()
		require.Empty(t, done)
		assert.Equal(t, 1, from.Len(e), "the item stays until there is room for it")
		assert.Equal(t, 2, testkit.Must(to.Take(ctx, e)))
		require.NoError(t, <-done)
		assert.Zero(t, from.Len(e))
		assert.Equal(t, 1, testkit.Must(to.Take(ctx, e)))
	})
}

// A lost wake-up is a deadlock, which the bubble reports.
func TestItemsPassThroughABufferInOrder(t *testing.T) {
	inBubbles(t, func(t *testing.T, e *stmlite.Engine) {
		b := NewTxBuffer(NewBuffer[int](2))
		testkit.Parallel(2, func(id int) {
			for i := range testkit.Rounds(300) {
				if id == 0 {
					assert.NoError(t, b.Put(t.Context(), e, i))
				} else {
					assert.Equal(t, i, testkit.Must(b.Take(t.Context(), e)))
				}
			}
		})
	})
}

// A call that is stricter than the transaction that it joins restarts it, which shows its form.
func TestTheStricterFormWins(t *testing.T) {
	list, journal := listOf(1, 2, 3), NewTxJournal(new(Journal))
	e := stmlite.New(stmlite.Locking) // the engine with all four forms
	for _, c := range []struct {
		name     string
		outer    stmlite.Form
		call     func(*stmlite.Tx)
		restarts uint64
	}{
		{"hand over hand in hand over hand", stmlite.HandOverHand, func(tx *stmlite.Tx) { list.Contains(tx, 3) }, 0},
		{"opaque in hand over hand", stmlite.HandOverHand, func(tx *stmlite.Tx) { list.Move(tx, 3, 4) }, 1},
		{"snapshot in hand over hand", stmlite.HandOverHand, func(tx *stmlite.Tx) { list.Size(tx) }, 1},
		{"hand over hand in opaque", stmlite.Opaque, func(tx *stmlite.Tx) { list.Add(tx, 5) }, 0},
		{"snapshot in opaque", stmlite.Opaque, func(tx *stmlite.Tx) { list.Size(tx) }, 0},
		{"irrevocable in opaque", stmlite.Opaque, func(tx *stmlite.Tx) { _ = journal.Flush(tx, new(strings.Builder)) }, 1},
		{"opaque in irrevocable", stmlite.Irrevocable, func(tx *stmlite.Tx) { list.Move(tx, 4, 3) }, 0},
	} {
		before := e.Stats().Restarts
		require.NoError(t, stmlite.Run(t.Context(), e, stmlite.Options{Form: c.outer}, func(tx *stmlite.Tx) error {
			list.Contains(tx, 2)
			c.call(tx)
			return nil
		}))
		assert.Equal(t, c.restarts, e.Stats().Restarts-before, c.name)
	}
}

func TestAJoinedSnapshotSeesTheWritesBeforeIt(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		list := listOf(1, 2)
		require.NoError(t, e.Atomically(func(tx *stmlite.Tx) error {
			list.Add(tx, 3)
			assert.Equal(t, 3, list.Size(tx))
			list.Remove(tx, 1)
			return nil
		}))
		assert.Equal(t, 2, list.Size(e))
	})
}

func TestMovesKeepTheSizeOfAList(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		list := listOf(0, 2, 4, 6, 8, 10)
		testkit.Parallel(3, func(id int) {
			rng := rand.New(rand.NewPCG(uint64(id), 0))
			for range testkit.Rounds(500) {
				list.Move(e, rng.IntN(12), rng.IntN(12))
				assert.Equal(t, 6, list.Size(e))
			}
		})
	})
}

// Each goroutine owns every third key, so it knows its own results while its neighbors change.
func TestHandOverHandLosesNoChangeBesideAnother(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		list := listOf()
		testkit.Parallel(3, func(id int) {
			rng := rand.New(rand.NewPCG(uint64(id), 0))
			has := map[int]bool{}
			for range testkit.Rounds(1000) {
				key := id + 3*rng.IntN(3)
				assert.Equal(t, has[key], list.Contains(e, key))
				assert.True(t, has[key] && list.Remove(e, key) || !has[key] && list.Add(e, key))
				has[key] = !has[key]
			}
		})
	})
}

// yieldingWriter gives rivals their chance in the middle of an effect.
type yieldingWriter struct{ strings.Builder }

func (w *yieldingWriter) Write(p []byte) (int, error) {
	runtime.Gosched()
	return w.Builder.Write(p)
}

func TestAnIrrevocableEffectHappensOnce(t *testing.T) {
	onEachEngine(t, func(t *testing.T, e *stmlite.Engine) {
		journal, rounds := NewTxJournal(new(Journal)), testkit.Rounds(100)
		var out yieldingWriter // It needs no lock, for an engine runs one such call at a time.
		testkit.Parallel(3, func(id int) {
			for range rounds {
				if id == 0 {
					journal.Add(e, "line")
					assert.NoError(t, journal.Flush(e, &out))
					continue
				}
				assert.NoError(t, e.Atomically(func(tx *stmlite.Tx) error {
					journal.Add(tx, "line")
					return journal.Flush(tx, &out)
				}))
			}
		})
		var want strings.Builder
		for i := range 3 * rounds {
			fmt.Fprintln(&want, i, "line")
		}
		assert.Equal(t, want.String(), out.String())
	})
}
