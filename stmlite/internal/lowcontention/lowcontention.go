// Package lowcontention is the monitor of section 4.1 in Welc, Jagannathan and
// Hosking, "Transactional Monitors for Concurrent Objects". Readers run side by side.
// The first thread of a generation to write becomes its only writer, and writes in
// place; the others fail at their next access.
//
// The paper checks for a writer only on exit, and cannot roll back. Here each read
// checks, so no body sees a half-made write, and the writer logs old values.
package lowcontention

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
	"github.com/atomkit/atomkit/stmlite/internal/monitor"
)

type engine struct{ monitor.Monitor }

// New returns an engine.
func New() core.Engine {
	e := new(engine)
	e.Init()
	return e
}

func (e *engine) NewTxn(log *core.Log) core.Txn {
	log.InPlace = true
	return &txn{Log: log, visit: monitor.Visit{Monitor: &e.Monitor}}
}

type txn struct {
	*core.Log
	visit monitor.Visit
	_     shared.Pad
}

func (t *txn) Begin() core.Verdict { return t.visit.Enter(t.Log) }

func (t *txn) Read(c *core.Cell, word uint64) (*core.Version, core.Verdict) {
	if !t.visit.Busy {
		if inside, written := t.visit.Look(); !inside || written {
			return nil, core.Conflict
		}
	} else if t.Written(c) != nil {
		return nil, core.OK // Its own write is nothing to sleep on.
	}
	t.Record(c, word)
	return nil, core.OK
}

func (t *txn) Write(c *core.Cell) (*core.Version, core.Verdict) {
	if !t.visit.Busy {
		if v := t.visit.Lock(&t.Attempt, true); v != core.OK {
			return nil, v
		}
	}
	t.Below = 0
	if w, added := t.Entry(c); added {
		w.Binding.Save(w.Version, c)
	}
	return nil, core.OK
}

func (t *txn) Rollback(n int) {
	for i := len(t.Writes) - 1; i >= n; i-- {
		w := &t.Writes[i]
		w.Binding.Install(w.Cell, w.Version)
	}
	t.Log.Rollback(n)
}

// Commit cannot fail. A reader linearizes at its entry, and a writer here.
func (t *txn) Commit() core.Verdict {
	monitor.Bump(t.Log)
	t.visit.Leave()
	return core.OK
}

func (t *txn) Abort() {
	t.Rollback(0)
	t.visit.Leave()
}
