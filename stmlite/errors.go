package stmlite

import "errors"

var (
	// ErrReadOnly ends a [Snapshot] in which a body writes.
	ErrReadOnly = errors.New("stmlite: write in a Snapshot")

	// ErrIrrevocableRetry ends an [Irrevocable] body that calls Retry, for it cannot run again.
	ErrIrrevocableRetry = errors.New("stmlite: Retry in an Irrevocable transaction")

	// ErrNothingRead ends a transaction that calls Retry before it has read a
	// committed value, for nothing could wake it.
	ErrNothingRead = errors.New("stmlite: Retry with nothing read")
)

// errUnwinding is the panic that leaves a body early. Tx.signal has the reason.
var errUnwinding = errors.New("stmlite: this attempt has ended; let the panic pass")

const noEngine = "stmlite: use of an Engine that did not come from New"
