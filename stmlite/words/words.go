package words

import "unsafe" // A variable is known by its address and its size, and a value by its bits.

// A Word is a number that the CPU loads and stores in one piece. On a 32-bit platform, one of
// 64 bits must be aligned to 8 bytes, as for package sync/atomic.
type Word interface {
	~int | ~uint | ~int64 | ~uint64 | ~uintptr | ~float64
}

// Load returns *p as the transaction sees it. It panics if p is nil or misaligned.
func Load[T Word](tx *Tx, p *T) T {
	if unsafe.Sizeof(*p) == 4 { // Only integers are so small.
		return T(uint32(tx.load(unsafe.Pointer(p), fourBytes).bits))
	}
	bits := tx.load(unsafe.Pointer(p), eightBytes).bits
	return *(*T)(unsafe.Pointer(&bits))
}

// Store sets *p to v when the transaction commits. It panics if p is nil or misaligned.
func Store[T Word](tx *Tx, p *T, v T) {
	if unsafe.Sizeof(v) == 4 {
		tx.store(unsafe.Pointer(p), fourBytes, value{bits: uint64(v)})
	} else {
		tx.store(unsafe.Pointer(p), eightBytes, value{bits: *(*uint64)(unsafe.Pointer(&v))})
	}
}

// LoadPointer is [Load] for a pointer.
func LoadPointer[T any](tx *Tx, p **T) *T {
	return (*T)(tx.load(unsafe.Pointer(p), aPointer).pointer)
}

// StorePointer is [Store] for a pointer.
func StorePointer[T any](tx *Tx, p **T, v *T) {
	tx.store(unsafe.Pointer(p), aPointer, value{pointer: unsafe.Pointer(v)})
}
