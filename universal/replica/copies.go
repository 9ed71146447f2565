package replica

import (
	"math"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// This file is a writer's work once its entry is in the log: get a copy, bring it up to date,
// and make it current. An operation linearizes when its own version, or a later one, first
// becomes current.
//
// Why a call ends: with k calls of Do in progress, fewer than k entries between the current
// version and its own can still be published, so the current version changes fewer than k times before it is done.
// Between two changes it waits for a bounded time, and then clones.

type sparePlace[T any] = slots.Place[shared.Pointer[entry[T]]]

const noLimit = math.MaxUint64

// catchUp returns a private copy on which all before e has run, and its place among the spares,
// which is nil for a clone. It returns false if others have made e take effect.
func (o *Object[T]) catchUp(e *entry[T]) (_ *sparePlace[T], _ T, ok bool) {
	var wait waiter
	var none T
	for seq := e.seq.Load(); ; {
		now := o.current.Load().seq.Load()
		if now >= seq {
			return nil, none, false
		}
		if place, spare := o.takeSpare(seq); place != nil {
			o.cloner.charge(wait)
			if value := spare.takeValue(); e.replayBefore(value, spare.seq.Load()) {
				return place, value, true
			}
			place.State.Store(nil)
		} else if o.cloner.waitOrStart(&wait, now) {
			if value, ok := o.cloneFor(e); ok {
				return nil, value, true
			}
		}
	}
}

// takeSpare takes the latest spare before position limit that nobody uses, or returns nil.
func (o *Object[T]) takeSpare(limit uint64) (place *sparePlace[T], spare *entry[T]) {
	var latest uint64
	for p := o.spares.First(); p != nil; p = p.Next() {
		if v := p.State.Load(); v != nil && v.taken.Load() == 0 {
			if seq := v.seq.Load(); latest < seq && seq < limit && !o.pinned(v) {
				place, spare, latest = p, v, seq
			}
		}
	}
	if place == nil || !spare.taken.CompareAndSwap(0, 1) {
		return nil, nil
	}
	return place, spare
}

// cloneFor is catchUp on a new copy. It fails only if the current version has changed.
func (o *Object[T]) cloneFor(e *entry[T]) (value T, ok bool) {
	cloned := false
	defer func() {
		if !ok {
			o.cloner.active.Add(-1)
		}
		if !cloned { // Clone panicked, or e has taken effect and this does nothing.
			e.operation.withdraw()
		}
	}()
	from := uint64(0)
	func() {
		p, now := o.pin()
		defer p.release()
		if from = now.seq.Load(); from < e.seq.Load() {
			value, cloned = o.timedClone(now.value), true
		}
	}()
	return value, cloned && e.replayBefore(value, from)
}

func (o *Object[T]) timedClone(value T) T {
	start := shared.Now()
	value = o.clone(value)
	o.cloner.record(shared.Now() - start)
	return value
}

// publish makes e a version, and the current one unless a later one is. Whichever is not
// current becomes a spare.
func (o *Object[T]) publish(e *entry[T], value T, place *sparePlace[T]) {
	e.value = value
	spare := e
	for now := o.current.Load(); now.seq.Load() < e.seq.Load(); now = o.current.Load() {
		if o.current.CompareAndSwap(now, e) {
			spare = now
			break
		}
	}
	if place != nil {
		place.State.StoreRelease(spare) // Seen late, it only makes another writer wait.
	} else {
		place = slots.Put(&o.spares, spare)
		o.cloner.active.Add(-1)
	}
	if place.Index == 0 && place.Next() == nil {
		spare.prev.StoreRelease(nil) // All that trim does with one spare.
	} else {
		o.trim()
	}
}

// trim drops the spares that are not worth keeping, and cuts the log behind the oldest of the
// rest. It may race with anything: at worst a copy is lost, and has to be cloned again.
func (o *Object[T]) trim() {
	var latest uint64
	for p := o.spares.First(); p != nil; p = p.Next() {
		if v := p.State.Load(); v != nil {
			latest = max(latest, v.seq.Load())
		}
	}
	var oldest *entry[T]
	maxLag, reserve := o.cloner.maxLag(), false
	for p := o.spares.First(); p != nil; p = p.Next() {
		v := p.State.Load()
		if v == nil {
			continue
		}
		seq := v.seq.Load()
		drop := seq+maxLag < latest
		if !drop && seq < latest && v.taken.Load() == 0 && !o.pinned(v) {
			drop, reserve = reserve, true // One idle copy stays, for the next stall.
		}
		if !drop && (oldest == nil || seq < oldest.seq.Load()) {
			oldest = v
		}
		if drop && v.taken.Load() == 0 && v.taken.CompareAndSwap(0, 1) {
			if p.State.Store(nil); !o.pinned(v) { // Otherwise it goes when its readers do.
				v.takeValue()
			}
		}
	}
	if oldest != nil {
		oldest.prev.StoreRelease(nil)
	}
}
