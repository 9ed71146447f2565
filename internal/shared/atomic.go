package shared

import (
	"sync/atomic"
	"unsafe" // For Pointer, which keeps it to one type.
)

// The types here are structs and not aliases of sync/atomic's: a method
// reached through an alias is not inlined unless the caller imports
// sync/atomic too. They call its functions, for each of its methods would leave
// a no-op instruction in the caller. Each hook stands under "if Scheduled" because
// dead code costs nothing of the inlining budget, while an empty call does.

// Uint32 is an [atomic.Uint32] whose accesses are scheduler steps.
type Uint32 struct {
	_ NoCopy
	v uint32
}

// Load returns the value.
func (x *Uint32) Load() uint32 {
	if Scheduled {
		Step("load", x)
	}
	return atomic.LoadUint32(&x.v)
}

// Store sets the value.
func (x *Uint32) Store(v uint32) {
	if Scheduled {
		Step("store", x)
	}
	atomic.StoreUint32(&x.v, v)
}

// CompareAndSwap sets the value to new if it is old.
func (x *Uint32) CompareAndSwap(old, new uint32) bool {
	if Scheduled {
		Step("cas", x)
	}
	return atomic.CompareAndSwapUint32(&x.v, old, new)
}

// Add adds delta and returns the sum.
func (x *Uint32) Add(delta int32) uint32 {
	if Scheduled {
		Step("add", x)
	}
	return atomic.AddUint32(&x.v, uint32(delta))
}

// Uint64 is an [atomic.Uint64] whose accesses are scheduler steps.
type Uint64 struct {
	_ [0]atomic.Uint64 // for its alignment, and for go vet
	v uint64
}

// Load returns the value.
func (x *Uint64) Load() uint64 {
	if Scheduled {
		Step("load", x)
	}
	return atomic.LoadUint64(&x.v)
}

// Store sets the value.
func (x *Uint64) Store(v uint64) {
	if Scheduled {
		Step("store", x)
	}
	atomic.StoreUint64(&x.v, v)
}

// CompareAndSwap sets the value to new if it is old.
func (x *Uint64) CompareAndSwap(old, new uint64) bool {
	if Scheduled {
		Step("cas", x)
	}
	return atomic.CompareAndSwapUint64(&x.v, old, new)
}

// Add adds delta and returns the sum.
func (x *Uint64) Add(delta int64) uint64 {
	if Scheduled {
		Step("add", x)
	}
	return atomic.AddUint64(&x.v, uint64(delta))
}

// Or sets the given bits. On amd64, and on arm64 with LSE, it is one instruction that cannot fail.
func (x *Uint64) Or(bits uint64) {
	if Scheduled {
		Step("or", x)
	}
	atomic.OrUint64(&x.v, bits)
}

// Init sets the value of a Uint64 that is not shared yet, without a fence.
func (x *Uint64) Init(v uint64) { x.v = v }

// Pointer is an [atomic.Pointer] whose accesses are scheduler steps.
type Pointer[T any] struct {
	_ [0]*T // Forbids conversion to a Pointer of another type.
	_ NoCopy
	v unsafe.Pointer
}

// Load returns the value.
func (x *Pointer[T]) Load() *T {
	if Scheduled {
		Step("load", x)
	}
	return (*T)(atomic.LoadPointer(&x.v))
}

// Store sets the value.
func (x *Pointer[T]) Store(v *T) {
	if Scheduled {
		Step("store", x)
	}
	atomic.StorePointer(&x.v, unsafe.Pointer(v))
}

// CompareAndSwap sets the value to new if it is old.
func (x *Pointer[T]) CompareAndSwap(old, new *T) bool {
	if Scheduled {
		Step("cas", x)
	}
	return atomic.CompareAndSwapPointer(&x.v, unsafe.Pointer(old), unsafe.Pointer(new))
}

// Init sets the value of a Pointer that is not shared yet, without a fence.
func (x *Pointer[T]) Init(v *T) { x.v = unsafe.Pointer(v) }

// Swap sets the value and returns the previous one.
func (x *Pointer[T]) Swap(v *T) *T {
	if Scheduled {
		Step("swap", x)
	}
	return (*T)(atomic.SwapPointer(&x.v, unsafe.Pointer(v)))
}

// Counter is a statistic. No algorithm may branch on one, so its accesses are
// not steps and do not multiply the schedules to explore.
type Counter struct {
	_ [0]atomic.Uint64
	v uint64
}

// Load returns the count.
func (c *Counter) Load() uint64 { return atomic.LoadUint64(&c.v) }

// Add adds n.
func (c *Counter) Add(n uint64) { atomic.AddUint64(&c.v, n) }

// Raise makes the count at least n. One goroutine at a time may call it.
func (c *Counter) Raise(n uint64) {
	if n > atomic.LoadUint64(&c.v) {
		atomic.StoreUint64(&c.v, n)
	}
}
