// Package vet finds mistakes in code that uses atomkit: those that compile, and then give wrong
// results in silence. Run it with
//
//	go tool atomkit vet ./...
//
// or add [Analyzer] to another driver of go/analysis passes:
//
//	func main() { multichecker.Main(vet.Analyzer, nilness.Analyzer) }
//
// It reports this, for example, because an attempt that failed may have set price:
//
//	var price int
//	err := stmlite.Atomically(func(tx *stmlite.Tx) error {
//		if p, ok := prices.Get(tx, "tea"); ok {
//			price = p
//		}
//		return nil
//	})
//
// The comment //atomkit:ignore, followed by a reason, silences the statement or the function that
// it stands on or above. Above the package clause it silences the file. The module's
// docs/mistakes.md lists all that is reported.
package vet

import (
	"go/types"

	"golang.org/x/tools/go/analysis"
)

// How it works: runs.go finds each place where the kit is given a function that it may run more
// than once. From there trace.go follows the package's own calls, and makes a frame for each, in
// which parameters stand for the caller's arguments. Each check then looks at the frames of one
// run. Where a check cannot tell what a value is, it stays silent.

// Analyzer reports mistakes in transactions' bodies and in operations, and ignored results that
// say that an item was not stored.
var Analyzer = &analysis.Analyzer{
	Name: "atomkit",
	Doc: `report mistakes in atomkit's transactions and operations

A body or an operation may run more than once. This pass reports those that have
effects, start transactions, leave stale values in captured variables, write to
shared data or keep their Tx or Mem. It also reports an ignored result that says
that an item was not stored. The comment //atomkit:ignore silences a statement.`,
	Run: analyze,
}

// A checker holds what is known of one package.
type checker struct {
	pass *analysis.Pass
	info *types.Info
	index
	reporter
}

func analyze(pass *analysis.Pass) (any, error) {
	c := &checker{pass: pass, info: pass.TypesInfo}
	c.readComments()
	if c.findKitUses(); len(c.kitUses) > 0 {
		c.buildIndex()
		for _, r := range c.findRuns() {
			c.checkCalls(r)
			c.checkWrites(r)
			c.checkKept(r)
			c.checkPlainAccess(r)
			if !r.kind.isOperation() {
				c.checkStale(r)
			}
			if r.kind == replicaOp {
				c.checkLaterChanges(r)
				c.checkMapOrder(r)
			}
		}
		c.checkIgnoredResults()
	}
	c.flush()
	return nil, nil
}
