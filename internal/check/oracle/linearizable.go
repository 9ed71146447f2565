package oracle

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/atomkit/atomkit/stmlite"
)

const clients = 3

// LinearizableWaitFree has three goroutines make count random calls each on a wait-free twin, with
// Sequential among them. It fails t unless the plain type gives the same outcomes in some order that
// keeps calls that did not overlap in their order. The check takes time quadratic in count.
func LinearizableWaitFree[T, W any](t testing.TB, plain func() *T, twin func(*T) W, seed uint64, count int, methods ...string) {
	t.Helper()
	if err := newSubject(plain, twin, nil, methods).linearizable(seed, count); err != nil {
		t.Error(err)
	}
}

// LinearizableTx is [LinearizableWaitFree] for a transactional twin, on each engine.
func LinearizableTx[T, W any](t testing.TB, plain func() *T, twin func(*T) W, seed uint64, count int, methods ...string) {
	t.Helper()
	for _, a := range Algorithms {
		if err := newSubject(plain, twin, stmlite.New(a), methods).linearizable(seed, count); err != nil {
			t.Errorf("on %v: %v", a, err)
			return
		}
	}
}

func (s *subject) linearizable(seed uint64, count int) error {
	if err := s.checkMethods(); err != nil {
		return err
	}
	history := s.record(seed, count)
	if porcupine.CheckOperations(s.model(), history) {
		return nil
	}
	var log strings.Builder
	for _, op := range history {
		fmt.Fprintf(&log, "\tgoroutine %d, from %d to %d: %s%v\n", op.ClientId, op.Call, op.Return, s.describe(op.Input.(call)), op.Output)
	}
	return fmt.Errorf("%v, seed %d: the history is not linearizable:\n%s", s.twin.Type(), seed, &log)
}

// record makes the calls in rounds of one for each goroutine. Starting together makes calls this
// short overlap, and bounds the orders that the checker has to try.
func (s *subject) record(seed uint64, count int) []porcupine.Operation {
	var clock, arrived atomic.Int64
	timed := func(id int, c call) porcupine.Operation {
		start := clock.Add(1)
		o := s.callTwin(c)
		return porcupine.Operation{ClientId: id, Input: c, Call: start, Output: o, Return: clock.Add(1)}
	}
	history := make([]porcupine.Operation, clients*count)
	var wg sync.WaitGroup
	for id := range clients {
		wg.Go(func() {
			rng := rand.New(rand.NewPCG(seed, uint64(id)))
			for round := range count {
				c := s.randomCall(rng)
				if rng.IntN(8) == 0 {
					c = snapshot
				}
				for arrived.Add(1); arrived.Load() < int64(clients*(round+1)); {
					runtime.Gosched()
				}
				history[round*clients+id] = timed(id, c)
			}
		})
	}
	wg.Wait()
	return append(history, timed(0, snapshot))
}

// A state is a plain value that no longer changes, and the calls that make another like it.
type state struct {
	value reflect.Value
	calls []call
}

func (s *subject) model() porcupine.Model {
	return porcupine.Model{
		Init: func() any { return state{value: s.newPlain()} },
		Step: func(current, input, output any) (bool, any) {
			before, c, got := current.(state), input.(call), output.(outcome)
			if got.slept {
				return true, before
			}
			if c == snapshot {
				return s.differ(c, s.callPlain(before.value, c), got) == nil, before
			}
			plain := s.replay(before.calls)
			want := s.callPlain(plain, c)
			legal := s.differ(c, want, got) == nil
			if want.panicked {
				return legal, before
			}
			return legal, state{plain, append(slices.Clip(before.calls), c)}
		},
		Equal: func(a, b any) bool { return diff(a.(state).value, b.(state).value, true) == "" },
	}
}
