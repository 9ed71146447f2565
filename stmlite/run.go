package stmlite

import (
	"context"
	"slices"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A transaction is what outlives an attempt. Between two it holds no Tx, so sleepers
// do not crowd others out of their homes.
type transaction struct {
	core.Attempt
	asked Form // Attempt.Form may have become stricter.

	// Of the last attempt:
	next   next
	err    error
	hooks  []func()
	reads  []core.Read
	joined []context.Context
}

type next uint8

const (
	finish next = iota
	backOff
	restart
	sleep
)

// run is the retry loop.
func (e *Engine) run(ctx context.Context, o Options, fn func(*Tx) error) error {
	if e == nil || e.algorithm == nil {
		panic(noEngine)
	}
	var t transaction // A literal would be built aside and copied, which stalls the CPU.
	t.Context, t.Form, t.Priority, t.asked = ctx, core.Form(o.Form), o.Priority, o.Form
	var delay backoff.Backoff
	for {
		switch e.attempt(&t, fn); t.next {
		case finish:
			if t.hooks != nil {
				runHooks(t.hooks)
			}
			return t.err
		case backOff:
			if t.Failures++; t.Failures > 1 {
				delay.Wait()
			}
		case sleep:
			if err := core.Sleep(ctx, e.algorithm, t.reads, t.joined); err != nil {
				return err
			}
			t.Form, t.Failures, t.Outlived, delay = core.Form(t.asked), 0, 0, backoff.Backoff{}
		}
	}
}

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

// attempt runs the body once, and says in t what comes next.
func (e *Engine) attempt(t *transaction, fn func(*Tx) error) {
	tx := e.take()
	a := &tx.log.Attempt // By fields, for the same reason as in run.
	a.Context, a.Form, a.Priority, a.Failures, a.Age, a.Outlived = t.Context, t.Form, t.Priority, t.Failures, t.Age, t.Outlived
	if tx.txn.Begin() != core.OK {
		t.next, t.err = finish, t.Context.Err()
		tx.counts.errors.Add(1)
		tx.put()
		return
	}
	defer tx.end(t)
	tx.live, tx.readOnly, tx.irrevocable = &e.domain, t.asked == Snapshot, t.asked == Irrevocable
	if t.err = fn(tx); t.err != nil || tx.signal != none {
		return
	}
	if tx.verdict = tx.txn.Commit(); tx.verdict != core.OK {
		tx.signal = failed
		return
	}
	tx.live, tx.joined = nil, nil
	for i := range tx.log.Writes {
		tx.log.Writes[i].Cell.Wake()
	}
	tx.counts.commits.Add(1)
	if t.next = finish; len(tx.hooks) > 0 {
		t.hooks, tx.hooks = tx.hooks, nil
	}
}

// end is deferred around an attempt, which has committed if it left tx neither live nor
// with a signal.
func (tx *Tx) end(t *transaction) {
	if tx.signal != none {
		_ = recover() // Any other panic comes from a consistent state, and goes on with its stack.
		tx.abort(t)
	} else if tx.live != nil {
		tx.abort(t)
	}
	tx.put()
}

// abort ends an attempt that has not committed.
func (tx *Tx) abort(t *transaction) {
	tx.txn.Abort()
	t.Attempt, t.next = tx.log.Attempt, finish
	count := &tx.counts.errors
	switch s := tx.signal; {
	case s == none: // The body's own error or panic.
	case s == wroteInSnapshot:
		t.err = ErrReadOnly
	case s == failed && tx.verdict == core.Cancelled:
		t.err = t.Context.Err()
	case s == failed && tx.verdict == core.Revoked:
		t.next, count = backOff, &tx.counts.revoked
	case s == failed:
		t.next, count = backOff, &tx.counts.conflicts
	case s == needsIrrevocable:
		t.next, t.Form, count = restart, core.Irrevocable, &tx.counts.restarts
	case s == needsOpaque, tx.log.Forgot: // To sleep, it needs all its reads.
		t.next, t.Form, count = restart, core.Opaque, &tx.counts.restarts
	case tx.irrevocable:
		t.err = ErrIrrevocableRetry
	case len(tx.log.Reads) == 0:
		t.err = ErrNothingRead
	default:
		t.next, t.reads, t.joined, count = sleep, slices.Clone(tx.log.Reads), tx.joined, &tx.counts.waits
	}
	count.Add(1)
	tx.live, tx.signal, tx.hooks, tx.joined = nil, none, nil, nil
}

// take returns an idle Tx. It never waits.
func (e *Engine) take() *Tx {
	if home := e.txs.Take(); home != nil {
		if home.State.home == nil {
			home.State.home = &home.Latch
		}
		return &home.State
	}
	tx := new(Tx)
	tx.init(e, &e.homeless)
	return tx
}

func (tx *Tx) put() {
	tx.log.Reset()
	if tx.log.Context = nil; tx.home != nil {
		tx.home.Release()
	}
}
