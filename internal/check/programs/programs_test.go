package programs

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func TestProgramsTypeCheckInOnePackage(t *testing.T) {
	fset := token.NewFileSet()
	var files []*ast.File
	var names []string
	for seed := range uint64(testkit.Rounds(200)) {
		for prefix, transactional := range map[string]bool{"Owned": false, "Shared": true} {
			name := fmt.Sprint(prefix, seed)
			file, err := parser.ParseFile(fset, name+".go", Source(seed, name, transactional), parser.SkipObjectResolution)
			require.NoError(t, err)
			files, names = append(files, file), append(names, name)
		}
	}
	pkg, err := new(types.Config).Check(Package, fset, files, nil)
	require.NoError(t, err)
	for _, name := range names {
		assert.Equal(t, "func() *"+Package+"."+name, pkg.Scope().Lookup("New"+name).Type().String())
	}
}

func TestTheSeedDecidesTheProgram(t *testing.T) {
	first := Source(1, "T", true)
	assert.Equal(t, first, Source(1, "T", true))
	assert.NotEqual(t, first, Source(2, "T", true))
}

func TestOnlyAProgramWithoutAliasingIsWaitFree(t *testing.T) {
	assert.Contains(t, Source(1, "T", false), "\n//atomkit:waitfree\n//atomkit:transactional\ntype T struct")
	shared := Source(1, "T", true)
	assert.Contains(t, shared, "\n//atomkit:transactional\ntype T struct")
	assert.False(t, strings.Contains(shared, "waitfree"))
}
