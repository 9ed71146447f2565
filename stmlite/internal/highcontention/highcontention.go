// Package highcontention is the monitor of section 4.2 in Welc, Jagannathan and
// Hosking, "Transactional Monitors for Concurrent Objects". Each thread writes copies,
// and tags what it reads and writes in hashed bit maps. It commits if its maps have no
// bit in common with the monitor's map of what its generation has written, so threads
// that touch different Vars all commit.
//
// A thread reads only Vars that its generation has not written. So it sees the state at
// its entry, and one that wrote nothing linearizes there.
package highcontention

import (
	"math/bits"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
	"github.com/atomkit/atomkit/stmlite/internal/monitor"
)

const mapWords = 64 // As many as a word has bits to say which are in use.

// bitOf hashes c to a place in the maps.
func bitOf(c *core.Cell) (word int, bit uint64) {
	h := uint64(shared.Address(c)) * shared.Golden
	return int(h >> 58), 1 << (h >> 52 & 63)
}

type engine struct {
	monitor.Monitor
	_ shared.Pad
	// The global write map. It is written only while the monitor is busy. A generation's first
	// writer clears it, so until the monitor is shut it is an earlier generation's.
	written [mapWords]shared.Uint64
	used    uint64
}

// New returns an engine.
func New() core.Engine {
	e := new(engine)
	e.Init()
	return e
}

func (e *engine) NewTxn(log *core.Log) core.Txn {
	return &txn{Log: log, engine: e, visit: monitor.Visit{Monitor: &e.Monitor}}
}

type txn struct {
	*core.Log
	engine      *engine
	visit       monitor.Visit
	read, wrote bitmap
}

type bitmap struct {
	used  uint64
	words [mapWords]uint64
}

func (m *bitmap) set(word int, bit uint64) {
	m.words[word] |= bit
	m.used |= 1 << word
}

func (m *bitmap) clear() {
	for ; m.used != 0; m.used &= m.used - 1 {
		m.words[bits.TrailingZeros64(m.used)] = 0
	}
}

func (t *txn) Begin() core.Verdict {
	t.wrote.clear()
	return t.visit.Enter(t.Log)
}

func (t *txn) Read(c *core.Cell, version uint64) (*core.Version, core.Verdict) {
	word, bit := bitOf(c)
	if t.wrote.words[word]&bit != 0 {
		if v := t.Written(c); v != nil {
			return v, core.OK
		} // If not, the bit was another Var's, and this is a read like any other.
	}
	if !t.visit.Alone {
		// The bit first: if a later generation has cleared it, Look shows that.
		overwritten := t.engine.written[word].Load()&bit != 0
		if inside, written := t.visit.Look(); !inside {
			return nil, core.Revoked
		} else if overwritten && written {
			return nil, core.Conflict
		}
	}
	t.Record(c, version)
	return nil, core.OK
}

func (t *txn) Write(c *core.Cell) (*core.Version, core.Verdict) {
	t.Below = 0
	t.wrote.set(bitOf(c))
	w, _ := t.Entry(c)
	return w.Version, core.OK
}

// Commit checks, merges and installs in one critical section, where it linearizes.
func (t *txn) Commit() core.Verdict {
	if len(t.Writes) > 0 && !t.visit.Alone {
		if v := t.visit.Lock(&t.Attempt, false); v != core.OK {
			return v
		}
		if !t.merge() {
			return core.Conflict
		}
	}
	for i := range t.Writes {
		if w := &t.Writes[i]; !w.Shadowed {
			w.Binding.Install(w.Cell, w.Version)
		}
	}
	monitor.Bump(t.Log)
	t.visit.Leave()
	return core.OK
}

// merge comes before the installs, so a reader that sees part of one sees its bit.
func (t *txn) merge() (disjoint bool) {
	e := t.engine
	if t.visit.First {
		for ; e.used != 0; e.used &= e.used - 1 {
			e.written[bits.TrailingZeros64(e.used)].Store(0)
		}
	} else { // The read map is made only now: most commits are their generation's first.
		t.read.clear()
		for _, r := range t.Reads {
			t.read.set(bitOf(r.Cell))
		}
	}
	for both := e.used & (t.read.used | t.wrote.used); both != 0; both &= both - 1 {
		if i := bits.TrailingZeros64(both); e.written[i].Load()&(t.read.words[i]|t.wrote.words[i]) != 0 {
			return false
		}
	}
	for mine := t.wrote.used; mine != 0; mine &= mine - 1 {
		i := bits.TrailingZeros64(mine)
		e.written[i].Store(e.written[i].Load() | t.wrote.words[i])
	}
	e.used |= t.wrote.used
	return true
}

func (t *txn) Abort() { t.visit.Leave() }
