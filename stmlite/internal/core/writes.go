package core

import (
	"math/bits"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Write is a Var and a Version: the new value or, if the engine writes in place,
// the old.
type Write struct {
	Cell     *Cell
	Version  *Version
	Binding  *Binding
	chain    int32 // in the index: the entry before this in its bucket, plus one
	shadows  bool  // the Var has an earlier entry
	Shadowed bool  // the Var has a later entry
	Flag     bool  // the engine's own; it starts false
}

// searchable is how many writes are quicker to search than to hash.
const searchable = 8

// find returns the last entry of c, or -1.
func (l *Log) find(c *Cell) int {
	writes := l.Writes
	if len(writes) > searchable {
		return l.findInIndex(c)
	}
	i := len(writes) - 1
	for i >= 0 && writes[i].Cell != c {
		i--
	}
	return i
}

// Written returns the last Version of c in the log, or nil.
func (l *Log) Written(c *Cell) *Version {
	if i := l.find(c); i >= 0 {
		return l.Writes[i].Version
	}
	return nil
}

// Entry returns the innermost scope's entry for c, and whether it is new.
func (l *Log) Entry(c *Cell) (w *Write, added bool) {
	last := l.find(c)
	if last >= l.floor {
		return &l.Writes[last], false
	}
	if w = l.Add(c); last >= 0 {
		w.shadows, l.Writes[last].Shadowed = true, true
	}
	return w, true
}

// Add is Entry for a Var that is known to have none.
func (l *Log) Add(c *Cell) *Write {
	b, n := c.Binding.Load(), len(l.Writes)
	if n >= cap(l.Writes) {
		return l.growAndAdd(c)
	}
	l.Writes = l.Writes[:n+1]
	w := &l.Writes[n]
	w.Cell, w.shadows, w.Shadowed, w.Flag = c, false, false, false
	if w.Binding != b {
		return l.refit(w, b)
	}
	return w
}

//go:noinline
func (l *Log) growAndAdd(c *Cell) *Write {
	Reserve(l, &l.Writes, len(l.Writes)+1)
	return l.Add(c)
}

// refit gives w a Version of b's type, and keeps the one that it had for another entry.
func (l *Log) refit(w *Write, b *Binding) *Write {
	if w.Version != nil {
		for len(l.spares) <= w.Binding.index {
			l.spares = append(l.spares, nil)
		}
		l.spares[w.Binding.index] = append(l.spares[w.Binding.index], w.Version)
	}
	if w.Binding = b; b.index < len(l.spares) && len(l.spares[b.index]) > 0 {
		spares := &l.spares[b.index]
		w.Version, *spares = (*spares)[len(*spares)-1], (*spares)[:len(*spares)-1]
	} else if len(l.Writes) <= searchable { // Every short transaction writes these, so other logs' must not lie beside them.
		w.Version = b.newPadded()
		l.bytes += b.size + 2*len(shared.Pad{})
	} else {
		w.Version = b.new()
		l.bytes += b.size
	}
	return w
}

// Rollback drops all but the first n writes. It is the Txn's for an engine that
// buffers them.
func (l *Log) Rollback(n int) {
	for len(l.Writes) > n {
		w := l.Writes[len(l.Writes)-1]
		if l.dropWrites(len(l.Writes) - 1); w.shadows {
			l.Writes[l.find(w.Cell)].Shadowed = false
		}
	}
}

func (l *Log) dropWrites(n int) {
	if l.index.entries > n {
		l.index.truncate(l.Writes, n)
	}
	dropped := l.Writes[n:]
	l.Writes = l.Writes[:n]
	for i := range dropped {
		dropped[i].drop()
	}
}

// drop makes w keep neither its Var nor its value alive.
func (w *Write) drop() {
	if w.Cell = nil; w.Binding.clear != nil {
		w.Binding.clear(w.Version)
	}
}

// An index is a hash table of a log's first entries, chained through them with the
// latest first. It catches up only when it is asked, so an engine that knows which
// Vars it has written pays nothing.
type index struct {
	buckets []int32 // each an entry plus one; a power of two of them
	entries int
}

// bucket keeps Vars that are neighbours in memory neighbours in the table, so a sweep
// over a large array misses the cache no more than the array makes it.
func (x *index) bucket(c *Cell) *int32 {
	at := uint64(shared.Address(c))
	return &x.buckets[(at>>12*shared.Golden>>32+at>>5)&uint64(len(x.buckets)-1)]
}

func (l *Log) findInIndex(c *Cell) int {
	x, writes := &l.index, l.Writes
	if len(x.buckets) < 2*len(writes) {
		n := 4 << bits.Len(uint(len(writes)))
		Reserve(l, &x.buckets, n)
		x.buckets, x.entries = x.buckets[:n], 0
		clear(x.buckets)
	}
	for ; x.entries < len(writes); x.entries++ {
		w := &writes[x.entries]
		head := x.bucket(w.Cell)
		w.chain, *head = *head, int32(x.entries+1)
	}
	i := int(*x.bucket(c)) - 1
	for i >= 0 && writes[i].Cell != c {
		i = int(writes[i].chain) - 1
	}
	return i
}

// truncate takes out all but the first n entries.
func (x *index) truncate(writes []Write, n int) {
	for ; x.entries > n; x.entries-- {
		w := &writes[x.entries-1]
		*x.bucket(w.Cell) = w.chain
	}
}
