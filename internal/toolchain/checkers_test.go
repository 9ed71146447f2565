//go:build toolchain

package toolchain

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/testkit"
)

func TestTheRaceDetectorReportsTheRealRaceAlone(t *testing.T) {
	for _, tags := range []string{"", "purego"} {
		out, _ := command(".", "go", "run", "-race", "-tags="+tags, "./testdata/handover")
		assert.Contains(t, out, "main.realRace")
		assert.Contains(t, out, "Found 1 data race(s)")
	}
}

func TestVetFlagsEveryCopy(t *testing.T) {
	source := string(testkit.Must(os.ReadFile("testdata/copies/copies.go")))
	out, _ := command(".", "go", "vet", "./testdata/copies")
	assert.Equal(t, strings.Count(source, "\nfunc "), strings.Count(out, "passes lock by value"), out)
}

// From the bottom up. A package may import those of earlier rows only.
var layers = [][]string{
	{"internal/race", "internal/limit", "internal/panics", "universal/internal/intview"},
	{"internal/shared", "internal/callstack"},
	{"asm", "internal/prefetch"},
	{"internal/copying", "internal/backoff", "internal/packed"},
	{"internal/parking"},
	{"internal/slots", "internal/weakll", "internal/kcas", "llsc"},
	{"ring", "universal/replica", "largevar", "mcas", "stmlite/internal/core"},
	{"universal", "stmlite/internal/lockfree", "stmlite/internal/locking", "stmlite/internal/monitor"},
	{"stmlite/internal/lowcontention", "stmlite/internal/highcontention"},
	{"stmlite"},
	{"stmlite/collections"},
	{"universal/queue", "universal/pqueue", "universal/sortedmap"},
}

func TestAPackageImportsOnlyWhatIsBelowIt(t *testing.T) {
	var below []string
	for _, layer := range layers {
		for _, pkg := range layer {
			for path := range strings.FieldsSeq(must(t, ".", "go", "list", "-f", `{{join .Imports " "}}`, module+"/"+pkg)) {
				if name, ours := strings.CutPrefix(path, module+"/"); ours {
					assert.Contains(t, below, name, pkg)
				}
			}
		}
		below = slices.Concat(below, layer)
	}
}
