package gen

import (
	"fmt"
	"go/format"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

// It also shows that the output is the same on every run, and that readers become Views.
func TestCommittedTwinsAreUpToDate(t *testing.T) {
	t.Parallel()
	files, err := Generate("../..", "./examples/...", "./internal/check/corpus")
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, f := range files {
		committed, _ := os.ReadFile(f.Path)
		assert.True(t, f.Text != nil && string(f.Text) == string(committed), "%s is stale: run go generate ./...", f.Path)
		assert.True(t, string(testkit.Must(format.Source(f.Text))) == string(f.Text), "gofmt would change %s", f.Path)
	}
}

var want = regexp.MustCompile(`// want (.*)`)

// In testdata, a line that must be refused ends in `// want`, and a part of each message, between bars.
func TestWhatCannotBeTranslatedIsRefusedAtItsLine(t *testing.T) {
	t.Parallel()
	files, err := Generate(".", "./testdata/refused", "./testdata/directives")
	assert.Empty(t, files)
	var refused Refusals
	require.ErrorAs(t, err, &refused)
	got := map[string]string{}
	for _, r := range refused {
		got[fmt.Sprint(r.Position.Filename, ":", r.Position.Line)] += strings.ReplaceAll(r.Error(), "\n\t", " ") + "\n"
		assert.True(t, r.Advice != "" || len(r.Calls) == 0, "no advice: %v", r)
	}
	for _, path := range testkit.Must(filepath.Glob(testkit.Must(filepath.Abs("testdata/*/*.go")))) {
		for i, line := range strings.Split(read(path), "\n") {
			at := fmt.Sprint(path, ":", i+1)
			if m := want.FindStringSubmatch(line); m != nil {
				for part := range strings.SplitSeq(m[1], " | ") {
					assert.Contains(t, got[at], part, at)
				}
				delete(got, at)
			}
		}
	}
	assert.Empty(t, got, "refused, but not wanted")
}

const counter = `package p

// Counter counts.
//
//atomkit:waitfree
//atomkit:transactional
type Counter struct{ n int }

// Add adds.
//
// It says "*/" and %d, which stay text.
func (c *Counter) Add(by int) {
	// A comment in a body stays.
	c.n += by + len(` + "`a\nb`" + `)
}

// Get reads.
//
//atomkit:await c.n > 0
func (c *Counter) Get() int { return c.n }

var shared = NewWaitFreeCounter(nil) // It does not compile before the first run.
`

func TestNoEarlierOutputStopsARun(t *testing.T) {
	t.Parallel()
	const out = "counter_atomkit.go"
	olds := map[string]string{
		"stale":     header + "\n\npackage p\n\ntype WaitFreeCounter struct{ gone Gone }\n",
		"cut":       header + "\n\npackage p\n\nimport (\n\t\"no/such",
		"renamed":   header + "\n\npackage other\n",
		"empty":     "",
		"garbage":   "<<<<<<< HEAD\n\x00",
		"no-header": "package p\n\nvar _ = undefined\n",
	}
	files := map[string]string{
		"fresh/counter.go":   counter,
		"windows/counter.go": "\ufeff" + strings.ReplaceAll(counter, "\n", "\r\n"),

		"fresh/gone_atomkit.go":  header + "\n\npackage p\n",
		"fresh/mine_atomkit.go":  "package p\n\nfunc mine() {}\n",
		"fresh/other.go":         "//go:build never\n\npackage p\n",
		"fresh/other_atomkit.go": header + "\n\n//go:build never\n\npackage p\n",

		"tagged/counter_" + runtime.GOOS + ".go": "//go:build !never\n\n" + counter,
	}
	for name, old := range olds {
		files[name+"/counter.go"], files[name+"/"+out] = counter, old
	}
	dir := newModule(t, files)
	kept := generate(t, dir, "./...")

	text := read(filepath.Join(dir, "fresh", out))
	for _, part := range []string{
		"// Add adds.\n//\n// It says \"*/\" and %d, which stay text.\nfunc (t *TxCounter) Add(s stmlite.Scope, by int) {",
		"// Get reads.\nfunc (t *WaitFreeCounter) Get() int {\n\treturn universal.View(",
		"Get(ctx context.Context, s stmlite.Scope) (", "// A comment in a body stays.",
	} {
		assert.Contains(t, text, part)
	}
	assert.Regexp(t, `^// Code generated .* DO NOT EDIT\.\n`, text)
	for _, name := range append(slices.Collect(maps.Keys(olds)), "windows") {
		assert.Equal(t, text, read(filepath.Join(dir, name, out)), name)
	}
	assert.Len(t, kept, 2)
	assert.Equal(t, olds["no-header"], read(filepath.Join(dir, "no-header", out+".orig")))
	assert.NoFileExists(t, filepath.Join(dir, "fresh/gone_atomkit.go"))
	assert.FileExists(t, filepath.Join(dir, "fresh/mine_atomkit.go"))
	assert.FileExists(t, filepath.Join(dir, "fresh/other_atomkit.go"), "its source is for another build")
	assert.Contains(t, read(filepath.Join(dir, "tagged/counter_"+runtime.GOOS+suffix)), "\n//go:build !never && "+runtime.GOOS+"\n")
}

func TestSourceThatDoesNotCompileIsReported(t *testing.T) {
	t.Parallel()
	dir := newModule(t, map[string]string{
		"typo/counter.go":   strings.Replace(counter, "return c.n", "return c.m", 1),
		"syntax/counter.go": counter + "func {",
	})
	for pattern, message := range map[string]string{"./typo": "counter.go:21:40: c.m undefined", "./syntax": "counter.go:24", "./none": "none"} {
		files, err := Generate(dir, pattern)
		assert.ErrorContains(t, err, message)
		assert.Empty(t, files)
	}
}
