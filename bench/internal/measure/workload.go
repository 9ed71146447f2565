// Package measure times the contenders of a workload against each other.
package measure

import (
	"context"
	"time"
)

// A Workload is one job, done by our code and by its peers.
type Workload struct {
	Name       string // as in "queue" or "sortedmap/10%"
	About      string // what one operation is
	Goroutines []int  // the counts to run by default
	Fixed      bool   // its contenders start goroutines of their own, so no other count can be run
	Headline   bool   // part of the default run
	Contenders []Contender
	Ratios     []Ratio

	// Workloads of one Series differ only in their Size, and share a chart.
	Series string
	Size   int

	// Pace, if set, makes the workload one of latency: its goroutines together are to
	// start one operation in each such time.
	Pace time.Duration
}

// A Ratio names two contenders to compare.
type Ratio struct{ Ours, Peer string }

// A Contender is one way to do a workload.
type Contender struct {
	Name string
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
