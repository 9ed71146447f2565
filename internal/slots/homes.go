package slots

import (
	"math/bits"
	"runtime"

	"github.com/atomkit/atomkit/internal/shared"
)

// Homes holds slots for calls that need scratch memory and no process number. A
// goroutine keeps coming back to the same one, so unlike a scan of a Table it
// reads no line that others write. Call Init first.
type Homes[S any] struct {
	row row[S] // a power of two
}

// Init prepares the homes. A slot's first holder calls setup on it.
func (h *Homes[S]) Init(setup func(id int, state *S)) {
	n := max(64, 8<<bits.Len(uint(runtime.GOMAXPROCS(0)-1)))
	h.row = row[S]{slots: make([]shared.Pointer[Slot[S]], n), setup: setup}
}

// Home returns the home for a [shared.Affinity] without taking it, or nil if it is not
// made yet. Unlike Take it inlines. Give both the same affinity: in a deeper frame it may differ.
func (h *Homes[S]) Home(affinity uint32) *Slot[S] {
	slots := h.row.slots
	if i := int(affinity) & (len(slots) - 1); uint(i) < uint(len(slots)) { // Only before Init are there none.
		return slots[i].Load()
	}
	return nil
}

// Take takes that home or one next door, or returns nil if other goroutines are in
// all of those. It is wait-free.
func (h *Homes[S]) Take(affinity uint32) *Slot[S] {
	const doors = 4
	for i := range min(doors, len(h.row.slots)) {
		if s := h.row.claim((int(affinity) + i) & (len(h.row.slots) - 1)); s != nil {
			return s
		}
	}
	return nil
}

// Each calls fn on the state of every home, as [Table.Peek] gives it.
func (h *Homes[S]) Each(fn func(*S)) {
	for i := range h.row.slots {
		if s := h.row.slots[i].Load(); s != nil {
			fn(&s.State)
		}
	}
}
