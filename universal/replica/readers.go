package replica

import (
	"math/bits"
	"runtime"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A pin is a hazard pointer. A reader stores a version in it and then checks that the version
// is still current. A writer looks at the pins after the version has been replaced. So either
// the reader sees that it is too late, or the writer sees the pin.
type pin[T any] struct {
	version shared.Pointer[entry[T]] // nil while the pin is free
	// stale is set by a reader that keeps coming too late, to what version holds. The reader
	// or any writer may then swap that for the current version.
	stale shared.Pointer[entry[T]]
	_     shared.Pad
}

// release may be seen late, which only makes a writer wait.
func (p *pin[T]) release() { p.version.StoreRelease(nil) }

type readers[T any] struct {
	pins slots.List[pin[T]]
	// recent has, by [shared.Affinity], the pin that a goroutine used last. Its length is a
	// power of two, and generous: goroutines that share an element share a pin.
	recent []shared.Pointer[slots.Place[pin[T]]]
	spread int // how many pins to make so that running goroutines need not share one
}

func (r *readers[T]) init() {
	procs := runtime.GOMAXPROCS(0)
	r.recent = make([]shared.Pointer[slots.Place[pin[T]]], max(128, 16<<bits.Len(uint(procs-1))))
	r.spread = procs + procs/2
}

// pin returns a version that was current during the call, and the pin that keeps writers from
// it. That is where a Read linearizes.
func (o *Object[T]) pin() (*pin[T], *entry[T]) {
	version := o.mustCurrent()
	recent := &o.readers.recent[int(shared.Affinity())&(len(o.readers.recent)-1)]
	place := recent.Load()
	if place == nil || !place.State.version.CompareAndSwap(nil, version) {
		place = o.readers.claimAfter(place, version)
		recent.Store(place)
	}
	p := &place.State
	if now := o.current.Load(); now != version {
		version = o.pinSlow(p, now)
	}
	return p, version
}

// claimAfter takes a pin for a goroutine that found its own in use. It tries the next one,
// since the first free one is likely that of a goroutine between two reads.
func (r *readers[T]) claimAfter(busy *slots.Place[pin[T]], version *entry[T]) *slots.Place[pin[T]] {
	take := func(p *pin[T]) bool { return p.version.Load() == nil && p.version.CompareAndSwap(nil, version) }
	if busy != nil && busy.Index+1 < r.spread {
		if next := busy.Extend(); take(&next.State) {
			return next
		}
	}
	return r.pins.Claim(take)
}

// pinSlow tries once more, and then lets writers hand it a version.
func (o *Object[T]) pinSlow(p *pin[T], version *entry[T]) *entry[T] {
	p.version.Store(version)
	if o.current.Load() == version {
		return version
	}
	// This version was current while the caller held p, and never will be again. So no later
	// read uses it in p, and a writer's late swap cannot replace a version that is being read.
	p.stale.Store(version)
	p.version.CompareAndSwap(version, o.current.Load())
	p.stale.Store(nil)
	return p.version.Load()
}

// pinned reports whether a reader may be using a version that is not current. If not, none will.
func (o *Object[T]) pinned(version *entry[T]) bool {
	for place := o.readers.pins.First(); place != nil; place = place.Next() {
		p := &place.State
		// This reader may have loaded version, and be about to pin it with no check.
		if stale := p.stale.Load(); stale != nil {
			p.version.CompareAndSwap(stale, o.current.Load())
		}
		if p.version.Load() == version {
			return true
		}
	}
	return false
}
