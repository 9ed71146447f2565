// Package callstack finds out whether the caller is inside a callback of some object. Go has
// no cheap name for a goroutine, so an object records nothing, and a call that is about to wait
// or keeps failing searches its own stack.
package callstack

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/atomkit/atomkit/internal/race"
)

// Inside reports whether the goroutine is in more than own calls of the functions on object.
// Each is given by the end of its name, as in "/universal.try[...]". So that a traceback shows
// object, each takes it as the first of several arguments, uses it after the callback, is not
// inlined, and is not a method of a generic type.
//
// Inside is never wrongly true. It misses a call that a traceback leaves out: one with more
// than 50 frames both above and below it. Nor does it look beyond a panic or a Goexit, as a
// deferred function runs on top of calls that have ended. It takes about a microsecond and soon
// stops allocating, unless the goroutine is in such a call on any object; then it allocates, and
// takes a lock of the runtime.
func Inside[T any](object *T, own int, functions ...string) bool {
	calls, unwinding := callsOnAny(functions, true)
	if calls <= own {
		return false
	}
	onObject, _ := callsOn(fmt.Sprintf("%p", object), functions, unwinding)
	return onObject > own
}

// MayBeInside is Inside for a wait-free path, and for callbacks that may not call other objects either.
// It looks at the innermost 256 frames only, and takes a call that a traceback leaves out to be on object.
func MayBeInside[T any](object *T, own int, functions ...string) bool {
	calls, unwinding := callsOnAny(functions, false)
	if calls <= own {
		return false
	}
	onObject, shown := callsOn(fmt.Sprintf("%p", object), functions, unwinding)
	return onObject+max(0, calls-shown) > own
}

// Calls returns how many calls of the functions, on any object, are among the innermost 256
// frames. Like Inside, it stops at a panic or a Goexit. It takes no lock.
func Calls(functions ...string) int {
	calls, _ := callsOnAny(functions, false)
	return calls
}

func callsOnAny(functions []string, wholeStack bool) (calls int, unwinding bool) {
	const ownFrames = 3
	var innermost [256]uintptr
	pcs := innermost[:runtime.Callers(ownFrames, innermost[:])]
	for wholeStack && len(pcs) == cap(pcs) {
		pcs = make([]uintptr, 4*len(pcs))
		pcs = pcs[:runtime.Callers(ownFrames, pcs)]
	}
	for _, pc := range pcs {
		race.Hide() // Or the cache would order goroutines that have nothing in common.
		name := nameAt(pc)
		race.Show()
		if name == "runtime.gopanic" || name == "runtime.Goexit" {
			return calls, true
		}
		if slices.ContainsFunc(functions, func(f string) bool { return strings.HasSuffix(name, f) }) {
			calls++
		}
	}
	return calls, false
}

// names caches the functions of return addresses, because looking one up allocates.
var names [1 << 11]atomic.Pointer[namedPC]

type namedPC struct {
	pc   uintptr
	name string
}

// nameAt runs with its synchronization hidden from the race detector, so its plain accesses must be too.
//
//go:norace
func nameAt(pc uintptr) string {
	var entry *atomic.Pointer[namedPC]
	for probe := range uintptr(4) {
		entry = &names[(pc^pc>>11+probe)%uintptr(len(names))]
		if known := entry.Load(); known == nil {
			break
		} else if known.pc == pc {
			return known.name
		}
	}
	name := runtime.FuncForPC(pc - 1).Name()
	entry.Store(&namedPC{pc, name})
	return name
}

// callsOn reads the text of a traceback, as nothing else has the arguments. It counts the calls
// that this shows on address, and on anything.
func callsOn(address string, functions []string, unwinding bool) (calls, shown int) {
	var trace []byte
	for size := 8 << 10; len(trace) == cap(trace); size *= 2 {
		trace = make([]byte, size)
		trace = trace[:runtime.Stack(trace, false)]
	}
	if unwinding {
		for _, end := range []string{"\npanic(", "\nruntime.Goexit(", "\n..."} { // The last may hide the others.
			trace, _, _ = bytes.Cut(trace, []byte(end))
		}
	}
	// The runtime marks with "?" an argument that it is not sure of, as of any generic function's first.
	trace = bytes.ReplaceAll(trace, []byte("?"), nil)
	for _, f := range functions {
		calls += bytes.Count(trace, []byte(f+"("+address+","))
		shown += bytes.Count(trace, []byte(f+"("))
	}
	return calls, shown
}
