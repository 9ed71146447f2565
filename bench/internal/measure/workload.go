// Package measure times the contenders of a workload against each other.
package measure

import "context"

// A Workload is one job, done by our code and by its peers.
type Workload struct {
	Name       string // as in "queue" or "sortedmap/10%"
	About      string // what one operation is
	Goroutines []int  // the counts to run by default
	Headline   bool   // part of the default run
	Contenders []Contender
	Ratios     []Ratio
}

// A Ratio names two contenders to compare.
type Ratio struct{ Ours, Peer string }

// A Contender is one way to do a workload.
type Contender struct {
	Name string
	New  func(goroutines int) Instance
}

// An Instance is a contender's object, ready for so many goroutines.
type Instance struct {
	// Run does n operations as goroutine id. The number n is even.
	Run func(id, n int)
	// Check verifies all that has been done so far, while nothing runs.
	Check func() error
	// Beside, if set, runs on one more goroutine until ctx ends, and is not counted.
	Beside func(ctx context.Context)
}
