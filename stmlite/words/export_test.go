package words

import "unsafe"

// Collide reports whether two variables share a record, and so a stack of watches.
func Collide[T any](p, q *T) bool {
	return hashOf(unsafe.Pointer(p)).record() == hashOf(unsafe.Pointer(q)).record()
}

// Logged returns the number of reads in the log.
func (tx *Tx) Logged() int { return len(tx.reads.entries) }
