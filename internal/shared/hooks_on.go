//go:build atomkit_sched

package shared

import "github.com/atomkit/atomkit/internal/check/sched"

// Scheduled reports whether the build has the deterministic scheduler.
const Scheduled = true

// Step announces an access to addr that the types of this package do not make
// themselves. Call it under "if Scheduled".
func Step(op string, addr any) { sched.Step(op, addr) }

// Patience returns the number of tries that a fast path gets: n, unless the
// scenario has set fewer.
func Patience(n int) int { return sched.Patience(n) }

func controlled() bool                 { return sched.Controlled() }
func running() bool                    { return sched.Running() }
func yield()                           { sched.Step(sched.OpYield, nil) }
func park(addr any, ready func() bool) { sched.Park(addr, ready) }
func steps() int                       { return sched.Steps() }
func number(p any) (uintptr, bool)     { return sched.Number(p) }
func thread() uint32                   { return uint32(sched.Thread()) }

func release[T any](addr any, p *T, v T) { sched.Release(addr, p, v) }
