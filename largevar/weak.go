package largevar

import (
	"cmp"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/packed"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/internal/weakll"
)

// A Weak is a variable whose LoadLinked may fail, and does so only when the
// StoreConditional after it would fail too (the paper's Figure 1). Make one with
// [NewWeak].
//
// Each slot in use holds three values of T, and keeps what they point to alive
// until it is used again. There are as many such slots as Stores and Updates have
// overlapped, and as handles have been open at once.
type Weak[T any] struct {
	copier   copying.Copier[T]
	procs    slots.Table[weakProc[T]]
	suspects suspects
	value    weakll.Var[weakBuffer[T]]
}

type weakBuffer[T any] struct {
	copying.Box[T]
	_ shared.Pad // A small spare must not share a line with the current buffer.
}

type weakProc[T any] struct {
	writer  weakll.Writer[weakBuffer[T]]
	scratch T // where a copy waits for its validation, and where Update's fn works
}

// NewWeak returns a variable that holds initial. Up to procs handles may be open,
// and beside them up to procs calls of Store and Update may be in progress; more
// wait their turn. Procs is at most 65536, and 0 picks 64 or more.
func NewWeak[T any](initial T, procs int) (*Weak[T], error) {
	if err := limit.Check("largevar: procs", procs, 0, limit.Procs); err != nil {
		return nil, err
	}
	procs = cmp.Or(procs, slots.DefaultProcs())
	v := &Weak[T]{copier: copying.For[T]()}
	v.procs.Init(procs, func(id int, p *weakProc[T]) {
		p.writer = v.value.Join(id, func() *weakBuffer[T] { return new(weakBuffer[T]) })
	})
	first := new(weakBuffer[T])
	first.V = initial
	v.value.Init(v.procs.Len(), procs, first) // The first borrower will recycle it.
	return v, nil
}

// Load returns the value. It is lock-free, takes no slot, and writes no shared
// memory.
func (v *Weak[T]) Load() (value T) {
	if checking.Enabled {
		checking.Refuse(nestedCall, v)
	}
	v.procs.CheckInit()
	var delay backoff.Backoff
	for ; ; delay.Wait() {
		// This is loadLinked, which the compiler will not inline.
		buffer, link := v.value.Link()
		v.copier.LoadTo(&value, &buffer.V)
		if v.value.X.Validate(link) {
			return value
		}
	}
}

// Store sets the value. It is lock-free.
func (v *Weak[T]) Store(value T) {
	if checking.Enabled {
		checking.Refuse(nestedCall, v)
	}
	slot := v.procs.First()
	if slot == nil || v.suspects.any() || !slot.Take() {
		slot = borrowToStore(v, &v.procs, &v.suspects, notUpdate)
	}
	writer := &slot.State.writer
	v.copier.StoreFrom(&writer.Spare().V, &value)
	for delay := (backoff.Backoff{}); ; delay.Wait() {
		if _, ok := v.value.Publish(writer, v.value.X.LoadLinked()); ok {
			break
		}
	}
	slot.Release()
}

// Update is the atomic equivalent of
//
//	value := v.Load()
//	if !fn(&value) {
//		return false
//	}
//	v.Store(value)
//	return true
//
// It is lock-free. The function fn may run several times, each on a value that v
// really held. It must not keep its argument or change what the value points to.
// If it panics or calls [runtime.Goexit], nothing is stored.
//
// Nor may fn call v: a store from there makes fn run again. Where that would go on for
// ever, or the inner call would wait for a slot, the inner call panics. To find that out,
// stores search their stacks while an Update that has lost 32 times runs fn; one that is inside
// another variable's Update then allocates, and takes a lock of the runtime.
//
// Under the build tag atomkit_check, for tests, fn first runs an extra time, and a call of v from
// it panics at once.
func (v *Weak[T]) Update(fn func(*T) bool) bool { return updateWeak(v, fn) }

// updateWeak is not a method, for the sake of refuseNested.
func updateWeak[T any](v *Weak[T], fn func(*T) bool) bool {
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
		link, ok := v.loadLinked(&p.scratch)
		if !ok {
			continue
		}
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

// loadLinked leaves dst torn when it fails.
func (v *Weak[T]) loadLinked(dst *T) (packed.Link, bool) {
	buffer, link := v.value.Link()
	v.copier.LoadTo(dst, &buffer.V)
	return link, v.value.X.Validate(link) // The linearization point.
}

func (v *Weak[T]) storeConditional(p *weakProc[T], link packed.Link, src *T) bool {
	v.copier.StoreFrom(&p.writer.Spare().V, src)
	_, ok := v.value.Publish(&p.writer, link)
	return ok
}

// Attach opens a handle, or returns [ErrNoSlot]. It is wait-free.
func (v *Weak[T]) Attach() (*WeakHandle[T], error) {
	slot := v.procs.Attach()
	if slot == nil {
		return nil, ErrNoSlot
	}
	return &WeakHandle[T]{v: v, lease: slots.NewLease(slot, closedHandle), link: packed.NoLink}, nil
}

// A WeakHandle gives one goroutine at a time LL, VL and SC on a [Weak]. All its
// methods are wait-free, and none allocates.
type WeakHandle[T any] struct {
	v     *Weak[T]
	lease slots.Lease[weakProc[T]]
	link  packed.Link
}

// LoadLinked copies the value to dst, links the handle to it, and returns -1 and
// true. If a store interferes, it leaves dst as it was and the handle unlinked,
// and returns false and a witness: the [WeakHandle.ID] of a handle that stored
// during the call, or a number from procs up for a Store or an Update.
func (h *WeakHandle[T]) LoadLinked(dst *T) (witness int, ok bool) {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	p := &h.lease.Slot().State
	if h.link, ok = h.v.loadLinked(&p.scratch); !ok {
		return h.v.value.Witness(), false
	}
	*dst = p.scratch
	return -1, true
}

// Validate reports whether the handle is linked, and nothing has been stored
// since its last LoadLinked.
func (h *WeakHandle[T]) Validate() bool {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	h.lease.Slot()
	return h.v.value.X.Validate(h.link)
}

// StoreConditional stores *src if Validate would be true, and reports whether it
// did. Either way the handle is then unlinked.
func (h *WeakHandle[T]) StoreConditional(src *T) bool {
	if checking.Enabled {
		checking.Refuse(nestedCall, h.v)
	}
	if h.v.suspects.any() {
		refuseNested(h.v, notUpdate)
	}
	return h.v.storeConditional(&h.lease.Slot().State, h.link, src)
}

// ID returns a number from 0 to procs-1 that no other open handle has.
func (h *WeakHandle[T]) ID() int { return h.lease.Slot().ID }

// Close frees the handle's slot. After it, Close does nothing and every other
// method panics.
func (h *WeakHandle[T]) Close() { h.lease.End() }

// See "Inlining" in docs/architecture.md.
var _ = NewWeak[int]
