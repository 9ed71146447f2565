package universal

import "github.com/atomkit/atomkit/internal/callstack"

// An operation that writes its own object breaks its own link, each time that it runs. Go
// cannot cheaply tell which goroutine is calling, so the fast path does not look. The stack
// is searched only by a call that finds no free slot, and by a commit while there is a
// suspect: an attempt whose call keeps failing, or one that runs other calls' operations.

// trySuspect is try for a suspect.
func trySuspect[A, R any](c *core, m *Mem, op func(*Mem, A) R, arg A, a access) (R, bool) {
	c.raise(&c.suspects)
	defer c.lower(&c.suspects)
	return try(c, m, nil, op, arg, a)
}

// runners are the functions that call an operation. Each has the core as its first
// argument and keeps it alive, so a traceback prints its address.
var runners = [...]string{"/universal.try[...]", "/universal.runAnnouncedOp[...]"}

// refuseNested panics if the caller is inside an operation on c. Own is the number of
// runners on the stack that belong to the calling Do itself.
func (c *core) refuseNested(own int) {
	if callstack.Inside(c, own, runners[:]...) {
		panic(nestedCall)
	}
}
