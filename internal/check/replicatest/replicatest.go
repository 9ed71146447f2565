// Package replicatest checks a type under package replica against the plain type.
package replicatest

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/replica"
)

// A Call picks a method, by Kind below 8, and its argument.
type Call struct{ Kind, Key int }

const kinds, keys = 8, 200

// A Type is a sequential type.
type Type[T any] struct {
	New      func() T
	Clone    func(T) T
	Op       func(T, Call) int
	Contents func(T) []int // only reads
}

// Check runs random calls on an object and on a plain value: alone, and then under contention.
func (s Type[T]) Check(t *testing.T) {
	t.Helper()
	t.Run("alone", rapid.MakeCheck(s.alone))
	t.Run("contended", func(t *testing.T) { testkit.OnOneAndManyThreads(t, s.contended) })
}

func (s Type[T]) equal(a, b T) bool { return slices.Equal(s.Contents(a), s.Contents(b)) }

// alone makes some calls from inside reads, which hold their copies as stalled readers would.
func (s Type[T]) alone(t *rapid.T) {
	plain, o := s.New(), replica.New(s.New(), s.Clone)
	var steps func(depth int)
	steps = func(depth int) {
		for range rapid.IntRange(0, 40>>(2*depth)).Draw(t, "steps") {
			switch c := (Call{rapid.IntRange(0, kinds+1).Draw(t, "kind"), rapid.IntRange(0, keys).Draw(t, "key")}); c.Kind {
			case kinds:
				want := s.Contents(plain)
				o.Read(func(v T) {
					steps(depth + 1)
					require.Equal(t, want, s.Contents(v))
				})
			case kinds + 1:
				require.NoError(t, o.Verify(s.equal))
			default:
				require.Equal(t, s.Op(plain, c), replica.Do(o, s.Op, c))
			}
		}
	}
	steps(0)
	o.Read(func(v T) { require.Equal(t, s.Contents(plain), s.Contents(v)) })
}

// A counted value numbers its calls, which shows the order that they took effect in.
type counted[T any] struct {
	value T
	calls int
}

func (s Type[T]) contended(t *testing.T) {
	type event struct {
		Call
		position, result int
	}
	const goroutines = 6
	n := testkit.Rounds(2000)
	o := replica.New(&counted[T]{value: s.New()}, func(c *counted[T]) *counted[T] { return &counted[T]{s.Clone(c.value), c.calls} })
	op := func(c *counted[T], call Call) event {
		if c.calls++; c.calls%97 == 0 {
			runtime.Gosched()
		}
		return event{call, c.calls - 1, s.Op(c.value, call)}
	}
	events, seen := make([]event, goroutines*n), [goroutines]map[int][]int{}
	testkit.Parallel(goroutines, func(id int) {
		random := rand.New(rand.NewPCG(uint64(id), 0))
		seen[id] = map[int][]int{}
		for i := range n {
			e := replica.Do(o, op, Call{random.IntN(kinds), random.IntN(keys)})
			if events[e.position] = e; i%16 == 0 {
				o.Read(func(c *counted[T]) {
					runtime.Gosched()
					if seen[id][c.calls] = s.Contents(c.value); c.calls <= e.position {
						t.Errorf("a Read after call %d saw %d calls", e.position, c.calls)
					}
				})
			}
		}
	})
	plain := s.New()
	for i, e := range events {
		require.Equal(t, event{e.Call, i, s.Op(plain, e.Call)}, e)
		for id := range seen {
			if contents, ok := seen[id][i+1]; ok {
				require.Equal(t, s.Contents(plain), contents)
			}
		}
	}
	require.NoError(t, o.Verify(func(a, b *counted[T]) bool { return s.equal(a.value, plain) && s.equal(b.value, plain) }))
}
