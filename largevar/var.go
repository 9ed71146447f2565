package largevar

import (
	"fmt"
	"math/bits"
	"reflect"
	"runtime"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A Var is a variable whose Load and LoadLinked are wait-free, and always return
// a value that it held during the call (the paper's Figures 2 and 3). Make one
// with [New].
//
// Each slot that has stored holds 16*procs + 6 values of T. They keep about 6*procs
// old values alive, which is 100 by default, until the slot's later stores overwrite them.
// If values point to much memory, as a copy-on-write map does, take a [Weak].
type Var[T any] struct {
	copier   copying.Copier[T]
	procs    slots.Table[process[T]]
	suspects suspects

	// buffers[p] are process p's (BUF), made before it first stores. A buffer's
	// name is p above tagBits bits of its index, the tag.
	buffers [][]buffer[T]
	tagBits uint8

	_       shared.Pad
	current cursor
	_       shared.Pad
}

const (
	maxBufferBytes = min(4<<30, limit.Bytes)
	maxNarrowProcs = 255
)

// New returns a variable that holds initial. Up to procs handles may be open, and
// beside them up to procs other calls may be in progress; more wait their turn.
// A procs of 0 picks 16 or more, or as many as the limit allows.
//
// Memory is quadratic in procs, though only the first slot and those that store take
// their share. New returns an error if all slots together could need more than 4 GiB,
// or 1 GiB in a 32-bit program. Above 255 procs the progress guarantees need [asm.LockFree].
//
// [asm.LockFree]: https://pkg.go.dev/github.com/atomkit/atomkit/asm#LockFree
func New[T any](initial T, procs int) (*Var[T], error) {
	procs, err := procsFor(procs, uint64(reflect.TypeFor[buffer[T]]().Size()))
	if err != nil {
		return nil, err
	}
	n := 2 * procs
	v := &Var[T]{copier: copying.For[T](), buffers: make([][]buffer[T], n), tagBits: uint8(bits.Len(uint(tagsFor(n))))}
	v.procs.Init(procs, func(id int, p *process[T]) { p.id = uint32(id) })
	owner := procs // The first borrower, whose tag 0 counts as stored last.
	v.buffers[owner] = make([]buffer[T], tagsFor(n))
	v.buffers[owner][0].new.V = initial
	v.current.init(uint32(owner)<<v.tagBits, n<<v.tagBits)
	return v, nil
}

// procsFor checks procs, or picks its default.
func procsFor(procs int, bufferBytes uint64) (int, error) {
	if err := limit.Check("largevar: procs", procs, 0, limit.Procs); err != nil {
		return 0, err
	}
	fits := func(procs int) bool {
		return uint64(2*procs)*uint64(tagsFor(2*procs)) <= maxBufferBytes/bufferBytes
	}
	if procs == 0 {
		procs = min(max(16, 2*runtime.GOMAXPROCS(0)), maxNarrowProcs)
		for procs > 1 && !fits(procs) {
			procs--
		}
	}
	if !fits(procs) {
		return 0, fmt.Errorf("largevar: procs is %d, for which buffers of %d bytes could pass the limit of %d bytes",
			procs, bufferBytes, maxBufferBytes)
	}
	return procs, nil
}

// Load returns the value. It is wait-free. Unless a store interferes, it takes no
// slot, and up to 255 procs writes no shared memory.
func (v *Var[T]) Load() (value T) {
	if checking.Enabled {
		checking.Refuse(nestedCall, v)
	}
	v.procs.CheckInit()
	if v.current.wide == nil { // This is weakLoadLinked, without its three calls.
		link := v.current.narrow.LoadLinked()
		v.copier.LoadTo(&value, &v.buffer(link.Value()).new.V)
		if v.current.narrow.Validate(link) {
			return value
		}
	} else if _, ok := v.weakLoadLinked(&value); ok {
		return value
	}
	slot := borrow(v, &v.procs, notUpdate)
	v.loadLinkedSlow(&slot.State, &value)
	slot.Release()
	return value
}

// Store sets the value. It is lock-free.
func (v *Var[T]) Store(value T) {
	if checking.Enabled {
		checking.Refuse(nestedCall, v)
	}
	slot := v.procs.First()
	if slot == nil || v.suspects.any() || !slot.Take() {
		slot = borrowToStore(v, &v.procs, &v.suspects, notUpdate)
	}
	p := &slot.State
	var delay backoff.Backoff
	for ; ; delay.Wait() {
		if link, ok := v.weakLoadLinked(&p.linked); ok && v.storeConditional(p, link, &value) {
			break
		}
	}
	slot.Release()
}

// Update is as [Weak.Update]: it stores what fn makes of a copy of the value,
// unless fn returns false. It is lock-free, and fn may run several times.
func (v *Var[T]) Update(fn func(*T) bool) bool { return updateVar(v, fn) }

// updateVar is not a method, for the sake of refuseNested.
func updateVar[T any](v *Var[T], fn func(*T) bool) bool {
	if checking.Enabled {
		call := checking.Enter(nestedCall, v)
		defer call.Leave()
		fn = checked(call, fn)
	}
	slot := v.procs.First()
	if slot == nil || v.suspects.any() || !slot.Take() {
		slot = borrowToStore(v, &v.procs, &v.suspects, isUpdate)
	}
	defer slot.Release()
	p := &slot.State
	var delay backoff.Backoff
	for losses := 0; ; delay.Wait() {
		link, ok := v.weakLoadLinked(&p.linked)
		if !ok {
			continue
		}
		p.scratch = p.linked
		var store bool
		if isSuspect(losses) {
			store = runSuspect(&v.suspects, fn, &p.scratch)
		} else {
			store = fn(&p.scratch)
		}
		if !store {
			return false
		}
		if v.storeConditional(p, link, &p.scratch) {
			return true
		}
		losses++
	}
}

// Attach opens a handle, or returns [ErrNoSlot]. It is wait-free.
func (v *Var[T]) Attach() (*Handle[T], error) {
	slot := v.procs.Attach()
	if slot == nil {
		return nil, ErrNoSlot
	}
	return &Handle[T]{v: v, lease: slots.NewLease(slot, closedHandle)}, nil
}

// A Handle gives one goroutine at a time LL, VL and SC on a [Var]. All its methods
// are wait-free. None allocates, but for the first store from its slot.
type Handle[T any] struct {
	v      *Var[T]
	lease  slots.Lease[process[T]]
	link   cursorLink
	linked bool
}

// LoadLinked copies the value to dst, and links the handle to it.
func (h *Handle[T]) LoadLinked(dst *T) {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	p := &h.lease.Slot().State
	if h.link, h.linked = h.v.weakLoadLinked(&p.linked); !h.linked {
		h.link, h.linked = h.v.loadLinkedSlow(p, &p.linked)
	}
	*dst = p.linked
}

// Validate reports whether the handle is linked, and nothing has been stored
// since its last LoadLinked.
func (h *Handle[T]) Validate() bool {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	h.lease.Slot()
	return h.v.current.validate(h.link) && h.linked
}

// StoreConditional stores *src if Validate would be true, and reports whether it
// did. Either way the handle is then unlinked.
func (h *Handle[T]) StoreConditional(src *T) bool {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	if h.v.suspects.any() {
		refuseNested(h.v, notUpdate)
	}
	_ = *src // A nil src must panic before a buffer is half written.
	return h.Validate() && h.v.storeConditional(&h.lease.Slot().State, h.link, src)
}

// ID returns a number from 0 to procs-1 that no other open handle has.
func (h *Handle[T]) ID() int { return h.lease.Slot().ID }

// Close frees the handle's slot. After it, Close does nothing and every other
// method panics.
func (h *Handle[T]) Close() { h.lease.End() }

// See "Inlining" in docs/architecture.md.
var _ = New[int]
