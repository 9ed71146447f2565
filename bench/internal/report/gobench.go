package report

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/bench/internal/measure"
)

// Benchstat is the command that pairs the samples of two machines.
const Benchstat = "benchstat -ignore cpu,pair-cas,pair-load,go,goos,goarch,/gomaxprocs a.txt b.txt"

// GoBenchmarks returns every sample in Go's benchmark format, which benchstat reads.
func GoBenchmarks(results []measure.Result) string {
	var b strings.Builder
	cpu := asm.Features()
	fmt.Fprintf(&b, "goos: %s\ngoarch: %s\npkg: github.com/atomkit/atomkit/bench\ncpu: %s\n", runtime.GOOS, cpu.Arch, cpu.Model)
	fmt.Fprintf(&b, "pair-cas: %s\npair-load: %s\ngo: %s\n", cpu.PairCAS, cpu.PairLoad, runtime.Version())
	for _, r := range results {
		name := strings.ToUpper(r.Workload.Name[:1]) + r.Workload.Name[1:]
		goroutines := fmt.Sprint(r.Goroutines)
		if r.PerCPU != 0 { // So that it has one name on every machine.
			goroutines = fmt.Sprint(r.PerCPU, "perCPU")
		}
		for _, c := range r.Workload.Contenders {
			for _, s := range r.Samples[c.Name] {
				fmt.Fprintf(&b, "Benchmark%s/impl=%s/goroutines=%s-%d\t%d\t%.2f ns/op\t%.2f allocs/op",
					name, strings.ReplaceAll(c.Name, " ", "_"), goroutines, runtime.GOMAXPROCS(0), s.Ops, s.NsPerOp(), s.AllocsPerOp())
				for i, p := range measure.Percentiles {
					if r.Workload.Pace != 0 {
						fmt.Fprintf(&b, "\t%d %s-ns", s.Latency[i].Nanoseconds(), p.Name)
					}
				}
				b.WriteString("\n")
			}
		}
	}
	return b.String()
}
