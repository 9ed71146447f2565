package stmlite

import (
	"context"
	"slices"
)

// A Form says what a transaction needs. An engine may run a form as a stricter one,
// which never changes the errors that a body gets.
type Form int

const (
	// Opaque is the default: the body behaves as if nothing else ran.
	Opaque Form = iota

	// HandOverHand is for searching a linked structure. Until its first write, only its
	// last two reads need to stay current, so it does not conflict with changes behind
	// it. The structure must make a removal conflict with an insertion beside it.
	HandOverHand

	// Snapshot only reads: a write ends it with [ErrReadOnly]. On [Locking] it reads
	// older versions, so no conflict makes it run again, and it never holds up a writer.
	Snapshot

	// Irrevocable runs its body exactly once, so the body may do I/O. An engine runs one
	// at a time, and other forms may have to wait too. Retry ends it with [ErrIrrevocableRetry].
	Irrevocable
)

// Options are the choices of [Run]. The zero value is the default.
type Options struct {
	Form Form

	// Priority decides who keeps a lock on Locking. On LockFree it decides between commits that
	// meet, and who waits for a transaction that keeps failing. The higher wins, and of equals the
	// older; one that has lost 64 times goes before all. It does not protect a read from a commit
	// of lower priority. A joined call has the priority of its transaction.
	Priority int
}

// A Scope is where a body runs: an [*Engine] starts a transaction, and a [*Tx] joins its
// own. A function that takes a Scope works both alone and as part of a larger step.
type Scope interface{ scope() }

func (*Engine) scope() {}
func (*Tx) scope()     {}

func (tx *Tx) join(ctx context.Context, form Form, fn func(*Tx) error) error {
	tx.check()
	switch whole := Form(tx.log.Form); {
	case form == Irrevocable && whole != Irrevocable:
		tx.unwind(needsIrrevocable)
	case form == Irrevocable:
		tx.irrevocable = true
	case form != HandOverHand && whole == HandOverHand:
		tx.unwind(needsOpaque)
	}
	switch s, err := tx.nest(form == Snapshot, fn); {
	case s == none:
		return err
	case s == wroteInSnapshot:
		return ErrReadOnly
	case form == Irrevocable:
		return ErrIrrevocableRetry
	case ctx.Err() != nil:
		return ctx.Err()
	}
	if ctx.Done() != nil && !slices.ContainsFunc(tx.joined, func(c context.Context) bool { return c.Done() == ctx.Done() }) {
		tx.joined = append(tx.joined, ctx)
	}
	tx.Retry()
	return nil
}

// OrElse runs the alternatives in turn until one does not call Retry, and returns that
// one's error. What an alternative wrote is undone if it retries, fails or panics. If all
// retry, so does the transaction, and a write to anything that they read wakes it.
func (tx *Tx) OrElse(alternatives ...func(*Tx) error) error {
	tx.check()
	for _, fn := range alternatives {
		if s, err := tx.nest(false, fn); s == none {
			return err
		}
	}
	tx.Retry()
	return nil
}

// nest runs fn as a closed nested scope. It stops a Retry, and in a snapshot a write.
// The reads of a scope that is undone stay: its outcome depended on them.
func (tx *Tx) nest(snapshot bool, fn func(*Tx) error) (stopped signal, err error) {
	outer, writes, hooks, readOnly := tx.log.Open(), len(tx.log.Writes), len(tx.hooks), tx.log.ReadOnly
	tx.log.ReadOnly = readOnly || snapshot
	kept := false
	defer func() {
		if tx.log.ReadOnly = readOnly; kept {
			tx.log.Keep(outer)
			return
		}
		tx.log.Txn.Rollback(writes)
		tx.log.Scope = outer
		tx.hooks = slices.Delete(tx.hooks, hooks, len(tx.hooks))
		if tx.signal == retried || tx.signal == wroteInSnapshot && snapshot {
			_ = recover()
			stopped, tx.signal, tx.log.Live = tx.signal, none, tx.log.Domain
		}
	}()
	err = fn(tx)
	tx.check()
	kept = err == nil
	return none, err
}
