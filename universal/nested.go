package universal

import (
	"github.com/atomkit/atomkit/internal/callstack"
	"github.com/atomkit/atomkit/internal/packed"
)

// An operation that writes its own object breaks its own link, each time that it runs. Go
// cannot cheaply tell which goroutine is calling, so the fast path does not look. The stack
// is searched only by a call that finds no free slot, and by a commit while there is a
// suspect: an attempt whose call keeps failing, or one that runs other calls' operations.

// trySuspect is try for a Do that is a suspect.
func trySuspect[A, R any](c *core, m *Mem, op func(*Mem, A) R, arg A) (R, bool) {
	c.raise(&c.suspects)
	defer c.lower(&c.suspects)
	return try(c, m, nil, op, arg, mayWrite)
}

// tryViewSuspect is trySuspect for a View. A View ends in any case, by pinning, and must not slow
// writers down if it stalls. So only the commits that would break this very attempt search their stacks.
func tryViewSuspect[A, R any](c *core, m *Mem, op func(*Mem, A) R, arg A) (R, bool) {
	c.suspectView.Store(uint64(c.bank.X.LoadLinked()))
	c.alerts.Add(1)
	defer c.alerts.Add(-1)
	return try(c, m, nil, op, arg, readOnly)
}

// suspected reports whether a commit on top of that version has to search its stack.
func (c *core) suspected(link packed.Link) bool {
	return c.suspects.Load() != 0 || c.suspectView.Load() == uint64(link)
}

// runners are the functions that call an operation. Each has the core as its first
// argument and keeps it alive, so a traceback prints its address.
var runners = [...]string{"/universal.try[...]", "/universal.runAnnouncedOp[...]"}

// refuseNested panics if the caller is inside an operation on c. Own is the number of
// runners on the stack that belong to the calling Do itself.
func (c *core) refuseNested(own int) {
	if callstack.MayBeInside(c, own, runners[:]...) {
		panic(nestedCall)
	}
}
