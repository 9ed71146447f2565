package shared

import "unsafe" // A Pointer holds an unsafe.Pointer.

// A StoreRelease is a Store that the caller's later loads may overtake. It stays behind
// all that came before it, and ahead of later stores. Each use says why such an overtaking
// does no harm, and the scheduler explores it.

// StoreRelease sets the value.
func (x *Uint32) StoreRelease(v uint32) {
	if Scheduled && controlled() {
		release(x, &x.v, v)
		return
	}
	if plainRelease {
		x.v = v
	} else {
		x.Store(v)
	}
}

// StoreRelease sets the value.
func (x *Uint64) StoreRelease(v uint64) {
	if Scheduled && controlled() {
		release(x, &x.v, v)
		return
	}
	if plainRelease {
		x.v = v
	} else {
		x.Store(v)
	}
}

// StoreRelease sets the value.
func (x *Pointer[T]) StoreRelease(v *T) {
	if Scheduled && controlled() {
		release(x, &x.v, unsafe.Pointer(v))
		return
	}
	if plainRelease {
		x.Init(v)
	} else {
		x.Store(v)
	}
}

// Bump adds 1. One goroutine at a time may call it.
func (c *Counter) Bump() {
	if plainRelease {
		c.v++
	} else {
		c.Add(1)
	}
}
