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

// Take returns the caller's home, or nil if another goroutine is in it. It is
// wait-free.
func (h *Homes[S]) Take() *Slot[S] {
	return h.row.claim(int(shared.Affinity()) & (len(h.row.slots) - 1))
}
