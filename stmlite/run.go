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
	if slot := e.txs.Preferred(affinity); slot != nil && slot.Take() {
		tx = &slot.State
	} else {
		tx = e.takeSlow(affinity)
	}
	// Not in attempt: its recover cannot tell that a Goexit is under way, and will go on.
	defer release(&tx)
	tx.start(ctx, o)
	next, err := attempt(tx.log.Domain, tx, fn)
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

// runSlow is the retry loop. It starts with the outcome of an attempt, and keeps in *current
// the Tx that Run has to release, or nil.
func runSlow(current **Tx, fn func(*Tx) error, next next, err error) error {
	var delay backoff.Backoff
	var timer core.NestingTimer
	retried := false
	for ; ; next, err = attempt((*current).log.Domain, *current, fn) {
		switch tx := *current; next {
		case finish:
			return err
		case finishWithHooks:
			hooks := tx.hooks
			tx.hooks = nil
			release(current)
			runHooks(hooks)
			return nil
		case sleep:
			if err := awaitChange(current, &timer, retried); err != nil {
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
// without one, so sleepers do not crowd others out of the pool.
func awaitChange(current **Tx, timer *core.NestingTimer, again bool) error {
	tx := *current
	e, ctx, o := tx.engine, tx.log.Context, Options{tx.asked, tx.log.Priority}
	domain, reads, joined := tx.log.Domain, tx.log.Reads, tx.joined
	if err := ctx.Err(); err != nil { // First, or a Var that never rests would hide it.
		return err
	}
	if again { // A Var that never rests may keep it from parking.
		if _, err := timer.Check(domain); err != nil {
			return err
		}
	}
	if len(reads) <= watchable && tx.spinner.Until(func() bool { return slices.ContainsFunc(reads, e.algorithm.Changed) }) {
		tx.log.Reset()
	} else {
		reads = append(make([]core.Read, 0, 4), reads...) // A few stay on the stack.
		release(current)
		timer.Cleared = timer.Cleared || e.idle()
		if err := domain.Sleep(ctx, e.algorithm, reads, joined, timer); err != nil {
			return err
		}
		*current = e.takeSlow(shared.Affinity())
	}
	(*current).start(ctx, o)
	return nil
}

// idle is false if a Tx is in use for the whole of the call, as that of a body around the
// caller would be. So a sleeper on an idle engine needs no timer to find out that it is nested.
func (e *Engine) idle() bool { return e.unpooled.Load() == 0 && !e.txs.AnyInUse() }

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
	if slot := e.txs.Take(affinity); slot != nil {
		slot.State.latch = &slot.Latch
		return &slot.State
	}
	e.unpooled.Add(1)
	tx := new(Tx)
	tx.init(e, 0, &e.unpooledCounts)
	return tx
}

func (tx *Tx) start(ctx context.Context, o Options) {
	a := &tx.log.Attempt // A literal would be built aside and copied, which stalls the CPU.
	a.Context, a.Form, a.Priority, a.Failures, a.Escalations = ctx, core.Form(o.Form), o.Priority, 0, 0
	tx.asked = o.Form
}

// release makes the Tx idle, if there is one.
func release(current **Tx) {
	tx := *current
	if tx == nil {
		return
	}
	*current = nil
	tx.log.Reset()
	if tx.log.Context, tx.joined = nil, nil; tx.latch != nil {
		tx.latch.ReleaseNoFence()
	} else {
		tx.engine.unpooled.Add(-1)
	}
}
