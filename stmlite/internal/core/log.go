package core

import (
	"math/bits"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Log is what one attempt has read and written. It is private, and reused.
type Log struct {
	Attempt
	Shortcut
	buffers
	Scope

	// Slot numbers the log among its engine's, from 1. It is 0 if the log is made for one call.
	Slot int

	// Forgot says that the engine has dropped reads, which it may only hand over hand. It
	// gets the chance whenever Reads is at its capacity, for the Shortcut never grows it.
	Forgot bool
	// InPlace says that the Versions of Writes are old values to restore, and not new ones.
	InPlace bool

	shelf shelf
}

// A Shortcut lets the root do by itself what would be a call of the engine, which sets it
// so that the call would have done no more. Zero is off.
type Shortcut struct {
	// The root vouches for its copy of an inline value, and logs the read, if the Var has no
	// Owner, its Word is below Below before and after the copy, and Guard, masked, is Want
	// after the copy. With no Mask there need be no Guard.
	Below      uint64
	Guard      *shared.Uint64
	Mask, Want uint64

	own uint64 // A Word that names this writer counts as below Below. See SetWriter.

	// Failing that, it reads the Var's first Version if that is settled, with a stamp below
	// StampBelow, and the Var's Bit is not in Except.
	StampBelow, Except uint64

	// HoldsNothing says that an attempt with no writes needs no Commit.
	HoldsNothing bool
}

// The bits of a Word that may name its writer, and the lowest of them.
const (
	WriterUnit = 1 << 5
	WriterMask = 63 * WriterUnit
)

// SetWriter takes some of the bits of WriterMask. With 0, no Word counts as the writer's.
func (s *Shortcut) SetWriter(writer uint64) {
	if s.own = 0; writer != 0 {
		s.own = writer | ^uint64(WriterMask)
	}
}

// Wrote reports whether a Word names the writer that was set.
func (s *Shortcut) Wrote(word uint64) bool { return word|^uint64(WriterMask) == s.own }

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
