package slots

import "github.com/atomkit/atomkit/internal/shared"

// A Board is where a call that keeps losing races announces its request. If every call
// starts by finishing the requests that it finds there, a request can lose only to the calls
// that were in progress when it was posted. That makes a lock-free algorithm wait-free: Kogan
// and Petrank, "A Methodology for Creating Fast Wait-Free Data Structures".
//
// The zero value is ready.
type Board[R any] struct {
	posted   shared.Uint32
	requests List[shared.Pointer[R]]
}

// Busy reports whether there may be a request. It is one load.
func (b *Board[R]) Busy() bool { return b.posted.Load() != 0 }

// Help calls finish on each request that was posted before, and perhaps on later ones.
func (b *Board[R]) Help(finish func(*R)) {
	for p := b.requests.First(); p != nil; p = p.Next() {
		if r := p.State.Load(); r != nil {
			finish(r)
		}
	}
}

// Announce posts r for as long as its caller runs finish on it.
func (b *Board[R]) Announce(r *R, finish func(*R)) {
	b.posted.Add(1)
	p := Put(&b.requests, r)
	finish(r)
	p.State.Store(nil)
	b.posted.Add(-1)
}
