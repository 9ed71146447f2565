package stmlite

import (
	"runtime"

	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// attempt runs the body once. It leaves the log as it is. Package core finds nested
// transactions by this function's name and first argument in a traceback.
func attempt(d *core.Domain, tx *Tx, fn func(*Tx) error) (next next, err error) {
	if verdict := tx.log.Txn.Begin(); verdict != core.OK {
		tx.counts.errors.Add(1)
		return tx.giveUp(verdict)
	}
	defer func() {
		if tx.log.Live == nil && tx.signal == none {
			return // It has committed, or aborted.
		}
		if tx.signal != none {
			_ = recover() // Any other panic comes from a consistent state, and goes on with its stack.
		}
		next, err = tx.abort(nil)
	}()
	tx.log.Live, tx.joined = d, tx.joined[:0]
	tx.log.ReadOnly, tx.irrevocable = tx.asked == Snapshot, tx.asked == Irrevocable
	err = fn(tx)
	runtime.KeepAlive(d)
	if err != nil || tx.signal != none {
		return tx.abort(err)
	}
	if len(tx.log.Writes) > 0 || !tx.log.HoldsNothing {
		if tx.verdict = tx.log.Txn.Commit(); tx.verdict != core.OK {
			tx.signal = failed
			return tx.abort(nil)
		}
		writes := tx.log.Writes
		for i := range writes {
			writes[i].Cell.Wake()
		}
	}
	tx.log.Live = nil
	if tx.latch != nil {
		tx.own.commits.Bump()
	} else {
		tx.counts.commits.Add(1)
	}
	if len(tx.hooks) > 0 {
		return finishWithHooks, nil
	}
	return finish, nil
}

// abort ends an attempt that has not committed. Err is the body's, if it returned.
func (tx *Tx) abort(err error) (next, error) {
	tx.log.Txn.Abort()
	next, count := finish, &tx.counts.errors
	switch s := tx.signal; {
	case s == none: // The body's own error or panic.
	case s == wroteInSnapshot:
		err = ErrReadOnly
	case s == failed && tx.verdict >= core.Cancelled:
		next, err = tx.giveUp(tx.verdict)
	case s == failed && tx.verdict == core.Revoked:
		next, count = backOff, &tx.counts.revoked
	case s == failed:
		next, count = backOff, &tx.counts.conflicts
	case s == needsIrrevocable:
		next, tx.log.Form, count = restart, core.Irrevocable, &tx.counts.restarts
	case s == needsOpaque, tx.log.Forgot: // To sleep, it needs all its reads.
		next, tx.log.Form, count = restart, core.Opaque, &tx.counts.restarts
	case tx.irrevocable:
		err = ErrIrrevocableRetry
	case len(tx.log.Reads) == 0:
		err = ErrNothingRead
	default:
		next, count = sleep, &tx.counts.waits
	}
	count.Add(1)
	tx.log.Live, tx.signal, tx.hooks = nil, none, nil
	return next, err
}

// giveUp ends a transaction whose wait was cut short.
func (tx *Tx) giveUp(verdict core.Verdict) (next, error) {
	if verdict == core.Nested {
		return panicNested, nil
	}
	return finish, tx.log.Context.Err()
}
