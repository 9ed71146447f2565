package slots

import "github.com/atomkit/atomkit/internal/shared"

// A Lease is a handle's hold on a slot. A copy would outlive End, and share the
// slot with its next holder.
type Lease[S any] struct {
	_      shared.NoCopy
	slot   *Slot[S]
	closed string
}

// NewLease returns a lease on a slot from Attach. After End, it panics with closed.
func NewLease[S any](slot *Slot[S], closed string) Lease[S] {
	return Lease[S]{slot: slot, closed: closed}
}

// Slot returns the slot.
func (l *Lease[S]) Slot() *Slot[S] {
	if l.slot == nil {
		panic(l.closed)
	}
	return l.slot
}

// Open reports whether End has not been called.
func (l *Lease[S]) Open() bool { return l.slot != nil }

// End releases the slot, the first time that it is called.
func (l *Lease[S]) End() {
	if l.Open() {
		l.slot.Release()
		l.slot = nil
	}
}
