// Package vet has the analyzer that the command atomkit vet runs.
package vet

import "golang.org/x/tools/go/analysis"

// Analyzer is where the checks of transactions and operations go. It has none yet.
var Analyzer = &analysis.Analyzer{
	Name: "atomkit",
	Doc:  "report mistakes in transactions and operations",
	Run:  func(*analysis.Pass) (any, error) { return nil, nil },
}
