// Package measure times the contenders of a workload against each other.
package measure

import (
	"context"
	"runtime"
	"slices"
	"time"
)

// A Workload is one job, done by our code and by its peers.
type Workload struct {
	Name       string // as in "queue" or "sortedmap/10%"
	About      string // what one operation is
	Goroutines []int  // the counts to run by default
	PerCPU     int    // if set, one more of those counts: so many for each CPU
	Use        string // in the default run, the heading that it stands under
	Fixed      bool   // its contenders start goroutines of their own, so no other count can be run
	Contenders []Contender
	Ratios     []Ratio

	// Workloads of one Series differ only in their Size, and share a chart.
	Series string
	Size   int

	// Pace, if set, makes the workload one of latency: its goroutines together are to
	// start one operation in each such time.
	Pace time.Duration
}

// A Count is a number of goroutines to run a workload on.
type Count struct {
	Goroutines int
	PerCPU     int // if it follows from the number of CPUs
}

// Counts returns the counts to run on this machine.
func (w Workload) Counts() (counts []Count) {
	for _, n := range w.Goroutines {
		counts = append(counts, Count{Goroutines: n})
	}
	if w.PerCPU != 0 {
		counts = append(counts, Count{w.PerCPU * runtime.GOMAXPROCS(0), w.PerCPU})
	}
	return counts
}

// IsPeer reports whether the contender of that name is a peer.
func (w Workload) IsPeer(name string) bool {
	return slices.ContainsFunc(w.Contenders, func(c Contender) bool { return c.Name == name && c.Peer })
}

// A Ratio names two contenders to compare. Both may be ours, or both peers.
type Ratio struct{ Ours, Peer string }

// A Contender is one way to do a workload.
type Contender struct {
	Name string
	Peer bool // it is not atomkit's code
	New  func(goroutines int) Instance
	// Goroutines, if set, replaces the run's count, to compare a contender with itself.
	Goroutines int
}

// An Instance is a contender's object, ready for so many goroutines.
type Instance struct {
	// Run does n operations as goroutine id. The number n is a multiple of Batch, or 1
	// in a workload of latency.
	Run func(id, n int)
	// Batch is 2 unless it is set.
	Batch int
	// InStep says that the goroutines need each other, so all must do the same number.
	InStep bool
	// Check verifies all that has been done so far, while nothing runs.
	Check func() error
	// Beside, if set, runs on one more goroutine until ctx ends, and is not counted.
	Beside func(ctx context.Context)
}
