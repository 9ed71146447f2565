// Package words runs transactions over ordinary variables. It needs no space beside them, and no
// change to their types:
//
//	accounts := []int64{100, 0}
//	transfer := func(from, to int, sum int64) error {
//		return words.Atomically(func(tx *words.Tx) error {
//			balance := words.Load(tx, &accounts[from])
//			if balance < sum {
//				return errors.New("insufficient funds")
//			}
//			words.Store(tx, &accounts[from], balance-sum)
//			words.Store(tx, &accounts[to], words.Load(tx, &accounts[to])+sum)
//			return nil
//		})
//	}
//	fmt.Println(transfer(0, 1, 70), transfer(0, 1, 70))
//	if err := words.Settle(context.Background()); err == nil {
//		fmt.Println(accounts)
//	}
//	// Output:
//	// <nil> insufficient funds
//	// [30 70]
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
