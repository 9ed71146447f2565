// Package core is the contract between package stmlite and its engines, and the parts that engines
// share: the Var and its read protocol (read.go), the logs and the sleepers.
//
// The root package owns the retry loop, nesting, hooks and waiting. An engine owns
// isolation and contention: which value a read sees, when a write is allowed, and
// who gives way.
package core

import (
	"cmp"
	"context"
	"math"

	"github.com/atomkit/atomkit/internal/shared"
)

// An Engine is one instance of an algorithm.
type Engine interface {
	// NewTxn returns the state for one attempt at a time, which keeps log up to date.
	NewTxn(log *Log) Txn
	// Changed reports whether a commit has written r's Var since r was read. Once
	// Commit has returned OK, it must.
	Changed(r Read) bool
}

// A Txn runs attempts. Each is Begin and, if that was OK, reads and writes, and
// then either a Commit that is OK or an Abort, unless Log.HoldsNothing waives the
// Commit. The root then resets the log.
type Txn interface {
	// Begin starts the attempt that the log describes.
	Begin() Verdict
	// Read validates a read that the log's View has not allowed. [Var.Get] has loaded c.Word and then copied
	// the inline value, which may be torn. With OK, Read accepts that copy or returns the Version to use
	// instead; either way consistent with all the attempt has read before. [MostAgain] answers of Again
	// in a row count as a Conflict.
	Read(c *Cell, word uint64) (*Version, Verdict)
	// Write returns the Version to put the new value in, or nil to put it inline.
	Write(c *Cell) (*Version, Verdict)
	// Rollback undoes all but the first n entries of the log's writes.
	Rollback(n int)
	// Commit makes the writes take effect, or does nothing and says why.
	Commit() Verdict
	// Abort undoes the writes, and lets go of all that the attempt holds.
	Abort()
}

// A Verdict is an engine's answer. Those after Again end the attempt.
type Verdict uint8

// The verdicts.
const (
	OK        Verdict = iota
	Again             // from Read: copy again, and ask again
	Conflict          // something that it read was written, or may have been
	Revoked           // another transaction took away a lock, or its place in a monitor
	Cancelled         // its context ended while it waited
	Nested            // it waited, and was started inside a body of the same engine
)

// MostAgain is more often than a read is answered Again in an attempt that must not fail.
const MostAgain = 4

// A Form is the least that an attempt needs. An engine may give it a stricter one.
type Form uint8

// The forms, numbered as in package stmlite.
const (
	Opaque Form = iota
	HandOverHand
	Snapshot // the root lets no write through
	Irrevocable
)

// An Attempt is what a transaction carries from one run of its body to the next.
type Attempt struct {
	Domain   *Domain
	Context  context.Context
	Form     Form
	Priority int
	Failures int
	Age      uint64 // the engine's clock at the first attempt, if it has one

	// Escalations is the engine's own count of what it has done for the transaction. It starts at 0.
	Escalations uint8
}

// Struggling reports whether the transaction has failed so often that its engine
// should make sure of it.
func (a *Attempt) Struggling() bool { return a.Failures >= max(1, shared.Patience(4)) }

// A Rank orders transactions that contend: by priority, and then the older first.
type Rank struct {
	Priority int
	Age      uint64
}

// The priorities above those of users.
const (
	starving = math.MaxInt - 1
	supreme  = math.MaxInt
)

// Starving reports whether the transaction has lost so often that it goes before every
// priority. If it never did, a stream of higher ones could keep it out for ever.
func (a *Attempt) Starving() bool { return a.Failures >= 2*max(1, shared.Patience(32)) }

// Rank returns the attempt's rank.
func (a *Attempt) Rank() Rank {
	switch {
	case a.Form == Irrevocable:
		return Rank{supreme, a.Age}
	case a.Starving():
		return Rank{starving, a.Age}
	default:
		return Rank{min(a.Priority, starving-1), a.Age}
	}
}

// Irrevocable reports whether r is the rank of an irrevocable attempt.
func (r Rank) Irrevocable() bool { return r.Priority == supreme }

// Compare is positive if r goes before other.
func (r Rank) Compare(other Rank) int {
	return cmp.Or(cmp.Compare(r.Priority, other.Priority), cmp.Compare(other.Age, r.Age))
}
