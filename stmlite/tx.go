package stmlite

import (
	"context"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A Tx is a transaction in progress. It is valid only until its body returns.
type Tx struct {
	_   shared.NoCopy
	log core.Log // Its Live is nil while the Tx is idle or unwinding.

	// signal is why the body is being left by a panic. It stays until the scope that it
	// is meant for takes it, so a body that recovers can neither go on nor commit.
	signal  signal
	verdict core.Verdict // with the signal failed

	asked       Form // log.Form may have become stricter
	irrevocable bool // an Irrevocable body has begun, so this attempt must be the last
	hooks       []func()
	joined      []context.Context // of the calls that a Retry has passed through

	result checking.Field[any] // of the last run of Do's body, to compare it with the next

	spinner backoff.Spinner

	engine *Engine
	latch  *slots.Latch // nil if it is made for one call
	counts *counts
	own    counts
}

type signal uint8

const (
	none signal = iota
	failed
	retried
	wroteInSnapshot
	needsOpaque
	needsIrrevocable
)

func (tx *Tx) init(e *Engine, slot int, c *counts) {
	tx.engine, tx.counts = e, c
	tx.log.Init(core.DomainOf(e), e.algorithm, slot, unwinder{tx})
}

// An unwinder is a Tx as a [core.Body], whose methods a Tx must not export.
type unwinder struct{ tx *Tx }

func (u unwinder) Check()       { u.tx.check() }
func (u unwinder) RefuseWrite() { u.tx.unwind(wroteInSnapshot) }

func (u unwinder) Fail(v core.Verdict) {
	u.tx.verdict = v
	u.tx.unwind(failed)
}

// check panics unless the body may go on.
func (tx *Tx) check() {
	switch {
	case tx != nil && tx.log.Live != nil:
	case tx != nil && tx.signal != none:
		panic(errUnwinding)
	default:
		panic(core.IdleTx)
	}
}

func (tx *Tx) unwind(s signal) {
	tx.log.Live, tx.signal = nil, s
	panic(errUnwinding)
}

// Retry ends this attempt and undoes its writes. The transaction sleeps until a commit
// writes a Var that it has read, and then runs again. Retry does not return.
//
// Such a commit wakes all who sleep on the Var, and they run again in no order.
func (tx *Tx) Retry() {
	tx.check()
	tx.unwind(retried)
}

// Await calls [Tx.Retry] unless cond is true.
func (tx *Tx) Await(cond bool) {
	if tx.check(); !cond {
		tx.unwind(retried)
	}
}

// OnCommit registers fn to run once, after the transaction has committed and outside
// it, on the same goroutine. It is dropped if the attempt or the scope that registered
// it is undone. Hooks run in order; if one panics, the commit stands, the rest still
// run, and the panic reaches the caller.
func (tx *Tx) OnCommit(fn func()) {
	if tx.check(); fn == nil {
		panic("stmlite: the function for OnCommit is nil")
	}
	tx.hooks = append(tx.hooks, fn)
}
