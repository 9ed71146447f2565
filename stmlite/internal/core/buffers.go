package core

import (
	"reflect"
	"weak"

	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// buffers is, with View.Reads, all of a Log that grows with a transaction. While it is small, the log keeps
// it. Once it is large, an idle log holds it only weakly: the next transaction takes it back,
// unless the collector has come first.
type buffers struct {
	// Writes has an entry for each Var in each scope that wrote it. Those past its end
	// keep their Versions, for the next attempt is likely to write the same types.
	Writes []Write

	// These are for the engines, which grow the slices with Reserve.
	Locks []*Cell
	Times []uint64
	Op    *kcas.Op // It has no more entries than Reads and Writes, so its bytes are not counted.

	seen   []int32 // dropRepeats' hash table; each an entry of Reads, plus one
	index  index
	spares [][]*Version // by Binding.index
	bytes  int          // about how many all these take; 0 only if there are none
}

// A shelf is where an idle log leaves large buffers.
type shelf struct {
	idle  weak.Pointer[shelved]
	inUse *shelved // what idle points to, while the log has taken its contents
	slack int      // transactions in a row that have used little of them
}

type shelved struct {
	buffers
	reads []Read
}

const (
	large = 32 << 10 // bytes
	run   = 256      // small transactions in a row, after which large buffers are dropped
)

// Reserve makes the capacity of s, which is one of l's buffers, at least n. It may bring back
// the others too, if l has none.
func Reserve[T any](l *Log, s *[]T, n int) {
	if l.bytes == 0 {
		l.unshelve()
	}
	if old := *s; cap(old) < n {
		size := int(reflect.TypeFor[T]().Size())
		alone := len(shared.Pad{}) / size // A smaller buffer would share its cache lines.
		*s = append(make([]T, 0, max(n, 2*cap(old), alone)), old...)
		l.bytes += (cap(*s) - cap(old)) * size
	}
}

func (l *Log) unshelve() {
	if b := l.shelf.idle.Value(); b != nil {
		l.buffers, l.Reads, l.shelf.inUse = b.buffers, b.reads, b
		*b = shelved{}
	}
}

// shelve follows a Reset. A busy engine has its buffers in use at most collections, so it
// must drop them itself when they have ceased to be needed.
func (l *Log) shelve(needed bool) {
	s := &l.shelf
	if s.slack++; needed {
		s.slack = 0
	}
	if s.slack == run {
		*s = shelf{}
	} else {
		if s.inUse == nil {
			s.inUse = new(shelved)
			s.idle = weak.Make(s.inUse)
		}
		*s.inUse, s.inUse = shelved{l.buffers, l.Reads}, nil
	}
	l.buffers, l.Reads = buffers{}, nil
}

// wellUsed reports whether this attempt has filled a fair share of the buffers.
func (l *Log) wellUsed() bool {
	const entry, share = 16, 32 // An entry of either sort has at least so many bytes.
	used := entry * (len(l.Reads) + len(l.Writes))
	for i := 0; i < len(l.Writes) && used < l.bytes/share; i++ {
		used += l.Writes[i].Binding.size
	}
	return used >= l.bytes/share
}
