// Package llsc provides load-linked, validate and store-conditional on a word and on a
// pointer. They are a compare-and-swap that fails if anything was stored meanwhile:
//
//	var w llsc.Word
//	v, link := w.LoadLinked()
//	w.Store(1)
//	w.Store(0) // The old value is back, which would fool a compare-and-swap.
//	fmt.Println(w.StoreConditional(link, v+1))
//
//	v, link = w.LoadLinked()
//	fmt.Println(w.StoreConditional(link, v+1), w.Load())
//	// Output:
//	// false
//	// true 1
//
// LoadLinked returns a value and a link. StoreConditional with that link
// succeeds exactly when nothing has been stored since, not even the same value.
// So unlike compare-and-swap it has no ABA problem, and unlike the hardware's
// instructions it never fails spuriously, and any code may run between the two.
//
// A link is a plain value. Any number may be outstanding, and one that is not
// needed is simply dropped. It means something only to the variable it came from.
//
// Every operation is sequentially consistent, and synchronizes as those of
// sync/atomic do. For values larger than a word, see package largevar.
package llsc
