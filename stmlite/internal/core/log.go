package core

// A Log is what one attempt has read and written. It is private, and reused.
type Log struct {
	Attempt

	// Reads has an entry for each read of a committed value, so it is never searched.
	Reads []Read
	// Forgot says that the engine has dropped reads, which it may only hand over hand.
	Forgot bool
	// Writes has an entry for each Var and each scope that wrote it.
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

// Written returns the last Version of c in the log, or nil.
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
	b := c.Binding.Load()
	if b.index < len(l.spares) && len(l.spares[b.index]) > 0 {
		spares := &l.spares[b.index]
		v, *spares = (*spares)[len(*spares)-1], (*spares)[:len(*spares)-1]
	} else {
		v = b.New()
	}
	l.Writes = append(l.Writes, Write{Cell: c, Version: v, Binding: b, shadows: int32(last)})
	if len(l.Writes) > searchable {
		l.indexLast()
	}
	return v, true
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
	indexed := len(l.Writes) > searchable
	if indexed && n <= searchable {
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
		if !l.Publishes {
			l.recycle(w.Binding, w.Version)
		}
		w.Cell, w.Version = nil, nil
	}
	l.Writes = l.Writes[:n]
}

func (l *Log) recycle(b *Binding, v *Version) {
	if b.clear != nil {
		b.clear(v)
	}
	for len(l.spares) <= b.index {
		l.spares = append(l.spares, nil)
	}
	l.spares[b.index] = append(l.spares[b.index], v)
}

// Reset empties the log, which then keeps no Var and no value alive. The buffers of
// a large transaction stay until a run of small ones has shown that it was rare.
func (l *Log) Reset() {
	const large, run = 4096, 256
	used, room := len(l.Reads)+len(l.Writes), cap(l.Reads)+cap(l.Writes)
	if len(l.Writes) > 0 {
		l.Rollback(0)
	}
	clear(l.Reads)
	l.Reads, l.Forgot = l.Reads[:0], false
	if room < large {
		return
	}
	if l.slack++; used > room/16 {
		l.slack = 0
	} else if l.slack == run {
		*l = Log{Publishes: l.Publishes}
	}
}
