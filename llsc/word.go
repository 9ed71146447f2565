package llsc

import "github.com/atomkit/atomkit/asm"

// A Word is a uint64 with LL, VL and SC. The zero value holds 0. A Word must not
// be copied after first use.
//
// Its progress guarantees hold where [asm.LockFree] is true. It never allocates.
type Word struct {
	// The value, and a tag that counts stores. At 64 bits the tag takes
	// centuries to wrap. Each method linearizes at its last access to the pair.
	pair asm.Uint64Pair
}

// A Link records one [Word.LoadLinked].
type Link struct{ value, tag uint64 }

// LoadLinked returns the value and a link to it. It is wait-free.
func (w *Word) LoadLinked() (uint64, Link) {
	value, tag := w.pair.Load()
	return value, Link{value, tag}
}

// Validate reports whether nothing has been stored since l was loaded. It is
// wait-free.
func (w *Word) Validate(l Link) bool {
	_, now := w.LoadLinked()
	return now == l
}

// StoreConditional stores v if nothing has been stored since l was loaded, and
// reports whether it did. It is wait-free.
func (w *Word) StoreConditional(l Link, v uint64) bool {
	return w.pair.CompareAndSwap(l.value, l.tag, v, l.tag+1)
}

// Load returns the value. It is wait-free.
func (w *Word) Load() uint64 {
	value, _ := w.pair.Load()
	return value
}

// Store stores v, which breaks every link. It is lock-free.
func (w *Word) Store(v uint64) {
	for {
		if _, l := w.LoadLinked(); w.StoreConditional(l, v) {
			return
		}
	}
}
