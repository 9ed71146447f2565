// Package monitor is what the two transactional monitors of Welc, Jagannathan and
// Hosking, "Transactional Monitors for Concurrent Objects", have in common: the count
// of threads inside, a flag that keeps newcomers out once one of them has written, and the
// fall-back to mutual exclusion.
//
// The threads that are inside together are a generation, and all start from one
// state. The last to leave clears the flag and starts the next. The paper waits for that
// however long it takes; here those outside evict the stragglers after a moment, so
// that only a writer, or a thread that has it alone, can hold the monitor up.
package monitor

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// The parts of Monitor.state. One word, so that counting a thread and checking for a
// writer are one step.
const (
	threads    = 1<<24 - 1
	shut       = 1 << 24 // somebody of this generation has written
	busy       = 1 << 25 // somebody is writing the Vars, or the engine's own state, now
	reserved   = 1 << 26 // somebody is waiting to be alone
	full       = 1 << 27 // somebody inside keeps losing the race for this word, so no more may enter
	generation = 1 << 28 // its lowest bit
)

const (
	evictAfter = 100 * time.Microsecond
	queueAfter = 2 * time.Millisecond // Then it has missed too many openings.
	mostRaces  = 16                   // that a thread inside loses in a row, before it declares the monitor full
)

// A Monitor is part of an engine. Call Init first.
type Monitor struct {
	alone core.Turnstile

	_     shared.Pad
	state shared.Uint64
}

// Init prepares m.
func (m *Monitor) Init() { m.alone.Init() }

// Changed implements [core.Engine]. A monitor itself needs no versions: Cell.Word
// counts commits only to tell a sleeper that its own Vars have changed.
func (m *Monitor) Changed(r core.Read) bool { return r.Cell.Word.Load() != r.Version }

// Bump counts a commit to the Vars of log. The monitor is busy, so nobody else does; and
// leaving it is the fence before sleepers are looked for.
func Bump(log *core.Log) {
	writes := log.Writes
	for i := range writes {
		word := &writes[i].Cell.Word
		word.StoreRelease(word.Load() + 1)
	}
}

// A Visit is one thread's stay in a monitor.
type Visit struct {
	Monitor    *Monitor
	generation uint64
	// Busy says that only this thread can write, and Alone that it has been so from the start.
	Busy, Alone bool
	// First says, after a Lock, that nobody else of this generation has had one.
	First bool
}

// Enter starts a visit. An irrevocable or struggling transaction gets the monitor alone.
// The log's View allows all reads for as long as nobody else writes. The engine must zero its Below
// at its own first write.
func (v *Visit) Enter(log *core.Log) core.Verdict {
	verdict := v.enter(&log.Attempt)
	guard := &log.Guard
	log.Below, guard.Word, guard.Mask, guard.Want = ^uint64(0), &v.Monitor.state, ^uint64(generation-1)|shut, v.generation*generation
	if v.Alone {
		guard.Mask = 0
	}
	return verdict
}

func (v *Visit) enter(a *core.Attempt) core.Verdict {
	if a.Form == core.Irrevocable || a.Failures > 0 && a.Struggling() {
		return v.enterAlone(a)
	}
	if v.tryEnter(0) {
		return core.OK
	}
	entered := false
	if verdict := a.Poll(a.Context, func(waited time.Duration) bool {
		entered = v.tryEnter(waited)
		return entered || waited >= queueAfter
	}); entered || verdict != core.OK {
		return verdict
	}
	return v.enterAlone(a)
}

func (v *Visit) tryEnter(waited time.Duration) bool {
	m := v.Monitor
	s := m.state.Load()
	if s&(shut|full) != 0 && s&(busy|reserved) == 0 && waited >= time.Duration(shared.Patience(int(evictAfter))) {
		m.state.CompareAndSwap(s, next(s))
		s = m.state.Load()
	}
	v.generation = s / generation
	return s&(shut|full|reserved) == 0 && m.state.CompareAndSwap(s, s+1)
}

// next returns the state of an open monitor in the generation after that of s.
func next(s uint64) uint64 { return (s/generation+1)*generation | s&reserved }

// change is a CAS of the state by a thread inside. Those who come and go could make it fail
// for ever, so after some losses it keeps them out for the rest of the generation.
func (m *Monitor) change(from, to uint64, losses *int) bool {
	if m.state.CompareAndSwap(from, to) {
		return true
	}
	if *losses++; *losses >= max(2, shared.Patience(mostRaces)) {
		m.state.Or(full)
	}
	return false
}

func (v *Visit) enterAlone(a *core.Attempt) core.Verdict {
	m := v.Monitor
	if verdict := m.alone.EnterFor(a); verdict != core.OK {
		return verdict
	}
	m.state.Add(reserved)
	verdict := a.Poll(a.Context, func(waited time.Duration) bool {
		s := m.state.Load()
		drained := s&threads == 0 || waited >= time.Duration(shared.Patience(int(evictAfter)))
		return drained && s&busy == 0 && m.state.CompareAndSwap(s, next(s)|shut|busy)
	})
	if m.state.Add(-reserved); verdict != core.OK {
		m.alone.Leave()
		return verdict
	}
	v.Busy, v.Alone = true, true
	return core.OK
}

// Look goes after a load. It reports whether the visitor has not been evicted, and
// whether somebody of its generation has written.
func (v *Visit) Look() (inside, written bool) {
	s := v.Monitor.state.Load()
	return s/generation == v.generation, s&shut != 0
}

// Lock makes the monitor busy for v, and shuts it. It fails if v has been evicted and,
// if first is true, if somebody has written; if not, it waits for that one.
func (v *Visit) Lock(a *core.Attempt, first bool) (verdict core.Verdict) {
	losses := 0
	try := func(time.Duration) bool {
		switch s := v.Monitor.state.Load(); {
		case s/generation != v.generation:
			verdict = core.Revoked
		case first && s&shut != 0:
			verdict = core.Conflict
		default:
			v.Busy, v.First = s&busy == 0 && v.Monitor.change(s, s|shut|busy, &losses), s&shut == 0
		}
		return v.Busy || verdict != core.OK
	}
	if !try(0) {
		if waited := a.Poll(a.Context, try); waited != core.OK {
			return waited
		}
	}
	return verdict
}

// Leave ends the visit.
func (v *Visit) Leave() {
	m, mine := v.Monitor, uint64(0)
	if v.Busy {
		mine = busy
	}
	if v.Busy = false; v.Alone {
		v.Alone = false
		m.state.Add(-shut - busy)
		m.alone.Leave()
		return
	}
	for losses := 0; ; {
		s := m.state.Load()
		if s/generation != v.generation {
			return // Evicted, and so no longer counted.
		}
		after := s - mine - 1
		if s&threads == 1 && s&(shut|full) != 0 {
			after = next(s) // In the same step, so a reader that stalls here holds nothing.
		}
		if m.change(s, after, &losses) {
			return
		}
	}
}
