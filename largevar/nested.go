package largevar

import (
	"github.com/atomkit/atomkit/internal/callstack"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A store from inside Update's fn breaks that Update's link, each time that fn runs, and a
// call from there may wait for the slot that the Update holds. The fast path does not look for
// that. The stack is searched by a call that finds no free slot, and by a store while there
// is a suspect: an attempt of an Update that keeps failing.

// The number of Updates on the stack that belong to the call itself.
const (
	notUpdate = 0
	isUpdate  = 1
)

// refuseNested panics if the caller is inside an Update's fn on v, a Weak or a Var.
func refuseNested[V any](v *V, own int) {
	if callstack.Inside(v, own, "/largevar.updateWeak[...]", "/largevar.updateVar[...]") {
		panic(nestedCall)
	}
}

// borrow takes a slot of v, but does not wait for one that its own goroutine may hold.
func borrow[V, S any](v *V, procs *slots.Table[S], own int) *slots.Slot[S] {
	if slot := procs.TryBorrow(); slot != nil {
		return slot
	}
	refuseNested(v, own)
	return procs.Borrow()
}

// borrowToStore is borrow for a store that has met a suspect, or has not got the first slot.
func borrowToStore[V, S any](v *V, procs *slots.Table[S], s *suspects, own int) *slots.Slot[S] {
	if s.any() {
		refuseNested(v, own)
	}
	return borrow(v, procs, own)
}

// suspects counts the suspects on one variable.
type suspects struct{ n shared.Uint32 }

func (s *suspects) any() bool { return s.n.Load() != 0 }

// isSuspect is true only after 32, 64, 128 losses and so on, for a suspect slows other stores down.
func isSuspect(losses int) bool { return losses >= 32 && losses&(losses-1) == 0 }

func runSuspect[T any](s *suspects, fn func(*T) bool, value *T) bool {
	s.n.Add(1)
	defer s.n.Add(-1)
	return fn(value)
}
