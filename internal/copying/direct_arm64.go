//go:build !purego && !race && !atomkit_sched

package copying

// The assembly gives the reason for each barrier.

func afterLoads()
func beforeStores()

// Fence orders the caller's earlier stores before its later loads, where one of
// the two is a copy and an atomic store or a CAS lies between them.
func Fence()
