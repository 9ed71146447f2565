package replica_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestTheReadmeShowsTheExample(t *testing.T) {
	between := func(file, from, to string) []string {
		_, text, _ := strings.Cut(string(testkit.Must(os.ReadFile(file))), from)
		text, _, _ = strings.Cut(text, to)
		return strings.Fields(text)
	}
	shown := between("../../README.md", "```go", "```")
	assert.NotEmpty(t, shown)
	assert.Equal(t, between("example_test.go", "func Example() {", "\n}"), shown)
}
