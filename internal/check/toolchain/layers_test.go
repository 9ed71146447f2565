//go:build toolchain

package toolchain

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// From the bottom up. A package may import those of earlier rows only.
var layers = [][]string{
	{"internal/race", "internal/limit", "internal/panics", "universal/internal/intview", "internal/effects"},
	{"internal/shared", "internal/callstack", "internal/checking"},
	{"asm", "internal/prefetch"},
	{"internal/copying", "internal/backoff", "internal/packed"},
	{"internal/parking"},
	{"internal/slots", "internal/weakll", "internal/kcas", "llsc"},
	{"ring", "universal/replica", "largevar", "mcas", "stmlite/internal/core"},
	{"universal", "stmlite/internal/lockfree", "stmlite/internal/locking", "stmlite/internal/monitor"},
	{"stmlite/internal/lowcontention", "stmlite/internal/highcontention"},
	{"stmlite"},
	{"stmlite/words", "stmlite/collections"},
	{"universal/queue", "universal/pqueue", "universal/sortedmap"},
	{"twin", "internal/gen/prelude"},
	{"vet", "internal/gen"},
	{"cmd/atomkit"},
}

// tools are the packages that may build golang.org/x/tools.
var tools = []string{"cmd/atomkit", "internal/gen", "vet"}

// layerOf returns the row of a package, or -1. The examples stand above all rows, and what only
// tests use above them.
func layerOf(pkg string) int {
	switch {
	case strings.HasPrefix(pkg, "examples/"):
		return len(layers)
	case strings.HasPrefix(pkg, "internal/check/"):
		return len(layers) + 1
	}
	return slices.IndexFunc(layers, func(row []string) bool { return slices.Contains(row, pkg) })
}

// listed maps each package of the module to one of its lists in `go list`.
func listed(t *testing.T, field string) map[string][]string {
	t.Helper()
	lists := map[string][]string{}
	for line := range strings.Lines(must(t, ".", "go", "list", "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, module+"/...")) {
		if line, ours := strings.CutPrefix(line, module+"/"); ours {
			paths := strings.Fields(line)
			lists[paths[0]] = paths[1:]
		}
	}
	assert.Contains(t, lists, "asm")
	return lists
}

func TestAPackageImportsOnlyWhatIsBelowIt(t *testing.T) {
	for pkg, imports := range listed(t, "Imports") {
		assert.NotEqual(t, -1, layerOf(pkg), "%s has no layer", pkg)
		for _, path := range imports {
			if name, ours := strings.CutPrefix(path, module+"/"); ours && layerOf(pkg) <= len(layers) {
				assert.Less(t, layerOf(name), layerOf(pkg), "%s imports %s", pkg, name)
			}
		}
	}
}

func TestTheLibraryDoesNotBuildXTools(t *testing.T) {
	for pkg, deps := range listed(t, "Deps") {
		if !slices.ContainsFunc(tools, func(tool string) bool { return strings.HasPrefix(pkg+"/", tool+"/") }) {
			assert.NotContains(t, strings.Join(deps, " "), "golang.org/x/tools", pkg)
		}
	}
}
