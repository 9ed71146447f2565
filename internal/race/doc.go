// Package race tells the race detector about synchronization that it cannot
// see, and hides from it what would order unrelated goroutines.
package race
