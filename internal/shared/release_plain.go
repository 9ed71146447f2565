//go:build amd64 && !purego && !race && !atomkit_sched

package shared

// On x86 every store is a release, and Go's compiler moves no access across a store.
// An atomic one adds a full fence, and for a pointer a call.
const plainRelease = true
