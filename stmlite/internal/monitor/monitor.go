// Package monitor is what the two transactional monitors of Welc, Jagannathan and
// Hosking, "Transactional Monitors for Concurrent Objects", have in common: the count
// of threads inside, the door that shuts once one of them has written, and the
// fall-back to mutual exclusion.
//
// The threads that enter between two openings are a generation, and all start from
// one state. The last to leave opens the door again. The paper waits for that
// however long it takes; here those outside evict the stragglers after a moment, so
// that only a writer, or a thread that has it alone, can hold the monitor up.
package monitor

import (
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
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
	generation = 1 << 27 // its lowest bit
)

const (
	evictAfter = 100 * time.Microsecond
	queueAfter = 2 * time.Millisecond // Then it has missed too many openings.
)

// A Monitor is part of an engine. Call Init first.
type Monitor struct {
	alone core.Turnstile
	reset func() // clears what the engine keeps for a generation

	_     shared.Pad
	state shared.Uint64
}

// Init prepares m. Reset runs while m is busy, before each generation.
func (m *Monitor) Init(reset func()) { m.alone, m.reset = core.NewTurnstile(), reset }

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
}

// Enter starts a visit. An irrevocable or struggling transaction gets the monitor alone.
// It opens the log's shortcut for as long as nobody else writes; the engine must close it
// at its own first write.
func (v *Visit) Enter(log *core.Log) core.Verdict {
	verdict := v.enter(&log.Attempt)
	log.Below, log.Guard, log.Mask, log.Want = ^uint64(0), &v.Monitor.state, ^uint64(generation-1)|shut, v.generation*generation
	if v.Alone {
		log.Mask, log.Want = 0, 0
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
	if backoff.Poll(a.Context, func(waited time.Duration) bool {
		entered = v.tryEnter(waited)
		return entered || waited >= queueAfter
	}) != nil {
		return core.Cancelled
	}
	if !entered {
		return v.enterAlone(a)
	}
	return core.OK
}

func (v *Visit) tryEnter(waited time.Duration) bool {
	m := v.Monitor
	s := m.state.Load()
	if s&(shut|busy|reserved) == shut && waited >= time.Duration(shared.Patience(int(evictAfter))) {
		m.reopen(s)
		s = m.state.Load()
	}
	v.generation = s / generation
	return s&(shut|reserved) == 0 && m.state.CompareAndSwap(s, s+1)
}

// seize starts a generation of nobody, with the monitor busy, if its state is still s.
func (m *Monitor) seize(s uint64) bool {
	if !m.state.CompareAndSwap(s, (s/generation+1)*generation|s&reserved|shut|busy) {
		return false
	}
	m.reset()
	return true
}

func (m *Monitor) reopen(s uint64) bool {
	if !m.seize(s) {
		return false
	}
	m.state.Add(-shut - busy)
	return true
}

func (v *Visit) enterAlone(a *core.Attempt) core.Verdict {
	m := v.Monitor
	if verdict := m.alone.Enter(a.Context); verdict != core.OK {
		return verdict
	}
	m.state.Add(reserved)
	err := backoff.Poll(a.Context, func(waited time.Duration) bool {
		s := m.state.Load()
		drained := s&threads == 0 || waited >= time.Duration(shared.Patience(int(evictAfter)))
		return drained && s&busy == 0 && m.seize(s)
	})
	if m.state.Add(-reserved); err != nil {
		m.alone.Leave()
		return core.Cancelled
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
	try := func(time.Duration) bool {
		switch s := v.Monitor.state.Load(); {
		case s/generation != v.generation:
			verdict = core.Revoked
		case first && s&shut != 0:
			verdict = core.Conflict
		default:
			v.Busy = s&busy == 0 && v.Monitor.state.CompareAndSwap(s, s|shut|busy)
		}
		return v.Busy || verdict != core.OK
	}
	if !try(0) && backoff.Poll(a.Context, try) != nil {
		return core.Cancelled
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
	for {
		switch s := m.state.Load(); {
		case s/generation != v.generation:
			return // Evicted, and so no longer counted.
		case s&(threads|shut) == 1|shut:
			if m.reopen(s) {
				return
			}
		case m.state.CompareAndSwap(s, s-mine-1):
			return
		}
	}
}
