//go:build !amd64 || purego || race || atomkit_sched

package shared

const plainRelease = false
