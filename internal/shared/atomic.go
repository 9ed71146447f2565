package shared

import (
	"sync/atomic"
	"unsafe" // For Pointer.Init.
)

// The types here are structs and not aliases of sync/atomic's: a method
// reached through an alias is not inlined unless the caller imports
// sync/atomic too. Each hook stands under "if Scheduled" because dead code
// costs nothing of the inlining budget, while an empty call does.

// Uint32 is an [atomic.Uint32] whose accesses are scheduler steps.
type Uint32 struct{ v atomic.Uint32 }

// Load returns the value.
func (x *Uint32) Load() uint32 {
	if Scheduled {
		Step("load", x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Uint32) Store(v uint32) {
	if Scheduled {
		Step("store", x)
	}
	x.v.Store(v)
}

// CompareAndSwap sets the value to new if it is old.
func (x *Uint32) CompareAndSwap(old, new uint32) bool {
	if Scheduled {
		Step("cas", x)
	}
	return x.v.CompareAndSwap(old, new)
}

// Add adds delta and returns the sum.
func (x *Uint32) Add(delta int32) uint32 {
	if Scheduled {
		Step("add", x)
	}
	return x.v.Add(uint32(delta))
}

// Uint64 is an [atomic.Uint64] whose accesses are scheduler steps.
type Uint64 struct{ v atomic.Uint64 }

// Load returns the value.
func (x *Uint64) Load() uint64 {
	if Scheduled {
		Step("load", x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Uint64) Store(v uint64) {
	if Scheduled {
		Step("store", x)
	}
	x.v.Store(v)
}

// CompareAndSwap sets the value to new if it is old.
func (x *Uint64) CompareAndSwap(old, new uint64) bool {
	if Scheduled {
		Step("cas", x)
	}
	return x.v.CompareAndSwap(old, new)
}

// Add adds delta and returns the sum.
func (x *Uint64) Add(delta int64) uint64 {
	if Scheduled {
		Step("add", x)
	}
	return x.v.Add(uint64(delta))
}

// Pointer is an [atomic.Pointer] whose accesses are scheduler steps.
type Pointer[T any] struct{ v atomic.Pointer[T] }

// Load returns the value.
func (x *Pointer[T]) Load() *T {
	if Scheduled {
		Step("load", x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Pointer[T]) Store(v *T) {
	if Scheduled {
		Step("store", x)
	}
	x.v.Store(v)
}

// CompareAndSwap sets the value to new if it is old.
func (x *Pointer[T]) CompareAndSwap(old, new *T) bool {
	if Scheduled {
		Step("cas", x)
	}
	return x.v.CompareAndSwap(old, new)
}

// Init sets the value of a Pointer that is not shared yet, without a fence.
func (x *Pointer[T]) Init(v *T) { *(**T)(unsafe.Pointer(&x.v)) = v }

// Swap sets the value and returns the previous one.
func (x *Pointer[T]) Swap(v *T) *T {
	if Scheduled {
		Step("swap", x)
	}
	return x.v.Swap(v)
}

// Counter is a statistic. No algorithm may branch on one, so its accesses are
// not steps and do not multiply the schedules to explore.
type Counter struct{ v atomic.Uint64 }

// Load returns the count.
func (c *Counter) Load() uint64 { return c.v.Load() }

// Add adds n.
func (c *Counter) Add(n uint64) { c.v.Add(n) }

// Raise makes the count at least n. One goroutine at a time may call it.
func (c *Counter) Raise(n uint64) {
	if n > c.v.Load() {
		c.v.Store(n)
	}
}
