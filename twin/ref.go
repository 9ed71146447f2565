package twin

import (
	"unsafe" // A part of an element is found by its offset, as a function for that would be allocated.

	"github.com/atomkit/atomkit/universal"
)

// A Ref is a pointer to an element or into one, inside a wait-free operation. The zero value is nil.
type Ref[T any] struct {
	in      holder[T] // nil if it points to memory of the running operation
	index   int
	offset  uintptr
	private *T
}

// A holder reads and writes the T at an offset in each element of an array.
type holder[T any] interface {
	load(m *universal.Mem, index int, offset uintptr) T
	store(m *universal.Mem, index int, offset uintptr, v T)
}

func (a *array[T]) load(m *universal.Mem, index int, _ uintptr) T { return a.get(m, index) }

func (a *array[T]) store(m *universal.Mem, index int, _ uintptr, v T) { a.set(m, index, v) }

// partOf holds a T in each E of an array. It is one pointer, so an interface takes it with no allocation.
type partOf[E, T any] struct{ *array[E] }

func (p partOf[E, T]) load(m *universal.Mem, index int, offset uintptr) T {
	e := p.get(m, index)
	return *at[T](&e, offset)
}

func (p partOf[E, T]) store(m *universal.Mem, index int, offset uintptr, v T) {
	e := p.get(m, index)
	*at[T](&e, offset) = v
	p.set(m, index, e)
}

// partOfPart holds a T in the E that a Ref points to.
type partOfPart[E, T any] struct{ Ref[E] }

func (p partOfPart[E, T]) load(m *universal.Mem, _ int, offset uintptr) T {
	e := p.Get(m)
	return *at[T](&e, offset)
}

func (p partOfPart[E, T]) store(m *universal.Mem, _ int, offset uintptr, v T) {
	e := p.Get(m)
	*at[T](&e, offset) = v
	p.Set(m, e)
}

func at[T, E any](e *E, offset uintptr) *T { return (*T)(unsafe.Add(unsafe.Pointer(e), offset)) }

// RefOf returns p, which points to memory of the running operation, as a Ref.
func RefOf[T any](p *T) Ref[T] { return Ref[T]{private: p} }

// Ref is &s[i].
func (s Slice[T]) Ref(i int) Ref[T] {
	if _ = s.bounds()[i]; s.array.kind == private {
		return RefOf(&s.array.private[s.off+i])
	}
	return Ref[T]{in: s.array, index: s.off + i}
}

// Part is the address of a field or an element of *r. part takes it, through no other pointer.
func Part[E, T any](r Ref[E], part func(*E) *T) Ref[T] {
	offsetIn := func(probe *E) uintptr { return address(part(probe)) - address(probe) }
	switch in := r.in.(type) {
	case nil:
		return RefOf(part(r.private))
	case *array[E]:
		return Ref[T]{in: partOf[E, T]{in}, index: r.index, offset: offsetIn(in.probe)}
	}
	return Ref[T]{in: partOfPart[E, T]{r}, offset: offsetIn(new(E))}
}

// IsNil is r == nil.
func (r Ref[T]) IsNil() bool { return r.in == nil && r.private == nil }

// Get is *r.
func (r Ref[T]) Get(m *universal.Mem) T {
	if r.in == nil {
		return *r.private
	}
	return r.in.load(m, r.index, r.offset)
}

// Set is *r = v.
func (r Ref[T]) Set(m *universal.Mem, v T) {
	if r.in == nil {
		*r.private = v
	} else {
		r.in.store(m, r.index, r.offset, v)
	}
}
