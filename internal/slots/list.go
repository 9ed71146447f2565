package slots

import "github.com/atomkit/atomkit/internal/shared"

// A List has a place for each of any number of goroutines. It grows to the most that
// have held places at once. The zero value is empty.
type List[S any] struct{ first shared.Pointer[Place[S]] }

// A Place is an element of a List. Its state says whether it is held.
type Place[S any] struct {
	next  shared.Pointer[Place[S]]
	Index int
	State S
}

// First returns the first place, or nil.
func (l *List[S]) First() *Place[S] { return l.first.Load() }

// Next returns the place after p, or nil.
func (p *Place[S]) Next() *Place[S] { return p.next.Load() }

// Extend returns the place after p, and makes it if there is none.
func (p *Place[S]) Extend() *Place[S] { return extend(&p.next, p.Index+1) }

func extend[S any](link *shared.Pointer[Place[S]], index int) *Place[S] {
	if p := link.Load(); p != nil {
		return p
	}
	link.CompareAndSwap(nil, &Place[S]{Index: index})
	return link.Load()
}

// Claim returns the first place that take succeeds on. Take may fail only if another
// goroutine holds the place. Then of k goroutines at most k-i are ever at place i or
// beyond, so Claim is wait-free.
func (l *List[S]) Claim(take func(*S) bool) *Place[S] {
	p := extend(&l.first, 0)
	for !take(&p.State) {
		p = p.Extend()
	}
	return p
}

// Put stores v in the first place of l that holds nil.
//
//go:noinline
func Put[T any](l *List[shared.Pointer[T]], v *T) *Place[shared.Pointer[T]] {
	return l.Claim(func(p *shared.Pointer[T]) bool { return p.Load() == nil && p.CompareAndSwap(nil, v) })
}
