package twin

import (
	"context"

	"github.com/atomkit/atomkit/stmlite"
)

// Run runs a method that has no error for the transaction's own, so it panics with one: that
// takes a nested guard that cannot wait.
func Run(s stmlite.Scope, form stmlite.Form, method func(*stmlite.Tx)) {
	if err := RunContext(context.Background(), s, form, method); err != nil {
		panic(err)
	}
}

// RunContext runs a method that has a guard.
func RunContext(ctx context.Context, s stmlite.Scope, form stmlite.Form, method func(*stmlite.Tx)) error {
	return stmlite.Run(ctx, s, stmlite.Options{Form: form}, func(tx *stmlite.Tx) error {
		method(tx)
		return nil
	})
}

// Need restarts the transaction in form, unless it is that strict already.
func Need(tx *stmlite.Tx, form stmlite.Form) { Run(tx, form, func(*stmlite.Tx) {}) }
