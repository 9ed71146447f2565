package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/atomkit/atomkit/bench/internal/measure"
	"github.com/atomkit/atomkit/bench/internal/report"
	"github.com/atomkit/atomkit/bench/internal/workloads"
)

const maxGoroutines = 1024

type config struct {
	measure.Options
	workloads            []measure.Workload
	list                 bool
	output, html, charts string
}

func parse(args []string, out io.Writer) (c config, err error) {
	var pattern *regexp.Regexp
	var goroutines []int
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard) // The caller prints the error, once.
	flags.BoolVar(&c.list, "list", false, "list the workloads, and run none")
	flags.Func("run", "run the workloads whose names match `regexp`; . is all (default: the headline ones)",
		func(s string) (err error) { pattern, err = regexp.Compile(s); return err })
	flags.Func("goroutines", "goroutine `counts`, as in 1,2,8 (default: each workload's own)",
		func(s string) (err error) { goroutines, err = parseCounts(s); return err })
	flags.DurationVar(&c.Duration, "duration", 25*time.Millisecond, "the length of one sample")
	flags.IntVar(&c.Repeats, "repeats", 9, "samples of each contender")
	flags.StringVar(&c.output, "o", "", "also write every sample to `file`, in Go's benchmark format; compare two with\n"+report.Benchstat)
	flags.StringVar(&c.html, "html", "", "also write a report with charts to `file`")
	flags.StringVar(&c.charts, "charts", "", "also write each chart as an SVG file to `directory`")

	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		flags.SetOutput(out)
		flags.Usage()
		return c, err
	case err != nil:
		return c, fmt.Errorf("%w; -h lists the flags", err)
	case flags.NArg() > 0:
		return c, fmt.Errorf("unexpected argument %q; select workloads with -run", flags.Arg(0))
	case c.Duration <= 0:
		return c, fmt.Errorf("-duration is %v, must be positive", c.Duration)
	case c.Repeats < 1:
		return c, fmt.Errorf("-repeats is %d, must be at least 1", c.Repeats)
	}
	candidates := workloads.All
	if pattern == nil && !c.list {
		candidates = workloads.Headlines
	}
	for _, w := range candidates() {
		if pattern == nil || pattern.MatchString(w.Name) {
			if goroutines != nil && !w.Fixed {
				w.Goroutines, w.PerCPU = goroutines, 0
			}
			c.workloads = append(c.workloads, w)
		}
	}
	if c.workloads == nil {
		return c, fmt.Errorf("no workload matches %q; -list names them", pattern)
	}
	return c, nil
}

func parseCounts(list string) (counts []int, _ error) {
	for s := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(strings.TrimSpace(s))
		if err != nil || n < 1 || n > maxGoroutines {
			return nil, fmt.Errorf("%q is not a number from 1 to %d", s, maxGoroutines)
		}
		counts = append(counts, n)
	}
	return counts, nil
}
