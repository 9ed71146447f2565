package words

import "github.com/atomkit/atomkit/internal/checking"

// This file is used only under the build tag atomkit_check; see docs/checking.md.

// checked returns fn with an extra run before it. That is part of the same attempt, and its
// reads stay in the log, so both runs see one state.
func checked(fn func(*Tx) error) func(*Tx) error {
	checking.Refuse(nested, &domain)
	return func(tx *Tx) error {
		call := checking.Enter(nested, &domain)
		defer call.Leave()
		return checking.Body(call, "words", func() error {
			err := fn(tx)
			tx.check() // The body may have recovered from the end of its attempt.
			return err
		}, func() {
			if tx.written != 0 {
				tx.written, tx.overwritten = 0, 0
				tx.descriptor.writes.reset()
			}
		})
	}
}
