// Package replica makes a wait-free object of any Go type, unchanged:
//
//	stock := replica.New(map[string]int{"tea": 3}, maps.Clone) // A map, or a pointer to any type; and how to copy it.
//
//	sell := func(m map[string]int, item string) bool { // Plain sequential code.
//		if m[item] == 0 {
//			return false
//		}
//		m[item]--
//		return true
//	}
//	sold := replica.Do(stock, sell, "tea") // From any goroutine.
//
//	stock.Read(func(m map[string]int) { fmt.Println(sold, m["tea"]) })
//	// Output: true 2
//
// # Rules
//
// The object keeps two copies of your value. [Do] changes it by an operation, op, which
// runs once on each copy, on any goroutine, also after Do has returned. So:
//
//   - Op is deterministic. It reads no clock and no random number, and does not depend on
//     the order of a range over a Go map.
//   - Op depends on its two arguments alone, and has no effect but on the first. It does
//     not call the object, block for ever, or call [runtime.Goexit].
//   - Nobody changes the second argument, or what it points to, from the call on. What op
//     stores of it is shared by the copies.
//   - Op's result does not point into the copy, unless at data that never changes.
//   - Op cannot replace its first argument. For a slice that grows, let T be a pointer to it.
//   - Clone returns a copy that shares nothing that an op changes, and only reads its
//     argument. A copy-on-write Clone that marks the original does not qualify.
//
// The function that [Object.Read] runs has one rule: it does not change the copy, or keep
// a pointer into it. [Object.Verify] helps a test to find an op that breaks the rules. So
// does the build tag atomkit_check, under which a result that differs between copies panics.
//
// # How it works
//
// Readers use the current copy, which nobody changes. Do appends its operation to a log,
// takes the other copy once its readers have left, runs the operations that this copy has
// missed and then its own, and makes it current. If a stalled goroutine holds that copy, Do
// waits a moment and then clones the current one. The idea is that of Correia, Ramalhete and
// Felber, "A Wait-Free Universal Construct for Large Objects".
//
// # Guarantees and costs
//
// Do and Read are linearizable, and wait-free for any number of goroutines, as far as op and
// clone end. Go's allocator, collector and scheduler stand outside that. A Do synchronizes
// before every call that sees its effect.
//
//   - Reads run in parallel, on the plain type itself.
//   - Updates do not run in parallel, and each runs twice and allocates.
//   - Memory is two copies, and one more for each goroutine that is stalled in a call. The
//     update that meets a stall waits for about as long as a clone takes, or for 64 ms or more
//     if another's clone is in progress, and then makes one. So the slowest call grows with
//     the object. Package universal has no such call.
package replica
