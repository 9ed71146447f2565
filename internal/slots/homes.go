package slots

import (
	"math/bits"
	"runtime"

	"github.com/atomkit/atomkit/internal/shared"
)

// Homes holds slots for calls that need scratch memory and no process number. A
// goroutine keeps coming back to the same one, so unlike a scan of a Table it
// reads no line that others write. Call Init first.
//
// A goroutine's affinity picks a door, which points to a slot. Doors share a slot until a
// goroutine finds it held and moves its door to another. So goroutines that take turns need one
// slot between them, and k calls at once make about 2k. Hold a home while writing to
// it, even atomically: nothing else shows that its goroutines should part.
type Homes[S any] struct {
	doors  []shared.Pointer[Slot[S]] // a power of two, and the most slots that are made
	newest shared.Pointer[Slot[S]]   // the head of the list of all slots
	setup  func(id int, state *S)
}

// Init prepares the homes. A slot's first holder calls setup on it.
func (h *Homes[S]) Init(setup func(id int, state *S)) {
	h.doors = make([]shared.Pointer[Slot[S]], max(64, 8<<bits.Len(uint(runtime.GOMAXPROCS(0)-1))))
	h.setup = setup
}

// Home returns the home for a [shared.Affinity] without taking it, or nil if it has none
// yet. Unlike Take it inlines. Give both the same affinity: in a deeper frame it may differ.
func (h *Homes[S]) Home(affinity uint32) *Slot[S] {
	doors := h.doors
	if i := int(affinity) & (len(doors) - 1); uint(i) < uint(len(doors)) { // Only before Init are there none.
		return doors[i].Load()
	}
	return nil
}

// Take takes that home or another, or returns nil if other goroutines are in all
// that it tries. It is wait-free.
func (h *Homes[S]) Take(affinity uint32) *Slot[S] {
	const tries = 4
	var held *Slot[S]
	for i := range uint32(min(tries, len(h.doors))) {
		door := (affinity + i) & uint32(len(h.doors)-1)
		if s := h.doors[door].Load(); s != nil {
			if s.Take() {
				return s
			}
			// The last door to come stays, and its goroutine goes next door for this call. The
			// holder may have the same affinity, and would follow the door wherever it moved.
			if held = s; s.door.Load() == door {
				continue
			}
		}
		if s := h.find(held); s != nil {
			s.door.Store(door)
			h.doors[door].Store(s)
			return s
		}
	}
	return nil
}

// find takes a slot other than held, or returns nil if it loses a race or there is no room.
// A slot that is free may be the home of a goroutine between two calls. So find picks at
// random, and makes a slot unless most are free; then busy goroutines soon have one each.
func (h *Homes[S]) find(held *Slot[S]) *Slot[S] {
	newest := h.newest.Load()
	var pick *Slot[S]
	made, free := 0, 0
	for s := newest; s != nil; s = s.older {
		if made++; s != held && s.held.Load() == 0 {
			if free++; shared.Jitter(uint32(free)) == 0 {
				pick = s
			}
		}
	}
	if 2*free > made || made == len(h.doors) {
		if pick == nil || !pick.Take() {
			return nil
		}
		return pick
	}
	s := &Slot[S]{ID: made, older: newest}
	s.held.Store(1)
	if !h.newest.CompareAndSwap(newest, s) {
		return nil
	}
	h.setup(s.ID, &s.State)
	return s
}

// Each calls fn on the state of every home, as [Table.Peek] gives it.
func (h *Homes[S]) Each(fn func(*S)) {
	for s := h.newest.Load(); s != nil; s = s.older {
		fn(&s.State)
	}
}
