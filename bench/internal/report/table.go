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

// Heading names the machine, and explains the table.
func Heading() string {
	cpu := asm.Features()
	return fmt.Sprintf("%s, %d CPUs, %s/%s, %s\npair CAS: %s; pair load: %s; %d-byte cache lines\n\n",
		cpu.Model, runtime.GOMAXPROCS(0), runtime.GOOS, cpu.Arch, runtime.Version(), cpu.PairCAS, cpu.PairLoad, cpu.CacheLine) +
		"ratio: our time over the peer's, so below 1 is faster. g: goroutines. allocs: ours/peer's, per op.\n"
}

// A table is the rows of one result, under their titles.
type table struct {
	format string
	Titles []any
	Rows   [][]any
}

func tableOf(r measure.Result) table {
	if r.Workload.Pace != 0 {
		return latencyTable(r)
	}
	t := table{
		format: "%-21s %2v %-16s %7s  %-15s %7s %7s %5s %8s\n",
		Titles: []any{"workload", "g", "ours", "ns/op", "peer", "ns/op", "ratio", "±", "allocs"},
	}
	for _, c := range r.Comparisons() {
		t.Rows = append(t.Rows, []any{
			r.Workload.Name, r.Goroutines, c.Ours, figure(c.OursNs), c.Peer, figure(c.PeerNs), figure(c.Time),
			fmt.Sprintf("%.0f%%", 100*c.Spread), allocs(c.OursAllocs) + "/" + allocs(c.PeerAllocs),
		})
	}
	return t
}

func latencyTable(r measure.Result) table {
	t := table{format: "%-21s %2v %-16s %10s %10s %10s %10s\n", Titles: []any{"workload", "g", "contender"}}
	for _, p := range measure.Percentiles {
		t.Titles = append(t.Titles, p.Name+" µs")
	}
	for _, c := range r.Workload.Contenders {
		row := []any{r.Workload.Name, r.Goroutines, c.Name}
		for _, ns := range r.Latency(c.Name) {
			row = append(row, figure(ns/1000))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Rows returns the rows of the last result, under titles if the one before had others.
func Rows(results []measure.Result) string {
	var b strings.Builder
	t := tableOf(results[len(results)-1])
	if len(results) == 1 || tableOf(results[len(results)-2]).format != t.format {
		fmt.Fprintf(&b, "\n"+t.format, t.Titles...)
	}
	for _, row := range t.Rows {
		fmt.Fprintf(&b, t.format, row...)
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
