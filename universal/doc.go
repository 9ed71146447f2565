// Package universal turns sequential code into a lock-free or wait-free object. Declare the
// object's memory, and write each operation as a plain function of it:
//
//	type Transfer struct {
//		From, To string
//		Sum      int
//	}
//
//	var l universal.Layout
//	balances := universal.NewMap[string, int](&l)
//	balance := func(m *universal.Mem, name string) int { // Plain sequential code.
//		sum, _ := balances.Get(m, name)
//		return sum
//	}
//	move := func(m *universal.Mem, t Transfer) error {
//		if t.From != "mint" && balance(m, t.From) < t.Sum {
//			return fmt.Errorf("%s has too little", t.From) // Before any write: an error undoes nothing.
//		}
//		balances.Set(m, t.From, balance(m, t.From)-t.Sum)
//		balances.Set(m, t.To, balance(m, t.To)+t.Sum)
//		return nil
//	}
//	bank, err := universal.New(&l)
//	if err != nil {
//		log.Fatal(err)
//	}
//	fmt.Println(universal.Do(bank, move, Transfer{"mint", "shop", 10})) // From any goroutine.
//	fmt.Println(universal.Do(bank, move, Transfer{"shop", "farm", 11}))
//	fmt.Println(universal.View(bank, balance, "shop"))
//	// Output:
//	// <nil>
//	// shop has too little
//	// 10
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
//   - An attempt that has lost to another commit is left by a panic, from any
//     method that takes m. Deferred functions run then, and recover sees it; an
//     attempt that recovers is discarded all the same.
//   - It must not keep m, or call its own object. A nested Do is a separate
//     commit, made again by each attempt. Where that would go on for ever, or wait
//     for a slot, the nested call panics, if it is within 256 stack frames
//     of the operation. A nested View or Read sees the last commit.
//
// In return it always sees a consistent state, even in an attempt that will
// fail, and takes effect exactly once, at one instant during the call. If it
// panics, its writes are undone and the panic surfaces in the goroutine that
// called Do, never in a helper; a crash shows where it began. An error is a result
// like any other and undoes nothing, so check first and then write. An operation
// synchronizes before every one that follows it and sees its writes.
//
// Under the build tag atomkit_check, for tests, an operation first runs an extra time. A result
// that differs panics, and so does any nested Do, View or Read.
//
// Calls take effect in no particular order of their arguments. A time that is read
// before Do may be earlier than one that the object has already seen.
//
// # Use
//
// Declare the object's memory on a [Layout]: [NewCell] for a field, and [NewVector],
// [NewMap] and [NewGrowingPool] for what grows. [NewArray] and [NewPool] have a fixed
// size, and are allocated with the object. Make the object with [New], and run
// operations with [Do] and [View]. [Object.Read] runs any code on the state of one
// instant. Values of any type are copied shallowly, as by assignment.
//
// # Guarantees and costs
//
// The constructions are those of Anderson and Moir, "Universal Constructions for
// Large Objects". Memory is a tree of blocks. An operation copies the blocks
// that it writes and the paths to them, O(S log n) words for each, and commits
// them all with one compare-and-swap. Writers never run in parallel; readers do.
//
// No stalled goroutine can block another. On a lock-free object some Do always
// finishes; on a wait-free one every Do does, within a bounded number of
// attempts. That holds for up to [Config].Procs calls of Do without a handle at once:
// more sleep until a slot is free. View and Read are always wait-free. The guarantees
// are the algorithms' own, and Go's allocator, collector and scheduler stand outside them.
//
// Blocks are recycled, so a warm object allocates only for the blocks that a Vector, Map or
// growing Pool gains, to box an announced call of the function Do, and while a Read or a
// View that has lost 5 times pins a version. Go itself allocates each copy of a value of 128 KiB or more: store a
// pointer to such a value.
//
// A value that was overwritten in a Cell, an Array or a fixed Pool stays reachable until
// the spare block that holds it is used again. Each slot in use keeps at most
// [Config].CopyBlocks such blocks of each element type, and one past result for each slot
// that has been helped. Until it has written for a while, it may also keep a small part of a
// version that was pinned, and a table of up to 256 KB for each element type. Growing memory keeps a removed value only in pinned versions.
package universal
