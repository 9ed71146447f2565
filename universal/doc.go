// Package universal turns sequential code into a lock-free or wait-free object.
//
// # Rules for an operation
//
// An operation is a function of the object's memory, m, and one argument.
//
//   - It may run more than once, on another goroutine, and even after Do has
//     returned. So it must depend on m and its argument alone, and have no effect
//     but on m and its result.
//   - Plain data that it reads through a pointer must never change again, even
//     after the pointer was removed from the object. Data that it only carries,
//     as a queue does its items, belongs to whoever receives it.
//   - Other goroutines run it too, so on a wait-free object it must end, never
//     block, and never call [runtime.Goexit].
//   - It must not keep m, or call its own object.
//
// In return it always sees a consistent state, even in an attempt that will
// fail, and takes effect exactly once, at one instant during the call. If it
// panics, its writes are undone and the panic surfaces in the goroutine that
// called Do, never in a helper. An operation synchronizes before every one that
// follows it and sees its writes.
//
// # Use
//
// Declare the object's memory on a [Layout] with [NewCell], [NewArray] and
// [NewPool], make the object with [NewWaitFree] or [NewLockFree], and run
// operations with [Object.Do] and [Object.View]. Values of any type are copied
// shallowly, as by assignment.
//
// # Guarantees and costs
//
// The constructions are those of Anderson and Moir, "Universal Constructions for
// Large Objects". Memory is a tree of blocks. An operation copies the blocks
// that it writes and the paths to them, O(S log n) words for each, and commits
// them all with one compare-and-swap. Blocks are recycled, so a warm object does
// not allocate. Writers never run in parallel; readers do.
//
// No stalled goroutine can block another. On a lock-free object some call always
// finishes; on a wait-free one every call does, within a bounded number of
// attempts. That holds for up to [Config].Procs calls without a handle at once:
// more sleep until a slot is free. The guarantees are the algorithms' own, and
// Go's allocator, collector and scheduler stand outside them.
//
// A value that was overwritten stays reachable until the spare block that holds
// it is used again. Each slot in use keeps at most [Config].CopyBlocks such blocks
// of each element type, and one past result for each slot that has been helped.
package universal
