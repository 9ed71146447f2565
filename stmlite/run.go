package stmlite

import (
	"context"
	"fmt"
	"slices"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// Run runs fn atomically in s, and returns its error. If ctx ends while the transaction
// waits, Run undoes fn and returns the context's error.
//
// With a Tx, an error or a panic undoes only what fn wrote. The stricter form wins: from
// weak to strict they are HandOverHand, Opaque and Snapshot alike, and Irrevocable, and
// a stricter fn restarts the whole transaction. If fn calls Retry and ctx then ends, the
// transaction runs again, and this call returns the error in place of a second Retry.
// Make that ctx outside the body. Waits for other transactions, as for a lock, end with
// the context of the outermost call only.
func Run(ctx context.Context, s Scope, o Options, fn func(*Tx) error) error {
	if o.Form < Opaque || o.Form > Irrevocable {
		panic(fmt.Sprintf("stmlite: unknown Form %d", o.Form))
	}
	if ctx == nil {
		panic("stmlite: the context is nil")
	}
	// Through a method of Scope, fn would escape and its closure be allocated.
	e, starts := s.(*Engine)
	if !starts {
		if tx, ok := s.(*Tx); ok {
			return tx.join(ctx, o.Form, fn)
		}
		panic("stmlite: a Scope must be an *Engine or a *Tx")
	}
	if e == nil || e.algorithm == nil {
		panic(noEngine)
	}
	if checking.Enabled {
		fn = checked(e, fn)
	}
	var tx *Tx
	affinity := shared.Affinity()
	if home := e.txs.Home(affinity); home != nil && home.Take() {
		tx = &home.State
	} else {
		tx = e.takeSlow(affinity)
	}
	// Not in attempt: its recover cannot tell that a Goexit is under way, and will go on.
	defer release(&tx)
	tx.start(ctx, o)
	next, err := e.attempt(tx, fn)
	if next != finish {
		return runSlow(&tx, fn, next, err)
	}
	return err
}

// next is what follows an attempt.
type next uint8

const (
	finish next = iota
	finishWithHooks
	backOff
	restart
	sleep
	panicNested
)

// runSlow is the retry loop. It starts with the outcome of an attempt, and keeps in *held
// the Tx that Run has to release, or nil.
func runSlow(held **Tx, fn func(*Tx) error, next next, err error) error {
	var delay backoff.Backoff
	var vigil core.Vigil
	retried := false
	for ; ; next, err = (*held).engine.attempt(*held, fn) {
		switch tx := *held; next {
		case finish:
			return err
		case finishWithHooks:
			hooks := tx.hooks
			tx.hooks = nil
			release(held)
			runHooks(hooks)
			return nil
		case sleep:
			if err := awaitChange(held, &vigil, retried); err != nil {
				return core.PanicIfNested(err)
			}
			delay, retried = backoff.Backoff{}, true
		case panicNested:
			return core.PanicIfNested(core.ErrNested)
		case restart:
			tx.log.Reset()
		case backOff:
			tx.log.Reset()
			if tx.log.Failures++; tx.log.Failures > 1 {
				delay.Wait()
			}
		}
	}
}

// watchable is the most reads that are cheap to look at again and again.
const watchable = 32

// awaitChange returns once a read may have changed, with a Tx to start afresh in. It parks
// without one, so sleepers do not crowd others out of their homes.
func awaitChange(held **Tx, vigil *core.Vigil, again bool) error {
	tx := *held
	e, ctx, o := tx.engine, tx.log.Context, Options{tx.asked, tx.log.Priority}
	reads, joined := tx.log.Reads, tx.joined
	if err := ctx.Err(); err != nil { // First, or a Var that never rests would hide it.
		return err
	}
	if again { // A Var that never rests may keep it from parking.
		if _, err := vigil.Check(&e.domain); err != nil {
			return err
		}
	}
	if len(reads) <= watchable && tx.lookout.Watch(func() bool { return slices.ContainsFunc(reads, e.algorithm.Changed) }) {
		tx.log.Reset()
	} else {
		reads = append(make([]core.Read, 0, 4), reads...) // A few stay on the stack.
		release(held)
		vigil.Cleared = vigil.Cleared || e.idle()
		if err := e.domain.Sleep(ctx, e.algorithm, reads, joined, vigil); err != nil {
			return err
		}
		*held = e.takeSlow(shared.Affinity())
	}
	(*held).start(ctx, o)
	return nil
}

// idle is false if a Tx is in use for the whole of the call, as that of a body around the
// caller would be. So a sleeper on an idle engine needs no timer to find out that it is nested.
func (e *Engine) idle() bool { return e.strays.Load() == 0 && !e.txs.AnyHeld() }

// runHooks runs the rest even if one panics.
func runHooks(hooks []func()) {
	defer func() {
		if len(hooks) > 0 {
			runHooks(hooks)
		}
	}()
	for len(hooks) > 0 {
		hook := hooks[0]
		hooks = hooks[1:]
		hook()
	}
}

// takeSlow returns an idle Tx. It never waits.
func (e *Engine) takeSlow(affinity uint32) *Tx {
	if home := e.txs.Take(affinity); home != nil {
		home.State.home = &home.Latch
		return &home.State
	}
	e.strays.Add(1)
	tx := new(Tx)
	tx.init(e, &e.homeless)
	return tx
}

func (tx *Tx) start(ctx context.Context, o Options) {
	a := &tx.log.Attempt // A literal would be built aside and copied, which stalls the CPU.
	a.Context, a.Form, a.Priority, a.Failures, a.Escalations = ctx, core.Form(o.Form), o.Priority, 0, 0
	tx.asked = o.Form
}

// release makes the Tx idle, if there is one.
func release(held **Tx) {
	tx := *held
	if tx == nil {
		return
	}
	*held = nil
	tx.log.Reset()
	if tx.log.Context, tx.joined = nil, nil; tx.home != nil {
		tx.home.Vacate()
	} else {
		tx.engine.strays.Add(-1)
	}
}
