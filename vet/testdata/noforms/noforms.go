// Package noforms never names Irrevocable, so a form that cannot be traced is not that one.
package noforms

import (
	"context"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

func Run(ctx context.Context, o stmlite.Options) error {
	return stmlite.Run(ctx, stmlite.Default(), o, func(*stmlite.Tx) error {
		println() // want `I/O`
		return nil
	})
}

// It closes a queue, so even one with no capacity may refuse.
func Closed(e *stmlite.Engine) {
	q := collections.NewQueue[int](0)
	q.Close(e)
	q.TryPut(e, 1) // want `full or closed`
}
