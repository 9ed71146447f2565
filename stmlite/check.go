package stmlite

import "github.com/atomkit/atomkit/internal/checking"

// This file is used only under the build tag atomkit_check; see docs/checking.md.
//
// The extra run of a body is part of the same attempt, and is rolled back as a nested scope is.
// Its reads stay in the log, so opacity makes both runs see one state, whatever others commit.
// A joined body has no extra run of its own: it runs as often as the body around it.

// everyEngine is what a body that may run again is inside, for it may start a transaction on no
// engine. An Irrevocable body is inside its own engine only.
var everyEngine byte

const nestedStart = "stmlite: a transaction was started inside a body; pass the Tx on, and call another Engine " +
	"only from OnCommit or an Irrevocable body"

// An outcome is what two runs of a body must agree in. The fields' names appear in the panic.
type outcome struct {
	Value any // of Do
	Err   error
}

// checked returns the body that runs in place of fn in a new transaction on e.
func checked(e *Engine, fn func(*Tx) error) func(*Tx) error {
	checking.Refuse(nestedStart, e, &everyEngine)
	return func(tx *Tx) error {
		form, result := Form(tx.log.Form), tx.result.Get()
		defer func() { *result = nil }()
		if form == Irrevocable { // It was asked for, or a joined call has restarted the transaction for it.
			defer checking.Enter(nestedStart, e).Leave()
			return fn(tx)
		}
		call := checking.Enter(nestedStart, &everyEngine)
		defer call.Leave()
		if form == HandOverHand {
			call.Excuse() // It lets go of its reads.
		}
		start := tx.log.Scope
		return checking.Body(call, "stmlite", func() outcome {
			err := fn(tx)
			if tx.check(); err != nil { // The body may have recovered from the end of its attempt.
				return outcome{Err: err}
			}
			return outcome{Value: *result}
		}, func() {
			tx.log.Txn.Rollback(0)
			tx.log.Scope, tx.hooks = start, nil
		}).Err
	}
}
