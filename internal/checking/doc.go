// Package checking is the build tag atomkit_check, which makes a user's mistakes in a
// transaction body or an operation show on one goroutine.
//
// It does three things. It runs the user's function an extra time, so that a side effect happens
// twice (runs.go). It compares the results of two runs on one state (compare.go). And it
// records which objects each goroutine is inside, so that a re-entry panics (calls.go).
//
// Every use stands under "if checking.Enabled", which the compiler drops from a normal build.
// The package takes locks and allocates, and the deterministic scheduler does not see it.
package checking
