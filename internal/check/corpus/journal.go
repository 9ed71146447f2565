package corpus

import (
	"fmt"
	"io"
)

// A Journal holds lines until they are written out.
//
//atomkit:transactional
type Journal struct {
	pending []string
	written int
}

// Add holds a line.
func (j *Journal) Add(line string) { j.pending = append(j.pending, line) }

// Flush numbers the lines and writes them, which cannot be undone.
//
//atomkit:form irrevocable
func (j *Journal) Flush(w io.Writer) error {
	for len(j.pending) > 0 {
		if _, err := fmt.Fprintln(w, j.written, j.pending[0]); err != nil {
			return err
		}
		j.pending = j.pending[1:]
		j.written++
	}
	return nil
}
