//go:build !purego && !race && !atomkit_sched

package copying

import "golang.org/x/sys/cpu"

var hasAVX = cpu.X86.HasAVX //nolint:unused // The kernel reads it.

// x86 reorders nothing but a store with a later load, and Go's atomic stores
// forbid that too. So no barrier is needed.

func afterLoads()   {}
func beforeStores() {}

// Fence orders the caller's earlier stores before its later loads, where one of
// the two is a copy and an atomic store or a CAS lies between them.
func Fence() {}
