package universal

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"
)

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
	// Only a traceback tells this object from another, but printing one takes a lock of
	// the runtime. So it is left to calls that are inside some operation.
	if runnersOnStack() > own && c.runnersInTraceback() > own {
		panic(nestedCall)
	}
}

func runnersOnStack() (n int) {
	var pcs [32]uintptr
	for skip, got := 0, len(pcs); got == len(pcs); skip += got {
		got = runtime.Callers(skip, pcs[:])
		for _, pc := range pcs[:got] {
			if isRunner(pc) {
				n++
			}
		}
	}
	return n
}

func isRunner(pc uintptr) bool {
	name := runtime.FuncForPC(pc - 1).Name()
	return strings.HasSuffix(name, runners[0]) || strings.HasSuffix(name, runners[1])
}

// runnersInTraceback can miss a runner, since a traceback shows only the 50 frames at each
// end of the stack.
func (c *core) runnersInTraceback() (n int) {
	trace := make([]byte, 64<<10)
	trace = trace[:runtime.Stack(trace, false)]
	for _, name := range runners {
		// The runtime marks an argument that it is not sure of, as it is of no generic function's first.
		for _, end := range []string{",", "?,"} {
			n += bytes.Count(trace, fmt.Appendf(nil, "%s(%p%s", name, c, end))
		}
	}
	return n
}
