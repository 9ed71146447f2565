package core

import (
	"context"
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
)

// Each Var has a stack of the watches on it. A sleeper pushes its watches and then
// checks its Vars; a commit writes its Vars and then walks their stacks. So one sees
// the other. Nobody locks, and a watch leaves its stack only once its sleeper is awake or has
// been notified. So whoever stalls, the next commit to a Var wakes all who sleep on it.

// Watches is such a stack. If several variables share it, a key of type K says which one a watch
// is on. A commit must wake no others, for they may sleep in a synctest bubble that it is not in.
type Watches[K comparable] struct{ top shared.Pointer[watch[K]] }

// A watch is an allocation of its own. If it shared one with its sleeper's other watches, it
// would keep alive the stacks that those were once in, and so on without end.
type watch[K comparable] struct {
	key     K
	sleeper *sleeper
	// next only ever skips watches that are over. Two sweeps that race may put one
	// of those back, but cannot lose a live one.
	next shared.Pointer[watch[K]]
	// In the top watch, balance is about how many in the stack are live, less how many are
	// over. A sweep follows when it is used up, which keeps the stack within twice its live
	// watches at O(1) for each, amortized. Races only make that sweep early or late.
	balance shared.Uint32
}

type sleeper struct {
	signal shared.Signal
	over   shared.Uint32 // it is awake
}

// Sleep parks until one of the reads has changed or one of the joined contexts has
// ended, or returns the error that ends ctx, or [ErrNested].
func (d *Domain) Sleep(ctx context.Context, e Engine, reads []Read, joined []context.Context, v *NestingTimer) error {
	where := func(r Read) (*Watches[struct{}], struct{}) { return &r.Cell.sleepers, struct{}{} }
	return SleepOn(ctx, d, reads, where, e.Changed, joined, v)
}

// SleepOn is [Domain.Sleep] for any sort of read. Where gives the stack and the key of its variable.
func SleepOn[R any, K comparable](ctx context.Context, d *Domain, reads []R, where func(R) (*Watches[K], K),
	changed func(R) bool, joined []context.Context, v *NestingTimer,
) error {
	// A commit from before the reads may be late to wake, and ends the watches all the same.
	for {
		untilCheck, err := v.Check(d)
		if err != nil {
			return err
		}
		s := &sleeper{signal: shared.NewSignal()}
		for _, r := range reads {
			ws, key := where(r)
			ws.push(key, s)
		}
		if !slices.ContainsFunc(reads, changed) {
			var alarm shared.Alarm // For a short sleep, it is cheaper than a look at the stack.
			if untilCheck > 0 {
				alarm = s.signal.NotifyAfter(untilCheck)
			}
			err = s.signal.Sleep(ctx, joined...)
			alarm.Stop()
		}
		s.over.Store(1)
		for _, r := range reads {
			ws, _ := where(r)
			ws.tidy()
		}
		if slices.ContainsFunc(joined, func(c context.Context) bool { return c.Err() != nil }) {
			return nil
		}
		if err != nil || slices.ContainsFunc(reads, changed) {
			return err
		}
	}
}

func (ws *Watches[K]) push(key K, s *sleeper) {
	top := ws.top.Load()
	if top != nil && top.sleeper == s && top.key == key {
		return // It read the Var twice.
	}
	for w := (&watch[K]{key: key, sleeper: s}); ; top = ws.top.Load() {
		balance := uint32(1)
		if top != nil {
			balance += top.balance.Load()
		}
		w.next.Init(top)
		w.balance.StoreRelease(balance) // The CAS is its fence.
		if ws.top.CompareAndSwap(top, w) {
			return
		}
	}
}

// tidy follows the end of a watch. The last sleeper to leave a Var leaves nothing.
func (ws *Watches[K]) tidy() {
	top := ws.top.Load()
	if top == nil {
		return
	}
	balance := int32(top.balance.Load()) - 2 // One less is live, and one more is over.
	for top.sleeper.over.Load() != 0 {
		ws.top.CompareAndSwap(top, top.next.Load())
		if top, balance = ws.top.Load(), balance+1; top == nil {
			return
		}
	}
	if balance < 0 {
		balance = top.sweep()
	}
	top.balance.Store(uint32(balance))
}

// sweep unlinks the watches after w that are over, and counts those that stay.
func (w *watch[K]) sweep() (live int32) {
	for next := w.next.Load(); next != nil; next = next.next.Load() {
		if next.sleeper.over.Load() == 0 {
			w.next.Store(next)
			w, live = next, live+1
		}
	}
	w.next.Store(nil)
	return live + 1
}

// Wake wakes all who sleep on c. It costs one load if there are none, and never blocks.
func (c *Cell) Wake() {
	if c.sleepers.top.Load() != nil {
		c.wakeSlow()
	}
}

//go:noinline
func (c *Cell) wakeSlow() { c.sleepers.Wake(struct{}{}) }

// Any reports whether there may be somebody to wake.
func (ws *Watches[K]) Any() bool { return ws.top.Load() != nil }

// Wake wakes all who watch key. It never blocks.
func (ws *Watches[K]) Wake(key K) {
	top, others := ws.top.Load(), false
	for w := top; w != nil; w = w.next.Load() {
		switch {
		case w.sleeper.over.Load() != 0: // It may have slept in a bubble, whose channels are not for us.
		case w.key == key:
			w.sleeper.signal.Notify()
		default:
			others = true
		}
	}
	if !others {
		ws.top.CompareAndSwap(top, nil) // Otherwise, or if the top has changed, the sleepers tidy up.
	}
}
