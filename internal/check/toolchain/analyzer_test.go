//go:build toolchain

package toolchain

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheAnalyzerRunsInAUsersModule(t *testing.T) {
	dir := userModule(t)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "stmlite", "wrong_test.go"), []byte(`//go:build wrong
		package main
		import "`+module+`/stmlite"
		var _ = stmlite.Atomically(func(*stmlite.Tx) error { println(); return nil })`), 0o600))
	must(t, dir, "go", "mod", "edit", "-tool", module+"/cmd/atomkit")
	tool := strings.TrimSpace(must(t, dir, "go", "tool", "-n", "atomkit"))

	assert.Empty(t, must(t, filepath.Join(dir, "stmlite"), "go", "tool", "atomkit", "vet"))
	for _, c := range []struct {
		args []string
		code int
		text string
	}{
		{[]string{"go", "vet", "-vettool=" + tool, "-tags=wrong", "./stmlite"}, 1, "wrong_test.go:4:56: println (I/O) is repeated"},
		{[]string{"go", "tool", "atomkit", "vet", "-C", "stmlite", "-tags=wrong"}, 1, "wrong_test.go:4:56: println (I/O) is repeated"},
		{[]string{tool, "vet", "./missing"}, 1, "missing"},
		{[]string{tool, "vet", "-unknown"}, 2, "-unknown"},
	} {
		out, err := command(dir, c.args...)
		var exit *exec.ExitError
		require.ErrorAs(t, err, &exit, out)
		assert.Equal(t, c.code, exit.ExitCode(), out)
		assert.Contains(t, out, c.text)
	}
}
