package words

import (
	"fmt"
	"unsafe" // The user's variables have many types, and are accessed as package shared's.

	"github.com/atomkit/atomkit/internal/shared"
)

// An address is that of a user's variable. Every one is put in a log on the heap, so the
// compiler keeps the variable off the stack, where it could move, and the log keeps it alive.
type address = unsafe.Pointer

// A kind is what an address points to.
type kind uint8

const (
	fourBytes kind = iota
	eightBytes
	aPointer
)

const pointerSize = unsafe.Sizeof(uintptr(0)) // No Word is smaller.

// A value is a Word's bits, or a pointer, which the collector must see as one.
type value struct {
	bits    uint64
	pointer unsafe.Pointer
}

func (k kind) size() uintptr { //nolint:unparam // It varies on 32-bit platforms.
	if pointerSize == 8 || k == eightBytes {
		return 8
	}
	return pointerSize
}

// fits reports whether a variable of kind k can be at p.
func (k kind) fits(p address) bool { return p != nil && uintptr(p)&(k.size()-1) == 0 }

func (k kind) misfit(p address) string {
	if p == nil {
		return "words: the address is nil"
	}
	return fmt.Sprintf("words: the address %p is not aligned to %d bytes", p, k.size())
}

func (k kind) load(p address) value {
	switch {
	case k == aPointer:
		return value{pointer: unsafe.Pointer((*shared.Pointer[struct{}])(p).Load())}
	case pointerSize == 4 && k == fourBytes:
		return value{bits: uint64((*shared.Uint32)(p).Load())}
	default:
		return value{bits: (*shared.Uint64)(p).Load()}
	}
}

// store needs no fence, for a CAS on p's record follows, and nobody trusts p until then. A pointer is
// stored as one, with the collector's write barrier.
func (k kind) store(p address, v value) {
	switch {
	case k == aPointer:
		(*shared.Pointer[struct{}])(p).StoreRelease((*struct{})(v.pointer))
	case pointerSize == 4 && k == fourBytes:
		(*shared.Uint32)(p).StoreRelease(uint32(v.bits))
	default:
		(*shared.Uint64)(p).StoreRelease(v.bits)
	}
}

// A hash of an address picks, by its low bits, a record, a bucket of a log, and a stack of watches.
type hash uint32

// hashOf gives neighbours in a page neighbouring hashes, so that they do not collide, and a sweep
// over an array is a sweep over the table. Pages are scattered.
func hashOf(p address) hash {
	at := uint64(uintptr(p))
	return hash(at/uint64(pointerSize) + at>>12*shared.Golden>>32)
}
