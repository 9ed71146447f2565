//go:build race

package race

import (
	"runtime"
	"unsafe" // The detector names a synchronization point by its address.
)

// Enabled reports whether the build has the race detector.
const Enabled = true

// Acquire orders the caller after every earlier Release of p.
func Acquire[T any](p *T) { runtime.RaceAcquire(unsafe.Pointer(p)) }

// Release orders what the caller has done before every later Acquire of p.
func Release[T any](p *T) { runtime.RaceReleaseMerge(unsafe.Pointer(p)) }

// Hide makes the detector ignore the caller's synchronization until Show.
func Hide() { runtime.RaceDisable() }

// Show undoes Hide.
func Show() { runtime.RaceEnable() }
