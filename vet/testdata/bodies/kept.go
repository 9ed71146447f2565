package bodies

import (
	"context"
	"iter"

	"github.com/atomkit/atomkit/stmlite"
)

type cursor struct {
	tx *Tx
	at int
}

func (c *cursor) bind(tx *Tx) { c.tx = tx }

func keeping(c *cursor, stored *stmlite.Var[*Tx]) {
	var kept *Tx
	var get func() int
	var entries iter.Seq2[string, int]
	var all []cursor
	do(func(tx *Tx) {
		kept = tx                                  // want `the Tx is kept in kept, but is valid only while a body runs`
		c.tx = tx                                  // want `kept in c.tx`
		get = func() int { return x.Get(tx) }      // want `kept in get`
		entries = items.All(tx)                    // want `kept in entries`
		all = append(all[:0], cursor{tx: tx})      // want `kept in all`
		stored.Set(tx, tx)                         // want `kept in the shared state`
		tx.OnCommit(func() { println(x.Get(tx)) }) // want `kept in a hook that runs after the commit`
	})
	_, _ = stmlite.Do(engine, func(tx *Tx) (*cursor, error) { return &cursor{tx: tx}, nil }) // want `kept in the result`
	use(kept, get, entries, all)
}

func cursorAt(tx *Tx) *cursor { return &cursor{tx: tx} }

func notKeeping() (at int) {
	do(func(tx *Tx) {
		var local cursor
		local.bind(tx)
		at = cursorAt(tx).at
		n := x.Get(tx)
		tx.OnCommit(func() { do(func(tx *Tx) { y.Set(tx, n) }) })
	})
	return at
}

func keptInAContext() (outer context.Context) {
	do(func(tx *Tx) {
		use(context.WithValue(ctx, cursor{}, tx))
		outer = context.WithValue(ctx, cursor{}, tx) // want `kept in outer`
	})
	return outer
}
