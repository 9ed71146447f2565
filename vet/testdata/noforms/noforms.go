// Package noforms never names Irrevocable, so a form that cannot be traced is not that one.
package noforms

import (
	"context"

	"github.com/atomkit/atomkit/stmlite"
)

func Run(ctx context.Context, o stmlite.Options) error {
	return stmlite.Run(ctx, stmlite.Default(), o, func(*stmlite.Tx) error {
		println() // want `I/O`
		return nil
	})
}
