//go:build toolchain

package toolchain

import (
	"go/doc/comment"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func oneLine(code string) string { return strings.Join(strings.Fields(code), " ") }

func goFiles(pkg string) []string {
	return testkit.Must(filepath.Glob(filepath.Join(checkout, pkg, "*.go")))
}

var example = regexp.MustCompile(`(?s)\nfunc Example\w*\(\) \{(.*?)\n\}\n`)

// examples returns the bodies of a package's examples, which `go test` runs.
func examples(pkg string) (bodies []string) {
	for _, file := range goFiles(pkg) {
		for _, match := range example.FindAllStringSubmatch(string(testkit.Must(os.ReadFile(file))), -1) {
			bodies = append(bodies, oneLine(match[1]))
		}
	}
	return bodies
}

// firstCode returns the first block of code in a package's doc, and the text before it.
func firstCode(pkg string) (before, code string) {
	for _, file := range goFiles(pkg) {
		text := testkit.Must(parser.ParseFile(token.NewFileSet(), file, nil, parser.PackageClauseOnly|parser.ParseComments)).Doc.Text()
		blocks := new(comment.Parser).Parse(text).Content
		for i, block := range blocks {
			if code, ok := block.(*comment.Code); ok {
				return string(new(comment.Printer).Text(&comment.Doc{Content: blocks[:i]})), oneLine(code.Text)
			}
		}
	}
	return "", ""
}

func TestEachPackageDocOpensWithAnExampleThatRuns(t *testing.T) {
	for _, pkg := range slices.Concat(layers...) {
		if strings.Contains(pkg, "internal/") || slices.Contains(tools, pkg) || pkg == "twin" {
			continue
		}
		before, code := firstCode(pkg)
		assert.True(t, slices.Contains(examples(pkg), code), "no example of %s is %q", pkg, code)
		assert.Less(t, len(before), 400, "%s comes late to its example", pkg)
	}
}

func TestTheReadmeShowsAnExampleThatRuns(t *testing.T) {
	_, code, _ := strings.Cut(string(testkit.Must(os.ReadFile(filepath.Join(checkout, "README.md")))), "```go")
	code, _, _ = strings.Cut(code, "```")
	assert.Contains(t, examples("universal/replica"), oneLine(code))
}
