package stmlite

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// Stats counts how the attempts of an engine have ended.
type Stats struct {
	Commits   uint64
	Conflicts uint64 // run again, because something that they read was written or may have been
	Revoked   uint64 // run again, because another took their lock or their place in a monitor
	Restarts  uint64 // run again, in a stricter form
	Waits     uint64 // ended by Retry, to sleep
	Errors    uint64 // undone by an error, a panic or the end of a context
}

type counts struct{ commits, conflicts, revoked, restarts, waits, errors shared.Counter }

// Stats returns the engine's counts. They are read one by one, and an attempt in
// progress may be missing from them.
func (e *Engine) Stats() (s Stats) {
	add := func(c *counts) {
		s.Commits += c.commits.Load()
		s.Conflicts += c.conflicts.Load()
		s.Revoked += c.revoked.Load()
		s.Restarts += c.restarts.Load()
		s.Waits += c.waits.Load()
		s.Errors += c.errors.Load()
	}
	s.Commits = core.DomainOf(e).UnloggedCommits()
	add(&e.unpooledCounts)
	e.txs.Each(func(tx *Tx) { add(&tx.own) })
	return s
}
