package slots

import "github.com/atomkit/atomkit/internal/shared"

// A Board is where a call that keeps losing races announces its request. If every call
// starts by finishing the requests that it finds there, a request can lose only to the calls
// that were in progress when it was posted. That makes a lock-free algorithm wait-free: Kogan
// and Petrank, "A Methodology for Creating Fast Wait-Free Data Structures".
//
// The zero value is ready.
type Board[R any] struct {
	// posted counts the requests in its low half, and numbers the sheets in its high half. The
	// number changes only while the count is 0.
	posted shared.Uint64
	sheet  shared.Pointer[sheet[R]]
}

// A sheet holds the requests. One that a crowd has made long is thrown away once it is empty.
type sheet[R any] struct {
	number   uint32
	requests List[shared.Pointer[R]]
	long     shared.Uint32
}

const shortSheet = 4

// Busy reports whether there may be a request. It is one load.
func (b *Board[R]) Busy() bool { return uint32(b.posted.Load()) != 0 }

// Help calls finish on each request that was posted before, and perhaps on later ones.
func (b *Board[R]) Help(finish func(*R)) {
	if s := b.sheet.Load(); s != nil {
		for p := s.requests.First(); p != nil; p = p.Next() {
			if r := p.State.Load(); r != nil {
				finish(r)
			}
		}
	}
}

// Announce posts r for as long as its caller runs finish on it.
func (b *Board[R]) Announce(r *R, finish func(*R)) {
	number := uint32(b.posted.Add(1) >> 32)
	s := b.sheet.Load()
	for ; s == nil || s.number != number; s = b.sheet.Load() { // At most twice: the old sheet may be removed first.
		b.sheet.CompareAndSwap(s, &sheet[R]{number: number})
	}
	p := Put(&s.requests, r)
	if p.Index >= shared.Patience(shortSheet) {
		s.long.Store(1)
	}
	finish(r)
	p.State.Store(nil)
	if left := b.posted.Add(-1); uint32(left) == 0 && s.long.Load() != 0 && b.posted.CompareAndSwap(left, left+1<<32) {
		b.sheet.CompareAndSwap(s, nil)
	}
}
