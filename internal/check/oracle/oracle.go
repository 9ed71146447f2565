// Package oracle checks a twin that `atomkit gen` wrote against the plain type that it came from.
//
//	oracle.WaitFree(t, NewStack, NewWaitFreeStack, seed, 300)
//	oracle.Tx(t, NewStack, NewTxStack, seed, 300)
//
// Both make the same random calls on a plain value and on its twin. After each call they compare
// the results, whether it panicked, and the state that Sequential returns. They also wipe the slices
// and maps that the twin was given or gave out, which shows any that it did not copy.
//
// The plain type must be deterministic, and its constructor must return the same state each time, in
// fresh memory. Nothing may depend on the capacity that a growing append picks. Map keys may not
// hold pointers, and parameters may not be channels or interfaces with methods, other than error.
package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/atomkit/atomkit/stmlite"
)

// Algorithms lists the engines that a Tx twin is checked on.
var Algorithms = []stmlite.Algorithm{
	stmlite.LockFree, stmlite.Locking, stmlite.LowContentionMonitor, stmlite.HighContentionMonitor,
}

// WaitFree makes count random calls on a plain value and on its wait-free twin, and fails t at the
// first difference. It calls the named methods, or all that *T exports.
func WaitFree[T, W any](t testing.TB, plain func() *T, twin func(*T) W, seed uint64, count int, methods ...string) {
	t.Helper()
	if err := newSubject(plain, twin, nil, methods).compare(seed, count); err != nil {
		t.Error(err)
	}
}

// Tx is [WaitFree] for a transactional twin, on each engine. The states must also agree on which
// pointers, slices and maps share memory. A method that awaits is given a context that has ended,
// so where it would sleep it must change nothing.
func Tx[T, W any](t testing.TB, plain func() *T, twin func(*T) W, seed uint64, count int, methods ...string) {
	t.Helper()
	for _, a := range Algorithms {
		if err := newSubject(plain, twin, stmlite.New(a), methods).compare(seed, count); err != nil {
			t.Errorf("on %v: %v", a, err)
			return // The other engines would most likely repeat it.
		}
	}
}

func (s *subject) compare(seed uint64, count int) error {
	var log strings.Builder
	fail := func(err error) error {
		return fmt.Errorf("%v, seed %d: %w\nthe calls, of which the last went wrong:\n%s", s.twin.Type(), seed, err, &log)
	}
	if err := s.checkMethods(); err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	plain := s.newPlain()
	var applied []call

	// step makes one call on both sides.
	step := func(c call) error {
		got := s.callTwin(c)
		if got.slept {
			fmt.Fprintf(&log, "\t%s would sleep\n", s.describe(c))
			return nil
		}
		want := s.callPlain(plain, c)
		fmt.Fprintf(&log, "\t%s%v\n", s.describe(c), want)
		if err := s.differ(c, want, got); err != nil {
			return err
		}
		wipe(s.home, got.results...)
		if want.panicked {
			plain = s.replay(applied) // The twin has undone the call's writes.
		} else {
			applied = append(applied, c)
		}
		return nil
	}
	for i := 0; ; i++ {
		state := s.callTwin(snapshot)
		if err := s.differ(snapshot, s.callPlain(plain, snapshot), state); err != nil {
			return fail(err)
		}
		wipe(s.home, state.results...)
		if i == count {
			return nil
		}
		if err := step(s.randomCall(rng)); err != nil {
			return fail(err)
		}
	}
}
