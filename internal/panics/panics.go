// Package panics carries a panic from the goroutine that ran an operation to the
// goroutine that asked for it.
package panics

import (
	"fmt"
	"runtime"
	"strings"
)

// A Caught is a recovered panic, and where it happened. It never changes.
type Caught struct {
	value any
	stack []uintptr
}

// Catch records value, which recover has just returned. Call it from the deferred
// function, while the frames that panicked are still on the stack.
func Catch(value any) *Caught {
	stack := make([]uintptr, 64)
	const ownFrames = 3 // Callers, Catch and the deferred function
	return &Caught{value, stack[:runtime.Callers(ownFrames, stack)]}
}

// Raise panics with the value. A recover gets it unchanged, and a crash also shows
// where it first happened.
func (c *Caught) Raise() {
	// A crash prints every panic in progress. A recover gets the last, and ends both.
	defer func() { panic(c.value) }()
	panic(origin(c.stack))
}

// An origin is formatted only if the program crashes.
type origin []uintptr

func (o origin) Error() string {
	var b strings.Builder
	b.WriteString("atomkit: the panic below began in this operation, perhaps on another goroutine:")
	for frames, more := runtime.CallersFrames(o), len(o) > 0; more; {
		var f runtime.Frame
		f, more = frames.Next()
		fmt.Fprintf(&b, "\n%s\n\t%s:%d", f.Function, f.File, f.Line)
	}
	return b.String()
}
