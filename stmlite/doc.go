// Package stmlite is software transactional memory: a function, the body, reads and
// writes any number of [Var]s, and takes effect atomically.
//
//	seats := stmlite.NewVar(3)
//	book := func(n int) (left int, err error) {
//		return stmlite.Do(stmlite.Default(), func(tx *stmlite.Tx) (int, error) {
//			if seats.Get(tx) < n {
//				return 0, errors.New("sold out")
//			}
//			seats.Set(tx, seats.Get(tx)-n)
//			return seats.Get(tx), nil
//		})
//	}
//	fmt.Println(book(2))
//	fmt.Println(book(2))
//	// Output:
//	// 1 <nil>
//	// 0 sold out
//
// [Atomically] is for a body without a result, and [Run] adds a context and options.
//
// # Rules for a body
//
//   - It may run more than once, so it has no effect but on Vars. Return a result
//     through [Do], or assign it on every path. Put other effects in [Tx.OnCommit], or
//     run the body as [Irrevocable].
//   - To call other transactional code, pass the Tx on. Never start a transaction
//     inside a body: it would not be part of it. If it is of the same engine and waits for
//     100 ms, it panics.
//   - Values are copied shallowly. Plain data that a body reads through one must never
//     change again, even after it was removed: a doomed attempt may still be reading it.
//   - It does not keep its Tx, or share it with another goroutine.
//
// Under the build tag atomkit_check, for tests, a body that may run again always does, and a
// transaction inside one panics at once. So does a result that differs from run to run.
//
// # Guarantees
//
// These hold on every engine. A body never sees an inconsistent state, even in an
// attempt that will fail. Transactions are strictly serializable, and a commit
// synchronizes before every transaction that reads its writes. ([HandOverHand] relaxes
// the first two.) An error or a panic from the body undoes its writes, and reaches the
// caller unchanged. A body of bounded length gets through a stream of rivals, but may have
// to wait for one that has stalled. Those that wait in [Tx.Retry] are served in no order.
//
// A Var belongs to the first [Engine] that reads or writes it, and a transaction never
// spans engines: call another only from OnCommit or an Irrevocable body. Such a body
// holds its engine like a mutex, so two that call each other's engine can deadlock.
//
// Only the [LockFree] engine is non-blocking, and only while no body is Irrevocable. Go's
// allocator, collector and scheduler stand outside that guarantee.
package stmlite
