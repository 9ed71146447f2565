package stmlite_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
)

// The tests that use onEach are the conformance suite, which every engine must pass.

type (
	tx   = stmlite.Tx
	body = func(*tx) error
)

var (
	algorithms = []stmlite.Algorithm{stmlite.LockFree, stmlite.Locking, stmlite.LowContentionMonitor, stmlite.HighContentionMonitor}
	forms      = []stmlite.Form{stmlite.Opaque, stmlite.HandOverHand, stmlite.Snapshot, stmlite.Irrevocable}
	errBody    = errors.New("the body's own error")
)

// A world is an engine and a few of its Vars.
type world struct {
	*stmlite.Engine
	algorithm stmlite.Algorithm
	x, y, z   stmlite.Var[int]
}

func newWorld(a stmlite.Algorithm) *world { return &world{Engine: stmlite.New(a), algorithm: a} }

func onEach(t *testing.T, test func(*testing.T, *world)) {
	t.Helper()
	for _, a := range algorithms {
		t.Run(a.String(), func(t *testing.T) { test(t, newWorld(a)) })
	}
}

// in runs a body in the given form, with no context.
func in(s stmlite.Scope, form stmlite.Form, fn body) error {
	return stmlite.Run(context.Background(), s, stmlite.Options{Form: form}, fn)
}

// do runs a body that has no error.
func (w *world) do(fn func(*tx)) {
	testkit.Must(0, w.Atomically(func(tx *tx) error { fn(tx); return nil }))
}

func (w *world) set(v *stmlite.Var[int], n int) { w.do(func(tx *tx) { v.Set(tx, n) }) }

func (w *world) values() (all [3]int) {
	w.do(func(tx *tx) { all = [3]int{w.x.Get(tx), w.y.Get(tx), w.z.Get(tx)} })
	return all
}

// aside runs fn on another goroutine, and waits for it: from a body, that is a rival.
func aside(fn func()) { testkit.Parallel(1, func(int) { fn() }) }

// start runs fn on another goroutine, and returns what waits for its error, or its panic as one.
func start(fn func() error) func() error {
	done := make(chan error, 1)
	go func() {
		if p := testkit.Recovered(func() { done <- fn() }); p != nil {
			done <- fmt.Errorf("panic: %v", p)
		}
	}()
	return func() error { return <-done }
}
