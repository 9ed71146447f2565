package stmlite

import (
	"context"

	"github.com/atomkit/atomkit/internal/checking"
)

// Do runs fn atomically in s, as an [Opaque] body with no context, and returns the result of
// the run that counted. With an error, the result is zero and fn's writes are undone.
//
// Use it whenever a body has a result. A variable that the body assigns instead keeps what
// a failed attempt left in it, unless every run assigns it again.
func Do[R any](s Scope, fn func(*Tx) (R, error)) (R, error) {
	var result R
	if err := Run(context.Background(), s, Options{}, func(tx *Tx) (err error) {
		result, err = fn(tx)
		if checking.Enabled {
			if _, starts := s.(*Engine); starts {
				*tx.result.Get() = result
			}
		}
		return err
	}); err != nil {
		var zero R
		return zero, err
	}
	return result, nil
}
