//go:build toolchain

package toolchain

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

const annotatedStack = `package main

import (
	"fmt"

	"` + module + `/stmlite"
)

//go:generate go tool atomkit gen

//atomkit:waitfree
//atomkit:transactional
type Stack struct{ items []int }

func (s *Stack) Push(v int) { s.items = append(s.items, v) }

func main() {
	w := NewWaitFreeStack(&Stack{items: []int{1}})
	w.Push(2)
	e, t := stmlite.New(stmlite.Locking), NewTxStack(w.Sequential())
	t.Push(e, 3)
	fmt.Println(t.Sequential(e).items)
}
`

// The user's commands take nothing from the network: the kit comes from a local repository, and what it
// needs from the files of the machine's module cache.
func TestAnEmptyModuleGetsTheToolAndGenerates(t *testing.T) {
	root, repository, user := testkit.Must(filepath.Abs(checkout)), t.TempDir(), t.TempDir()
	must(t, root, "go", "mod", "download")
	downloads := filepath.Join(strings.TrimSpace(must(t, root, "go", "env", "GOMODCACHE")), "cache", "download")

	must(t, repository, "git", "init", "--quiet")
	must(t, repository, "git", "--work-tree", root, "add", ".")
	must(t, repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--no-gpg-sign", "-m", "the kit")

	for name, value := range map[string]string{
		"GOMODCACHE": t.TempDir(), "GOFLAGS": "-modcacherw", "GOPROXY": "file://" + downloads, "GONOPROXY": module, "GOSUMDB": "off",
		"GIT_ALLOW_PROTOCOL": "file", "GIT_CONFIG_COUNT": "1",
		"GIT_CONFIG_KEY_0": "url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0": "https://" + module,
	} {
		t.Setenv(name, value)
	}
	require.NoError(t, os.WriteFile(filepath.Join(user, "main.go"), []byte(annotatedStack), 0o600))
	must(t, user, "go", "mod", "init", "user")
	must(t, user, "go", "get", "-tool", module+"/cmd/atomkit")
	must(t, user, "go", "generate")
	must(t, user, "go", "vet")
	assert.Equal(t, "[1 2 3]\n", must(t, user, "go", "run", "."))
	assert.NotContains(t, must(t, user, "go", "list", "-deps", "."), "golang.org/x/tools")
}
