package core

import (
	"context"
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
)

// Each Var has a stack of the watches on it. A sleeper pushes its watches and then
// checks its Vars; a commit writes its Vars and then takes their stacks. So one sees
// the other. Nobody locks, so a stalled sleeper holds up no commit and no other sleeper.

type watch struct {
	sleeper *sleeper
	// next only ever skips watches that are over. Two sweeps that race may put one
	// of those back, but cannot lose a live one.
	next shared.Pointer[watch]
	// credit is how many more pushes may pass before a sweep, which keeps the stack
	// within twice its live watches at O(1) a push.
	credit int
}

type sleeper struct {
	signal shared.Signal
	over   shared.Uint32
	few    [2]watch // Most guards read no more, and then need no second allocation.
}

// Sleep parks until one of the reads has changed or one of the joined contexts has
// ended, or returns the error that ends ctx.
func Sleep(ctx context.Context, e Engine, reads []Read, joined []context.Context) error {
	// A commit from before the reads may be late to wake, and takes the watches with it.
	for {
		s := &sleeper{signal: shared.NewSignal()}
		watches := s.few[:]
		if len(reads) > len(watches) {
			watches = make([]watch, len(reads))
		}
		for i, r := range reads {
			watches[i].sleeper = s
			r.Cell.push(&watches[i])
		}
		var err error
		if !slices.ContainsFunc(reads, e.Changed) {
			err = s.signal.Sleep(ctx, joined...)
		}
		s.over.Store(1)
		for _, r := range reads {
			r.Cell.popOver()
		}
		if slices.ContainsFunc(joined, func(c context.Context) bool { return c.Err() != nil }) {
			return nil
		}
		if err != nil || slices.ContainsFunc(reads, e.Changed) {
			return err
		}
	}
}

func (c *Cell) push(w *watch) {
	for {
		top := c.sleepers.Load()
		if top != nil && top.sleeper == w.sleeper {
			return // It read the Var twice.
		}
		w.next.Init(top)
		if top != nil && top.credit > 0 {
			w.credit = top.credit - 1
		} else {
			w.credit = w.sweep()
		}
		if c.sleepers.CompareAndSwap(top, w) {
			return
		}
	}
}

// sweep unlinks the watches after w that are over, and counts the others.
func (w *watch) sweep() (live int) {
	for next := w.next.Load(); next != nil; next = next.next.Load() {
		if next.sleeper.over.Load() == 0 {
			w.next.Store(next)
			w, live = next, live+1
		}
	}
	w.next.Store(nil)
	return live
}

// popOver is how the last sleeper to leave a Var leaves nothing.
func (c *Cell) popOver() {
	for top := c.sleepers.Load(); top != nil && top.sleeper.over.Load() != 0; top = c.sleepers.Load() {
		c.sleepers.CompareAndSwap(top, top.next.Load())
	}
}

// Wake wakes all who sleep on c. It costs one load if there are none, and never blocks.
func (c *Cell) Wake() {
	if c.sleepers.Load() != nil {
		c.wakeSlow()
	}
}

func (c *Cell) wakeSlow() {
	for w := c.sleepers.Swap(nil); w != nil; w = w.next.Load() {
		w.sleeper.signal.Notify()
	}
}
