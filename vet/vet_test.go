package vet_test

import (
	"path/filepath"
	"testing"

	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/vet"
)

// The packages under testdata import the real kit. A line must be reported if it has a "want"
// comment, and must not be if it has none.
func TestReports(t *testing.T) {
	analysistest.Run(t, testkit.Must(filepath.Abs("..")), vet.Analyzer, testkit.Must(filepath.Glob(testkit.Must(filepath.Abs("testdata/*"))))...)
}
