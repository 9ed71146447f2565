// Package report writes results for people and for other tools.
package report

import (
	"fmt"
	"runtime"
	"slices"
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

// A table is rows under their titles. No column of one has both our contenders and peers.
type table struct {
	format string
	Titles []any
	Rows   [][]any

	// variants says that its rows compare two of ours, or two peers, and are no result against a peer.
	variants bool
}

// tablesOf returns the rows of the results, in a table for each set of titles.
func tablesOf(results ...measure.Result) (tables []table) {
	add := func(t table) {
		if i := slices.IndexFunc(tables, t.hasTitlesOf); i >= 0 {
			tables[i].Rows = append(tables[i].Rows, t.Rows...)
		} else {
			tables = append(tables, t)
		}
	}
	for _, r := range results {
		if r.Workload.Pace != 0 {
			add(latencyTable(r))
		}
		for _, c := range r.Comparisons() {
			add(ratioTable(r, c))
		}
	}
	return tables
}

func (t table) hasTitlesOf(other table) bool { return slices.Equal(t.Titles, other.Titles) }

func ratioTable(r measure.Result, c measure.Comparison) table {
	whose := map[bool]string{false: "ours", true: "peer"}
	left, right := whose[r.Workload.IsPeer(c.Ours)], whose[r.Workload.IsPeer(c.Peer)]
	variants := left == right
	if variants {
		right = "also " + right
	}
	return table{
		format: "%-21s %2v %-16s %7s  %-15s %7s %7s %5s %8s\n",
		Titles: []any{"workload", "g", left, "ns/op", right, "ns/op", "ratio", "±", "allocs"},
		Rows: [][]any{{
			r.Workload.Name, r.Goroutines, c.Ours, figure(c.OursNs), c.Peer, figure(c.PeerNs), figure(c.Time),
			fmt.Sprintf("%.0f%%", 100*c.Spread), allocs(c.OursAllocs) + "/" + allocs(c.PeerAllocs),
		}},
		variants: variants,
	}
}

// latencyTable has a row for each of ours beside each peer.
func latencyTable(r measure.Result) table {
	const side = " %-9s %7s %6s %6s %6s"
	t := table{format: "%-14s %3v" + side + "  " + side + "\n", Titles: []any{"workload", "g"}}
	for _, whose := range []string{"ours", "peer"} {
		t.Titles = append(t.Titles, whose, "µs: "+measure.Percentiles[0].Name)
		for _, p := range measure.Percentiles[1:] {
			t.Titles = append(t.Titles, p.Name)
		}
	}
	cells := func(contender string) []any {
		cells := []any{contender}
		for _, ns := range r.Latency(contender) {
			cells = append(cells, figure(ns/1000))
		}
		return cells
	}
	for _, ours := range r.Workload.Contenders {
		for _, peer := range r.Workload.Contenders {
			if !ours.Peer && peer.Peer {
				t.Rows = append(t.Rows, slices.Concat([]any{r.Workload.Name, r.Goroutines}, cells(ours.Name), cells(peer.Name)))
			}
		}
	}
	return t
}

func (t table) titles() string { return fmt.Sprintf(t.format, t.Titles...) }

func (t table) rows() string {
	var b strings.Builder
	for _, row := range t.Rows {
		fmt.Fprintf(&b, t.format, row...)
	}
	return b.String()
}

// A Stream formats results one by one, as they finish. The zero value has printed nothing.
type Stream struct {
	last table
	use  string
}

// Rows returns r's rows against peers, under its use and its titles if the rows before had others.
func (s *Stream) Rows(r measure.Result) string {
	var b strings.Builder
	for _, t := range tablesOf(r) {
		if t.variants {
			continue
		}
		if !t.hasTitlesOf(s.last) {
			b.WriteString("\n" + t.titles())
		} else if r.Workload.Use != s.use {
			b.WriteString("\n")
		}
		if r.Workload.Use != s.use {
			b.WriteString("# " + r.Workload.Use + "\n")
		}
		b.WriteString(t.rows())
		s.last, s.use = t, r.Workload.Use
	}
	return b.String()
}

// Variants returns the rows that a Stream leaves out: those of ours against ours, or of a peer against a peer.
func Variants(results []measure.Result) string {
	var b strings.Builder
	for _, t := range tablesOf(results...) {
		if t.variants {
			b.WriteString("\n" + t.titles() + t.rows())
		}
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
