//go:build atomkit_sched

package locking

import (
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// Whenever the snapshot looks, the Var is in another commit, which will fail to validate.
func TestSchedulesOfCommitsThatFailStarveNoSnapshot(t *testing.T) {
	var owner *core.Ticket
	sched.Explore(t, func(r *sched.Run) func() error {
		reader, vars := newVars(1)
		reader.Context, reader.Form, owner = t.Context(), core.Snapshot, new(core.Ticket)
		reader.Begin()
		vars[0].Owner.Store(owner)
		var verdict core.Verdict
		r.Go(func() { _, verdict = reader.Read(vars[0], 0) })
		return func() error {
			return map[bool]error{true: fmt.Errorf("the verdict is %d", verdict)}[verdict != core.OK]
		}
	}, sched.Script(func(r *sched.Run) {
		for status := uint64(marked); r.Enabled(0); status += nextAttempt {
			owner.Status.Store(status)
			r.Advance(0, sched.After(1))
		}
	}))
}
