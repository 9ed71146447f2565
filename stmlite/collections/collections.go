// Package collections provides data structures whose operations compose into
// transactions. They work on every engine of package stmlite. Here nobody can see the job in
// both maps, or in neither:
//
//	e := stmlite.New(stmlite.Locking) // Faster than stmlite.Default(), but not lock-free.
//	waiting, running := collections.NewMap[string, int](), collections.NewMap[string, int]()
//	waiting.Put(e, "build", 7)
//	if err := e.Atomically(func(tx *stmlite.Tx) error {
//		if job, ok := waiting.Get(tx, "build"); ok {
//			waiting.Delete(tx, "build")
//			running.Put(tx, "build", job)
//		}
//		return nil
//	}); err != nil {
//		log.Fatal(err)
//	}
//	fmt.Println(waiting.Len(e), running.Len(e))
//	// Output: 0 1
//
// Every method takes a [stmlite.Scope]. Given an *Engine, it is a transaction of
// its own, in the form that suits it. Given a *Tx, it joins that transaction, and the
// stricter form wins. Like a Var, a collection belongs to the first engine that uses it.
//
// What the types say of conflicts holds on the LockFree and Locking engines, and of
// HandOverHand on Locking. On the monitors, calls on unrelated Vars can conflict too.
//
// No map or set counts its entries, for then all its writers would conflict. So their
// Len takes O(n) time. Len and All are atomic, and run alone as a Snapshot. All reads
// the whole collection when its loop starts and then yields each entry once, so the
// loop's body may use the collection.
//
// Keys and values are copied shallowly. A compare function, and the function of an Update,
// run inside transaction bodies, so their rules bind them, and whatever they read through
// a key or a value.
package collections

import (
	"context"
	"iter"

	"github.com/atomkit/atomkit/stmlite"
)

// run runs a body that has no error. Nor can Run make one: the body never retries, and
// writes only in a form that may.
func run(s stmlite.Scope, form stmlite.Form, fn func(*stmlite.Tx)) {
	_ = stmlite.Run(context.Background(), s, stmlite.Options{Form: form}, func(tx *stmlite.Tx) error {
		fn(tx)
		return nil
	})
}

// A walk visits the entries of a collection, inside a transaction.
type walk[K, V any] func(tx *stmlite.Tx, visit func(K, V))

// all buffers, because an attempt may fail after the caller has seen part of it.
func all[K, V any](s stmlite.Scope, walk walk[K, V]) iter.Seq2[K, V] {
	type entry struct {
		key   K
		value V
	}
	return func(yield func(K, V) bool) {
		var entries []entry
		run(s, stmlite.Snapshot, func(tx *stmlite.Tx) {
			entries = entries[:0]
			walk(tx, func(k K, v V) { entries = append(entries, entry{k, v}) })
		})
		for _, e := range entries {
			if !yield(e.key, e.value) {
				return
			}
		}
	}
}

// withValues turns a walk over Vars into one over their values.
func withValues[K, V any](vars walk[K, *stmlite.Var[V]]) walk[K, V] {
	return func(tx *stmlite.Tx, visit func(K, V)) {
		vars(tx, func(k K, v *stmlite.Var[V]) { visit(k, v.Get(tx)) })
	}
}

func keys[K any](s stmlite.Scope, walk walk[K, struct{}]) iter.Seq[K] {
	return func(yield func(K) bool) {
		all(s, walk)(func(k K, _ struct{}) bool { return yield(k) })
	}
}

func count[K, V any](s stmlite.Scope, walk walk[K, V]) (n int) {
	run(s, stmlite.Snapshot, func(tx *stmlite.Tx) {
		n = 0
		walk(tx, func(K, V) { n++ })
	})
	return n
}

func checkCompare[K any](compare func(a, b K) int) {
	if compare == nil {
		panic("collections: compare is nil")
	}
}

func checkUpdate[V any](fn func(V, bool) (V, bool)) {
	if fn == nil {
		panic("collections: the function for Update is nil")
	}
}

// joined reports whether s is the caller's own transaction. Only then can a function of the
// caller's, such as that of an Update, change a collection in the middle of a call.
func joined(s stmlite.Scope) bool {
	_, ok := s.(*stmlite.Tx)
	return ok
}

// See "Inlining" in docs/architecture.md.
var _, _ = (*Vector[int]).Set, (*Map[int, int]).Get
