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
)

// Inside reports whether the goroutine is in more than own calls of the functions on object.
// Each is given by the end of its name, as in "/universal.try[...]". So that a traceback shows
// object, each takes it as the first of several arguments, uses it after the callback, is not
// inlined, and is not a method of a generic type.
//
// Inside is never wrongly true. It misses a call that a traceback leaves out: one with more
// than 50 frames both above and below it. It takes about a microsecond, unless the goroutine is in
// such a call on any object; then it allocates, and takes a lock of the runtime.
func Inside[T any](object *T, own int, functions ...string) bool {
	return Calls(functions...) > own && callsOn(fmt.Sprintf("%p", object), functions) > own
}

// Calls returns how many calls of the functions the goroutine is in, on any object. It takes no lock.
func Calls(functions ...string) (calls int) {
	var pcs [64]uintptr
	for skip, n := 2, len(pcs); n == len(pcs); skip += n {
		n = runtime.Callers(skip, pcs[:])
		for _, pc := range pcs[:n] {
			name := runtime.FuncForPC(pc - 1).Name()
			if slices.ContainsFunc(functions, func(f string) bool { return strings.HasSuffix(name, f) }) {
				calls++
			}
		}
	}
	return calls
}

// callsOn reads the text of a traceback, as nothing else has the arguments.
func callsOn(address string, functions []string) (calls int) {
	var trace []byte
	for size := 8 << 10; len(trace) == cap(trace); size *= 2 {
		trace = make([]byte, size)
		trace = trace[:runtime.Stack(trace, false)]
	}
	// The runtime marks with "?" an argument that it is not sure of, as of any generic function's first.
	trace = bytes.ReplaceAll(trace, []byte("?"), nil)
	for _, f := range functions {
		calls += bytes.Count(trace, []byte(f+"("+address+","))
	}
	return calls
}
