//go:build !atomkit_sched

package shared

// Scheduled reports whether the build has the deterministic scheduler.
const Scheduled = false

// Step announces an access to addr that the types of this package do not make
// themselves. Call it under "if Scheduled".
func Step(string, any) {}

// Patience returns n, the number of tries that a fast path gets. The scheduler
// lowers it, so that short schedules reach the slow path.
func Patience(n int) int { return n }

func controlled() bool           { return false }
func running() bool              { return false }
func yield()                     {}
func park(any, func() bool)      {}
func steps() int                 { return 0 }
func number(any) (uintptr, bool) { return 0, false }
func thread() uint32             { return 0 }

func release[T any](any, *T, T) {}
