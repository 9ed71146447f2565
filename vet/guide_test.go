package vet_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

// TestReports compiles that package, and checks which of its lines are reported.
func TestTheGuideShowsCheckedCode(t *testing.T) {
	read := func(name string) string { return string(testkit.Must(os.ReadFile(name))) }
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	source := regexp.MustCompile(`// want .*`).ReplaceAllString(read("testdata/guide/guide.go"), "// Wrong.")
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read("../docs/mistakes.md"), -1)
	assert.Len(t, blocks, strings.Count(source, "func _()"))
	for _, block := range blocks {
		assert.Contains(t, words(source), words(block[1]))
	}
}
