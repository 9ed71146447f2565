//go:build toolchain

package gen

import (
	"flag"
	"fmt"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/programs"
)

var (
	firstSeed = flag.Uint64("seed", 0, "of the first random program")
	batches   = flag.Uint64("batches", 1, "of 12 random programs")
)

func TestTwinsOfRandomProgramsPassVetAndMatchTheirSources(t *testing.T) {
	const perBatch = 12
	for batch := range *batches {
		files := map[string]string{}
		test := fmt.Sprintf("package %s\nimport (\"testing\"; %q)\nfunc Test(t *testing.T) {\n", programs.Package, kit+"/internal/check/oracle")
		for i := range uint64(perBatch) {
			seed := *firstSeed + batch*perBatch + i
			name, withPointers := fmt.Sprint("P", seed), seed%2 == 1
			files[name+".go"] = programs.Source(seed, name, withPointers)
			if test += fmt.Sprintf("oracle.Tx(t, New%s, NewTx%[1]s, 1, 40)\n", name); !withPointers {
				test += fmt.Sprintf("oracle.WaitFree(t, New%s, NewWaitFree%[1]s, 1, 80)\n", name)
			}
		}
		files["programs_test.go"] = test + "}\n"
		dir := newModule(t, files)
		generate(t, dir, ".")
		cmd := exec.Command("go", "test", "-vet=all", ".")
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", out)
	}
}
