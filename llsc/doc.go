// Package llsc provides load-linked, validate and store-conditional (LL, VL and
// SC) on a word and on a pointer.
//
// LoadLinked returns a value and a link. StoreConditional with that link
// succeeds exactly when nothing has been stored since, not even the same value.
// So unlike compare-and-swap it has no ABA problem, and unlike the hardware's
// LL/SC it never fails spuriously, and any code may run between the two.
//
// A link is a plain value. Any number may be outstanding, and one that is not
// needed is simply dropped. It means something only to the variable it came from.
//
// Every operation is sequentially consistent, and synchronizes as those of
// sync/atomic do. For values larger than a word, see package largevar.
package llsc
