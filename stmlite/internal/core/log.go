package core

import "github.com/atomkit/atomkit/internal/shared"

// A Log is what one attempt has read and written. It is private, and reused.
type Log struct {
	Attempt
	Shortcut

	// Reads has an entry for each read of a committed value, so it is never searched.
	Reads []Read
	// Forgot says that the engine has dropped reads, which it may only hand over hand. It
	// gets the chance whenever Reads is at its capacity, for the Shortcut never grows it.
	Forgot bool
	// Writes has an entry for each Var and each scope that wrote it. Those past its end
	// keep their Versions, for the next attempt is likely to write the same types.
	Writes []Write
	// Floor is where the innermost scope's writes start. An entry below it must stay
	// as it is, for that scope may be rolled back.
	Floor int

	index  index
	spares [][]*Version // by Binding.index
	slack  int          // resets in a row that found large buffers little used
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

	// Failing that, it reads the Var's first Version if that is settled, with a stamp below
	// StampBelow, and the Var's Bit is not in Except.
	StampBelow, Except uint64

	// HoldsNothing says that an attempt with no writes needs no Commit.
	HoldsNothing bool
}

// A Read is a Var, and the engine's number for the value that was read.
type Read struct {
	Cell    *Cell
	Version uint64
}

// Reset empties the log, which then keeps no Var and no value alive. The buffers of
// a large transaction stay until a run of small ones has shown that it was rare.
func (l *Log) Reset() {
	reads := l.Reads
	if len(reads) > few || cap(reads)+cap(l.Writes) >= large {
		l.resetSlow()
		return
	}
	for i := range reads {
		reads[i].Cell = nil
	}
	if l.Reads, l.Forgot = l.Reads[:0], false; len(l.Writes) > 0 {
		l.dropWrites(0)
	}
}

const (
	few   = 8    // reads, for which clear's two calls cost more than a loop
	large = 4096 // entries of room, from which buffers are worth giving back
	run   = 256  // small transactions in a row, after which they are
)

func (l *Log) resetSlow() {
	used, room := len(l.Reads)+len(l.Writes), cap(l.Reads)+cap(l.Writes)
	clear(l.Reads)
	l.Reads, l.Forgot = l.Reads[:0], false
	if l.dropWrites(0); room < large {
		return
	}
	if l.slack++; used > room/16 {
		l.slack = 0
	} else if l.slack == run {
		*l = Log{Attempt: l.Attempt, Shortcut: l.Shortcut}
	}
}
