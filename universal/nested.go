package universal

import (
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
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
	if n, unwinding := runnersOnStack(); n > own && c.runnersInTraceback(unwinding) > own {
		panic(nestedCall)
	}
}

// runnersOnStack counts up to a panic or a Goexit, if it meets one. The runners beyond that may
// have ended: a deferred function runs on top of the frames that are being left.
func runnersOnStack() (n int, unwinding bool) {
	var pcs [32]uintptr
	for skip, got := 0, len(pcs); got == len(pcs); skip += got {
		got = runtime.Callers(skip, pcs[:])
		for _, pc := range pcs[:got] {
			race.Hide() // Or knownFrames would order goroutines that have nothing in common.
			sort := frameAt(pc)
			race.Show()
			switch sort {
			case runnerFrame:
				n++
			case unwinderFrame:
				return n, true
			}
		}
	}
	return n, false
}

// runnersInTraceback can miss a runner, since a traceback shows only the 50 frames at each
// end of the stack.
func (c *core) runnersInTraceback(unwinding bool) (n int) {
	buf := make([]byte, 64<<10)
	trace := string(buf[:runtime.Stack(buf, false)])
	if unwinding {
		for _, end := range []string{"\npanic(", "\nruntime.Goexit(", "\n..."} {
			trace, _, _ = strings.Cut(trace, end)
		}
	}
	trace = strings.ReplaceAll(trace, "?", "") // The runtime doubts a generic function's first argument.
	for _, name := range runners {
		n += strings.Count(trace, fmt.Sprintf("%s(%p,", name, c))
	}
	return n
}

// The sorts of frame.
const (
	otherFrame = iota
	runnerFrame
	unwinderFrame
	frameSorts
)

// knownFrames holds pc*frameSorts + sort for the addresses seen so far, because looking up a
// function's name allocates.
var knownFrames [1 << 11]atomic.Uint64

func frameAt(pc uintptr) uint64 {
	var entry *atomic.Uint64
	for probe := range uint64(4) {
		entry = &knownFrames[(uint64(pc)*shared.Golden>>32+probe)%uint64(len(knownFrames))]
		known := entry.Load()
		if known/frameSorts == uint64(pc) {
			return known % frameSorts
		}
		if known == 0 {
			break
		}
	}
	sort := uint64(otherFrame)
	switch name := runtime.FuncForPC(pc - 1).Name(); {
	case strings.HasSuffix(name, runners[0]), strings.HasSuffix(name, runners[1]):
		sort = runnerFrame
	case name == "runtime.gopanic", name == "runtime.Goexit":
		sort = unwinderFrame
	}
	entry.Store(uint64(pc)*frameSorts + sort)
	return sort
}
