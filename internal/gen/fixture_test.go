package gen

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func read(path string) string { return string(testkit.Must(os.ReadFile(path))) }

func write(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
}

// newModule writes a module outside the checkout. Its path lets it import the kit's internal packages.
func newModule(t *testing.T, files map[string]string) (dir string) {
	t.Helper()
	dir, root := t.TempDir(), testkit.Must(filepath.Abs("../.."))
	write(t, dir, files)
	write(t, dir, map[string]string{
		"go.sum": read("../../go.sum"),
		"go.mod": strings.Replace(read("../../go.mod"), kit, kit+"/scratch", 1) + fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", kit, root),
	})
	return dir
}

func generate(t *testing.T, dir string, patterns ...string) (kept []string) {
	t.Helper()
	files, err := Generate(dir, patterns...)
	require.NoError(t, err)
	kept, err = Write(files)
	require.NoError(t, err)
	return kept
}
