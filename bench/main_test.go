package main

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/bench/internal/report"
)

func bench(ctx context.Context, args ...string) (string, error) {
	var out strings.Builder
	err := run(ctx, append([]string{"-duration=1ms", "-repeats=1"}, args...), &out)
	return out.String(), err
}

func TestEveryWorkloadPassesItsCheckAndFitsTheTable(t *testing.T) {
	// Filling 2^19 keys takes long, and the smaller sizes run the same code.
	out, err := bench(t.Context(), `-run=[^9]$`, "-goroutines=3")
	require.NoError(t, err)
	list, err := bench(t.Context(), "-list")
	require.NoError(t, err)
	for line := range strings.Lines(out + list) {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), 101, line)
	}
	names, _, _ := strings.Cut(list, "\n\n")
	for line := range strings.Lines(names) {
		if name := strings.Fields(line)[0]; !strings.HasSuffix(name, "9") {
			assert.Contains(t, out, "\n"+name+" ")
		}
	}
}

func TestAWorkloadOfAFixedShapeKeepsItsGoroutines(t *testing.T) {
	out, err := bench(t.Context(), "-run=^ring/4to1/block$", "-goroutines=3")
	require.NoError(t, err)
	assert.Regexp(t, `ring/4to1/block +5 ring`, out)
}

func TestBadFlagsGetClearErrors(t *testing.T) {
	for arg, want := range map[string]string{
		"-run=nothing":    "no workload matches",
		"-run=(":          "-run: error parsing regexp",
		"-goroutines=1,0": `"0" is not a number from 1`,
		"-duration=0":     "-duration is 0s",
		"-repeats=0":      "-repeats is 0",
		"-fast":           "-h lists the flags",
		"queue":           "select workloads with -run",
		"-o=" + filepath.Join(t.TempDir(), "no", "file"): "file",
	} {
		out, err := bench(t.Context(), arg)
		assert.ErrorContains(t, err, want)
		assert.Empty(t, out, "it ran all the same")
	}
}

func TestResultsAreSavedAndNotLostToAnInterrupt(t *testing.T) {
	file := filepath.Join(t.TempDir(), "out.txt")
	_, err := bench(t.Context(), "-run=^primitives$|queue/2.[68]$|latency/crowd", "-o", file, "-html", file+".html")
	require.NoError(t, err)

	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	_, err = bench(ctx, "-o", file)
	require.ErrorContains(t, err, "interrupted")

	saved, err := os.ReadFile(file)
	require.NoError(t, err)
	page, err := os.ReadFile(file + ".html")
	require.NoError(t, err)
	assert.Equal(t, 3, strings.Count(string(page), `<img src="data:image/svg`), "a series shares its chart")
	assert.NotContains(t, string(page), "http")
	assert.Regexp(t, `(?m)^BenchmarkLatency/.*\t\d+ p99.9-ns\t\d+ max-ns$`, string(saved))
	assert.Regexp(t, `(?m)^cpu: .+$`, string(saved))
	assert.Regexp(t, `(?m)^BenchmarkPrimitives/impl=pair_CAS/goroutines=1-\d+\t\d+\t[\d.]+ ns/op\t[\d.]+ allocs/op$`, string(saved))
}

func TestTheDefaultRunFitsTwoScreens(t *testing.T) {
	out, err := bench(t.Context())
	require.NoError(t, err)
	assert.LessOrEqual(t, strings.Count(out, "\n"), 60)
	assert.NotContains(t, out, "also ")
	for line := range strings.Lines(out) {
		assert.LessOrEqual(t, utf8.RuneCountInString(line), 101, line)
	}
}

// Benchstat pairs samples by name, less the suffix that the documented command ignores.
func TestSamplesHaveTheSameNamesOnAnyNumberOfCPUs(t *testing.T) {
	names := func(cpus int, args ...string) []string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cpus))
		file := filepath.Join(t.TempDir(), "out.txt")
		_, err := bench(t.Context(), append(args, "-run=latency/crowd|rbtree/2.4$", "-o", file)...)
		require.NoError(t, err)
		saved, err := os.ReadFile(file)
		require.NoError(t, err)
		return regexp.MustCompile(`(?m)^Benchmark\S+-`).FindAllString(string(saved), -1)
	}
	onOne := names(1)
	assert.Equal(t, onOne, names(3))
	assert.Contains(t, onOne, "BenchmarkLatency/crowd/impl=mutex/goroutines=8perCPU-")
	assert.NotContains(t, strings.Join(names(1, "-goroutines=8"), ""), "perCPU")

	docs, err := os.ReadFile("../docs/performance.md")
	require.NoError(t, err)
	assert.Contains(t, string(docs), report.Benchstat)
}
