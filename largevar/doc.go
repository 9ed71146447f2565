// Package largevar provides atomic variables of any size, with load-linked,
// validate and store-conditional (LL, VL and SC). They take no lock, and do not
// allocate once a slot has been used. The algorithms are those of Anderson and
// Moir, "Universal Constructions for Large Objects".
//
// [Weak] is the small and fast one: its Load is lock-free, and its LoadLinked
// gives up when a store interferes. [Var] pays more memory for a Load and a
// LoadLinked that are wait-free and always return a value.
//
// T may be any type. It is copied shallowly, as by assignment, so what a stored
// value points to must not change afterwards: a reader may still be using it.
//
// Every operation is linearizable, and a store synchronizes before each load
// that observes it. The algorithms serve a fixed number of goroutines, procs. A
// handle holds one of procs slots until it is closed; other calls borrow from
// procs more, and sleep while all of those are taken. So the progress guarantees
// hold for up to procs such calls at once. They are the algorithms' own: Go's
// allocator, collector and scheduler stand outside them.
package largevar
