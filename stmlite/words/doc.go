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
// Once a variable has been used in a transaction, every access to it must go through one, until [Settle]
// gives it back. That holds even after the transaction has returned: a commit may be written to memory late,
// and more than once, by any goroutine that runs transactions.
//
// Transactions are obstruction-free where [asm.LockFree] is true: a goroutine that stalls, even
// in the middle of its commit, delays others for a finite time only.
//
// The design is that of Harris and Fraser, "Language Support for Lightweight Transactions".
//
// [asm.LockFree]: https://pkg.go.dev/github.com/atomkit/atomkit/asm#LockFree
package words
