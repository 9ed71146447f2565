// Package bodies has transactions, right and wrong.
package bodies

import (
	"context"
	"errors"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

type Tx = stmlite.Tx

var (
	ctx        = context.Background()
	engine     = stmlite.New(stmlite.Locking)
	x, y       = stmlite.NewVar(0), stmlite.NewVar(0)
	items      = collections.NewMap[string, int]()
	errMissing = errors.New("missing")
)

// do is a wrapper, for a body with no error.
func do(fn func(*Tx)) {
	_ = engine.Atomically(func(tx *Tx) error { fn(tx); return nil })
}

func in(s stmlite.Scope, form stmlite.Form, fn func(*Tx)) {
	_ = stmlite.Run(ctx, s, stmlite.Options{Form: form}, func(tx *Tx) error { fn(tx); return nil })
}

func use(...any) {}
