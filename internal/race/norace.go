//go:build !race

package race

// Enabled reports whether the build has the race detector.
const Enabled = false

// Acquire does nothing without the detector.
func Acquire[T any](*T) {}

// Release does nothing without the detector.
func Release[T any](*T) {}

// Hide does nothing without the detector.
func Hide() {}

// Show does nothing without the detector.
func Show() {}
