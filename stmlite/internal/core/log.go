package core

import (
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
)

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
	// Publishes says that the engine gives its Versions away, so none is reused.
	Publishes bool

	index  map[*Cell]int // of each Var's last entry, while there are more than searchable
	spares [][]*Version  // by Binding.index
	slack  int           // resets in a row that found large buffers little used
}

// A Shortcut lets the root vouch for a copy of an inline value by itself, which saves a
// call of the engine. That takes a Var that has no Owner, and whose Word is below Below before
// and after the copy; and it takes Guard, masked, to be Want after the copy. An engine sets
// it so that Read would have done no more than log the read. Zero is off.
type Shortcut struct {
	Below      uint64
	Guard      *shared.Uint64
	Mask, Want uint64
}

// A Read is a Var, and the engine's number for the value that was read.
type Read struct {
	Cell    *Cell
	Version uint64
}

// A Write is a Var and a Version: the new value or, if the engine writes in place,
// the old.
type Write struct {
	Cell     *Cell
	Version  *Version
	Binding  *Binding
	shadows  int32 // the Var's entry before this, or -1
	Shadowed bool  // the Var has a later entry
}

// searchable is how many writes are quicker to search than to hash.
const searchable = 16

func (l *Log) find(c *Cell) int {
	if len(l.Writes) > searchable {
		if i, ok := l.index[c]; ok {
			return i
		}
		return -1
	}
	i := len(l.Writes) - 1
	for i >= 0 && l.Writes[i].Cell != c {
		i--
	}
	return i
}

// Written returns the last Version of c in the log, or nil. It is apart from written
// so that the test for no writes inlines.
func (l *Log) Written(c *Cell) *Version {
	if len(l.Writes) == 0 {
		return nil
	}
	return l.written(c)
}

func (l *Log) written(c *Cell) *Version {
	if i := l.find(c); i >= 0 {
		return l.Writes[i].Version
	}
	return nil
}

// Entry returns the innermost scope's Version of c, and whether it is new.
func (l *Log) Entry(c *Cell) (v *Version, added bool) {
	last := l.find(c)
	if last >= l.Floor {
		return l.Writes[last].Version, false
	}
	if last >= 0 {
		l.Writes[last].Shadowed = true
	}
	n := len(l.Writes)
	if n == cap(l.Writes) {
		l.grow()
	}
	l.Writes = l.Writes[:n+1]
	w := &l.Writes[n]
	w.Cell, w.shadows, w.Shadowed = c, int32(last), false
	if b := c.Binding.Load(); w.Binding != b || w.Version == nil {
		l.refit(w, b)
	}
	if n >= searchable {
		l.indexLast()
	}
	return w.Version, true
}

//go:noinline
func (l *Log) grow() { l.Writes = slices.Grow(l.Writes, 1) }

// refit gives w a Version of b's type, and keeps the one that it had for another entry.
func (l *Log) refit(w *Write, b *Binding) {
	if w.Version != nil {
		for len(l.spares) <= w.Binding.index {
			l.spares = append(l.spares, nil)
		}
		l.spares[w.Binding.index] = append(l.spares[w.Binding.index], w.Version)
	}
	if w.Binding = b; b.index < len(l.spares) && len(l.spares[b.index]) > 0 {
		spares := &l.spares[b.index]
		w.Version, *spares = (*spares)[len(*spares)-1], (*spares)[:len(*spares)-1]
	} else {
		w.Version = b.New()
	}
}

func (l *Log) indexLast() {
	if l.index == nil {
		l.index = map[*Cell]int{}
	}
	from := len(l.Writes) - 1
	if from == searchable {
		from = 0
	}
	for i := from; i < len(l.Writes); i++ {
		l.index[l.Writes[i].Cell] = i
	}
}

// Rollback drops all but the first n writes. It is the Txn's for an engine that
// buffers them.
func (l *Log) Rollback(n int) {
	if len(l.Writes) > searchable && n <= searchable {
		clear(l.index)
	}
	for i := len(l.Writes) - 1; i >= n; i-- {
		w := &l.Writes[i]
		if w.shadows >= 0 {
			l.Writes[w.shadows].Shadowed = false
		}
		if n > searchable {
			if delete(l.index, w.Cell); w.shadows >= 0 {
				l.index[w.Cell] = int(w.shadows)
			}
		}
	}
	l.dropWrites(n)
}

func (l *Log) dropWrites(n int) {
	dropped := l.Writes[n:]
	l.Writes = l.Writes[:n]
	for i := range dropped {
		w := &dropped[i]
		if w.Cell = nil; l.Publishes {
			w.Version = nil
		} else if w.Binding.clear != nil {
			w.Binding.clear(w.Version)
		}
	}
}

// Reset empties the log, which then keeps no Var and no value alive. The buffers of
// a large transaction stay until a run of small ones has shown that it was rare.
func (l *Log) Reset() {
	reads := l.Reads
	for i := range reads { // For a few, clear's two calls cost more.
		reads[i].Cell = nil
	}
	l.Reads, l.Forgot = l.Reads[:0], false
	if len(l.Writes) > 0 || cap(reads)+cap(l.Writes) >= large {
		l.resetSlow(len(reads))
	}
}

const (
	large = 4096 // entries of room, from which buffers are worth giving back
	run   = 256  // small transactions in a row, after which they are
)

func (l *Log) resetSlow(reads int) {
	used, room := reads+len(l.Writes), cap(l.Reads)+cap(l.Writes)
	if len(l.Writes) > searchable {
		clear(l.index)
	}
	if l.dropWrites(0); room < large {
		return
	}
	if l.slack++; used > room/16 {
		l.slack = 0
	} else if l.slack == run {
		*l = Log{Shortcut: l.Shortcut, Publishes: l.Publishes}
	}
}
