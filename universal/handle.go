package universal

import (
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/slots"
)

// A Handle is a slot of an object that one goroutine at a time keeps to itself.
// Its calls are a little faster than the object's, and never wait for a slot.
type Handle[A, R any] struct {
	object *Object[A, R]
	lease  slots.Lease[process[A, R]]
}

// Attach opens a handle, or returns [ErrNoSlot]. It is wait-free. Handles have
// slots of their own, so calls without one go on when all are open.
func (o *Object[A, R]) Attach() (*Handle[A, R], error) {
	slot := o.procs.Attach()
	if slot == nil {
		return nil, ErrNoSlot
	}
	return &Handle[A, R]{o, slots.NewLease(slot, closedHandle)}, nil
}

// Do is [Object.Do].
func (h *Handle[A, R]) Do(op func(*Mem, A) R, arg A) R {
	p := h.idleProcess()
	if checking.Enabled {
		defer checking.Enter(nestedCall, &h.object.core).Leave()
	}
	if result, ok := try(&h.object.core, &p.mem, nil, op, arg, mayWrite); ok {
		return result
	}
	return retry(h.object, p, op, arg)
}

// View is [Object.View].
func (h *Handle[A, R]) View(op func(*Mem, A) R, arg A) R {
	c, m := &h.object.core, &h.idleProcess().mem
	if checking.Enabled {
		defer checking.Enter(nestedRead, c).Leave()
	}
	if result, ok := try(c, m, nil, op, arg, readOnly); ok {
		return result
	}
	return retryView(c, m, op, arg, 1)
}

// Close frees the handle's slot. After it, Close does nothing and the other
// methods panic.
func (h *Handle[A, R]) Close() {
	if h.lease.Open() {
		h.idleProcess()
		h.lease.End()
	}
}

func (h *Handle[A, R]) idleProcess() *process[A, R] {
	p := &h.lease.Slot().State
	if p.mem.access != idle {
		panic(busyHandle)
	}
	return p
}
