package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/atomkit/atomkit/bench/internal/measure"
	"github.com/atomkit/atomkit/bench/internal/report"
)

// checkOutputs comes before the run, so that a bad path does not waste it. It leaves
// what a file holds as it is.
func (c config) checkOutputs() error {
	for _, path := range []string{c.output, c.html} {
		if path == "" {
			continue
		}
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o644)
		if err != nil {
			return err
		}
		if err := f.Close(); err != nil {
			return err
		}
	}
	if c.charts != "" {
		return os.MkdirAll(c.charts, 0o755)
	}
	return nil
}

// save writes every output that it can.
func (c config) save(results []measure.Result) error {
	var errs []error
	write := func(path string, data []byte) { errs = append(errs, os.WriteFile(path, data, 0o644)) }
	if c.output != "" {
		write(c.output, []byte(report.GoBenchmarks(results)))
	}
	if c.html == "" && c.charts == "" {
		return errors.Join(errs...)
	}
	sections, err := report.Sections(results)
	if err != nil {
		return errors.Join(append(errs, err)...)
	}
	for _, s := range sections {
		if c.charts != "" {
			write(filepath.Join(c.charts, s.ID+".svg"), s.Chart)
		}
	}
	if c.html != "" {
		if page, err := report.HTML(sections); err != nil {
			errs = append(errs, err)
		} else {
			write(c.html, page)
		}
	}
	return errors.Join(errs...)
}
