package core

import (
	"math/bits"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Log is what one attempt has read and written. It is private, and reused.
type Log struct {
	View
	Attempt
	buffers
	Scope
	Txn  Txn
	Body Body

	// Slot numbers the log among its engine's, from 1. It is 0 if the log is made for one call.
	Slot int

	// ReadOnly says that the body is inside a Snapshot.
	ReadOnly bool
	// HoldsNothing says that, unless the attempt has written, it needs no Commit.
	HoldsNothing bool
	// Forgot says that the engine has dropped reads, which it may only hand over hand. It
	// gets the chance whenever Reads is at its capacity, for only the engine grows it.
	Forgot bool
	// InPlace says that the Versions of Writes are old values to restore, and not new ones.
	InPlace bool

	again int // how often the engine has answered Again to the read in progress
	shelf shelf
}

// A Body is how the root package leaves the user's function. Each method panics.
type Body interface {
	// Check reports a use of a Var while View.Live is nil.
	Check()
	// RefuseWrite reports a write while the log is ReadOnly.
	RefuseWrite()
	// Fail ends the attempt with an engine's verdict.
	Fail(Verdict)
}

// Init prepares l for the transactions of an engine.
func (l *Log) Init(d *Domain, e Engine, slot int, body Body) {
	l.log, l.Domain, l.Slot, l.Body = l, d, slot, body
	l.Txn = e.NewTxn(l)
}

// A Read is a Var, and the engine's number for the value that was read.
type Read struct {
	Cell    *Cell
	Version uint64
}

// Record logs a read of a committed value.
func (l *Log) Record(c *Cell, version uint64) {
	if len(l.Reads) == cap(l.Reads) {
		l.makeRoomToRead()
	}
	l.Reads = append(l.Reads, Read{c, version})
}

// repeatable is how many reads may be logged before it pays to look for repeats.
const repeatable = 1024

// makeRoomToRead leaves Reads at most half full, so a read costs O(1), amortized, and the
// log has at most four entries for each distinct Var.
func (l *Log) makeRoomToRead() {
	if len(l.Reads) >= repeatable {
		l.dropRepeats()
	}
	Reserve(l, &l.Reads, max(1, 2*len(l.Reads)))
}

// dropRepeats keeps the first of equal reads.
func (l *Log) dropRepeats() {
	reads, kept := l.Reads, int32(0)
	width := bits.Len(uint(2*len(reads) - 1))
	Reserve(l, &l.seen, 1<<width)
	seen := l.seen[:1<<width]
	clear(seen)
	for _, r := range reads {
		i := int(uint64(shared.Address(r.Cell)) * shared.Golden >> (64 - width))
		for seen[i] != 0 && reads[seen[i]-1] != r {
			i = (i + 1) & (len(seen) - 1)
		}
		if seen[i] == 0 {
			reads[kept] = r
			kept++
			seen[i] = kept
		}
	}
	clear(reads[kept:])
	l.Reads = reads[:kept]
}

// few is the most reads for which clear's two calls cost more than a loop.
const few = 8

// Reset empties the log, which then keeps no Var, no value and no large buffer alive.
func (l *Log) Reset() {
	reads := l.Reads
	if len(reads) > few || l.bytes >= large {
		l.resetSlow()
		return
	}
	for i := range reads {
		reads[i].Cell = nil
	}
	if l.Reads, l.Forgot = l.Reads[:0], false; len(l.Writes) > 0 {
		l.distinct = 0
		l.dropWrites(0)
	}
}

func (l *Log) resetSlow() {
	needed := l.bytes >= large && l.wellUsed()
	clear(l.Reads)
	l.Reads, l.Forgot, l.distinct = l.Reads[:0], false, 0
	if l.dropWrites(0); l.bytes >= large {
		l.shelve(needed)
	}
}
