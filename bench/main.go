// Bench measures atomkit beside its peers on this CPU, and checks every result.
// With no arguments it runs the main uses, for one who has to choose; -h lists the flags.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"

	"golang.org/x/term"

	"github.com/atomkit/atomkit/bench/internal/measure"
	"github.com/atomkit/atomkit/bench/internal/report"
	"github.com/atomkit/atomkit/bench/internal/workloads"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // A second Ctrl-C kills at once.
	if err := run(ctx, os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	c, err := parse(args, out)
	if err != nil {
		return err
	}
	if c.list {
		marks := map[string]string{}
		for _, w := range workloads.Headlines() {
			marks[w.Name] = "*"
		}
		for _, w := range c.workloads {
			fmt.Fprintf(out, "%-21s %1s %s\n", w.Name, marks[w.Name], w.About)
		}
		fmt.Fprintln(out, "\n* runs by default, with its main contenders; -run has them all")
		return nil
	}
	if err := c.checkOutputs(); err != nil {
		return err
	}
	results, err := c.measure(ctx, out)
	if len(results) > 0 {
		err = errors.Join(err, c.save(results))
	}
	return err
}

// measure prints rows as they finish, and returns those results even with an error.
func (c config) measure(ctx context.Context, out io.Writer) (results []measure.Result, _ error) {
	fmt.Fprint(out, report.Heading())
	defer func() { fmt.Fprint(out, report.Variants(results)) }()
	var stream report.Stream
	total := 0
	for _, w := range c.workloads {
		total += len(w.Counts())
	}
	for _, w := range c.workloads {
		for _, count := range w.Counts() {
			// It is drawn between measurements only, so that it disturbs none.
			progress("[%d/%d] %s on %d", len(results)+1, total, w.Name, count.Goroutines)
			r, err := measure.Run(ctx, w, count, c.Options)
			progress("")
			if errors.Is(err, context.Canceled) {
				err = errors.New("interrupted; the rows above are complete")
			}
			if err != nil {
				return results, err
			}
			results = append(results, r)
			fmt.Fprint(out, stream.Rows(r))
		}
	}
	return results, nil
}

// progress replaces the status line, if there is a terminal to show it.
func progress(format string, args ...any) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		fmt.Fprintf(os.Stderr, "\r%-60s\r", fmt.Sprintf(format, args...))
	}
}
