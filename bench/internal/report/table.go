// Package report writes results for people and for other tools.
package report

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/bench/internal/measure"
)

const row = "%-21s %2s %-16s %7s  %-15s %7s %7s %5s %8s\n"

// Heading names the machine, and starts the table.
func Heading() string {
	cpu := asm.Features()
	return fmt.Sprintf("%s, %d CPUs, %s/%s, %s\npair CAS: %s; pair load: %s; %d-byte cache lines\n\n",
		cpu.Model, runtime.GOMAXPROCS(0), runtime.GOOS, cpu.Arch, runtime.Version(), cpu.PairCAS, cpu.PairLoad, cpu.CacheLine) +
		"ratio: our time over the peer's, so below 1 is faster. g: goroutines. allocs: ours/peer's, per op.\n\n" +
		fmt.Sprintf(row, "workload", "g", "ours", "ns/op", "peer", "ns/op", "ratio", "±", "allocs")
}

// Rows returns the table's rows for r.
func Rows(r measure.Result) string {
	var b strings.Builder
	for _, c := range r.Comparisons() {
		fmt.Fprintf(&b, row, r.Workload.Name, strconv.Itoa(r.Goroutines),
			c.Ours, figure(c.OursNs), c.Peer, figure(c.PeerNs), figure(c.Time),
			fmt.Sprintf("%.0f%%", 100*c.Spread), allocs(c.OursAllocs)+"/"+allocs(c.PeerAllocs))
	}
	return b.String()
}

// figure keeps about three significant digits.
func figure(x float64) string {
	decimals := 0
	for limit := 100.0; x < limit && decimals < 4; limit /= 10 {
		decimals++
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

func allocs(x float64) string {
	if x >= 10 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strings.TrimSuffix(strconv.FormatFloat(x, 'f', 1, 64), ".0")
}
