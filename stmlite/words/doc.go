// Package words runs transactions over ordinary variables. It needs no space beside them, and no
// change to their types:
//
//	var checking, savings int64
//
//	err := words.Atomically(func(tx *words.Tx) error {
//		balance := words.Load(tx, &checking)
//		if balance < 10 {
//			return errInsufficient // Nothing is written.
//		}
//		words.Store(tx, &checking, balance-10)
//		words.Store(tx, &savings, words.Load(tx, &savings)+10)
//		return nil
//	})
//
// The rules for a body are those of package stmlite: it may run more than once, so it must have
// no side effects, and no run of it sees half of another transaction. To compose, pass the Tx on.
//
// While goroutines share a variable, every access to it must go through a transaction. A plain one
// may see an old value even after the commit of a newer one has returned. Plain access is right before the
// variable is shared, after every transaction that used it has returned, and after [Settle].
//
// Transactions are obstruction-free where [asm.LockFree] is true: a goroutine that stalls, even
// in the middle of its commit, delays others for a finite time only.
//
// The design is that of Harris and Fraser, "Language Support for Lightweight Transactions".
//
// [asm.LockFree]: https://pkg.go.dev/github.com/atomkit/atomkit/asm#LockFree
package words
