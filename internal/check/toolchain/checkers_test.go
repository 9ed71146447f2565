//go:build toolchain

package toolchain

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestTheRaceDetectorReportsTheRealRaceAlone(t *testing.T) {
	for _, tags := range []string{"", "purego", "atomkit_check"} {
		out, _ := command(".", "go", "run", "-race", "-tags="+tags, "./testdata/handover")
		assert.Contains(t, out, "main.realRace")
		assert.Contains(t, out, "Found 1 data race(s)")
	}
}

func TestTheRaceDetectorReportsPlainAccessBesideAWordTransaction(t *testing.T) {
	out, _ := command(".", "go", "run", "-race", "./testdata/plainword")
	assert.Contains(t, out, "Found 2 data race(s)")
}

func TestVetFlagsEveryCopy(t *testing.T) {
	source := string(testkit.Must(os.ReadFile("testdata/copies/copies.go")))
	out, _ := command(".", "go", "vet", "./testdata/copies")
	assert.Equal(t, strings.Count(source, "\nfunc "), strings.Count(out, "passes lock by value"), out)
}
