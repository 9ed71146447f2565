package bodies

import (
	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

type bank struct {
	*stmlite.Engine
	scope stmlite.Scope
}

func (b *bank) balance() int {
	n, _ := stmlite.Do(b.Engine, func(tx *Tx) (int, error) { return x.Get(tx), nil }) // want `b.Engine is used where the body's Tx belongs.*reached from nested.go:\d+`
	return n
}

func put(s stmlite.Scope, key string) { putOne(s, key) }

func putOne(s stmlite.Scope, key string) { items.Put(s, key, 1) }

func engineForTx(b *bank, s stmlite.Scope) {
	_ = stmlite.Run(ctx, s, stmlite.Options{}, func(tx *Tx) error {
		items.Put(engine, "a", 1)     // want `engine is used where the body's Tx belongs, so this is a separate transaction: pass the Tx`
		items.Len(stmlite.Default())  // want `stmlite.Default\(\) is used where`
		items.Delete(s, "a")          // want `s is used where`
		items.Delete(b.scope, "a")    // want `b.scope is used where`
		items.Delete(b, "a")          // want `b is used where`
		put(engine, "a")              // want `engine is used where`
		for range items.All(engine) { // want `engine is used where`
		}
		b.balance()
		_ = b.Atomically(func(*Tx) error { return nil })          // want `b.Atomically starts a separate transaction inside a body: pass the Tx on`
		return stmlite.Atomically(func(*Tx) error { return nil }) // want `stmlite.Atomically starts a separate`
	})
}

func inUpdate() {
	items.Update(engine, "a", func(old int, _ bool) (int, bool) {
		return old + items.Len(engine), true // want `engine is used where .* make both calls in one body`
	})
}

type session struct{ scope stmlite.Scope }

func newSession(s stmlite.Scope) *session { return &session{s} }

func isAlone(s stmlite.Scope) bool { _, ok := s.(*stmlite.Engine); return ok }

func either(s stmlite.Scope, fn func(*Tx) error) error {
	if tx, ok := s.(*Tx); ok {
		return fn(tx)
	}
	return s.(*stmlite.Engine).Atomically(fn)
}

func joining() {
	do(func(tx *Tx) {
		var s stmlite.Scope = tx
		items.Put(s, "a", 1)
		put(tx, "a")
		items.Put(newSession(tx).scope, "a", 1)
		use(newSession(engine), isAlone(engine), engine.Stats())
		_ = either(tx, func(*Tx) error { return nil })
		_ = either(engine, func(*Tx) error { return nil }) // want `engine is used where`
		in(tx, stmlite.Snapshot, func(inner *Tx) { items.Len(inner); items.Len(tx) })
		tx.OnCommit(func() { items.Put(engine, "a", 1) })
	})
}

func otherObjects(q *ring.Queue[int], jobs *collections.Queue[int]) {
	do(func(tx *Tx) {
		var own llsc.Word
		own.Store(1)
		if q.Len() < q.Cap() && jobs.TryPut(tx, 1) {
			_ = q.TryEnqueue(1) // want `q.TryEnqueue \(a change to a shared object\) is repeated whenever a body runs again`
		}
	})
}
