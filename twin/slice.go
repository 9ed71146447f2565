package twin

import (
	"iter"

	"github.com/atomkit/atomkit/universal"
)

// A Slice is a Go slice inside a wait-free operation. The zero value is nil.
type Slice[T any] struct {
	array         *array[T]
	off, len, cap int
}

// An array is what slices point into: memory of the object, or of the running operation.
type array[T any] struct {
	kind    arrayKind
	fixed   universal.Array[T]
	growing universal.Vector[T]
	private []T
	probe   *T // a zero element, never written, in which [Part] measures offsets
}

type arrayKind uint8

const (
	private arrayKind = iota
	fixed
	growing
)

func (a *array[T]) get(m *universal.Mem, i int) T {
	switch a.kind {
	case fixed:
		return a.fixed.Get(m, i)
	case growing:
		return a.growing.Get(m, i)
	}
	return a.private[i]
}

func (a *array[T]) set(m *universal.Mem, i int, v T) {
	switch a.kind {
	case fixed:
		a.fixed.Set(m, i, v)
	case growing:
		a.growing.Set(m, i, v)
	default:
		a.private[i] = v //atomkit:ignore An array of this kind belongs to the running operation.
	}
}

// SliceOf returns s, which belongs to the running operation, as a Slice. They share their elements.
func SliceOf[T any](s []T) Slice[T] {
	if s == nil {
		return Slice[T]{}
	}
	return Slice[T]{&array[T]{private: s[:cap(s)]}, 0, len(s), cap(s)}
}

// IsNil is s == nil.
func (s Slice[T]) IsNil() bool { return s.array == nil }

// Len is len(s).
func (s Slice[T]) Len() int { return s.len }

// Cap is cap(s).
func (s Slice[T]) Cap() int { return s.cap }

// bounds returns a slice of the same length and capacity that takes no memory. Go checks
// indexes against it, and so a panic is the one that the sequential code has.
func (s Slice[T]) bounds() []struct{} { return nothing[:s.len:s.cap] }

var nothing [1<<31 - 1]struct{}

// Index is int(i), or -1 if an int cannot hold i: cut short, it could be in range.
func Index[I ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr](i I) int {
	if I(int(i)) != i {
		return -1
	}
	return int(i)
}

// At is s[i].
func (s Slice[T]) At(m *universal.Mem, i int) T {
	_ = nothing[:s.len][i]
	if a := s.array; a.kind == fixed { // The commonest case saves a call.
		return a.fixed.Get(m, s.off+i)
	}
	return s.array.get(m, s.off+i)
}

// SetAt is s[i] = v.
func (s Slice[T]) SetAt(m *universal.Mem, i int, v T) {
	_ = nothing[:s.len][i]
	s.array.set(m, s.off+i, v)
}

// From is s[low:].
func (s Slice[T]) From(low int) Slice[T] { return s.part(low, s.bounds()[low:]) }

// Slice is s[low:high].
func (s Slice[T]) Slice(low, high int) Slice[T] { return s.part(low, s.bounds()[low:high]) }

// Slice3 is s[low:high:limit].
func (s Slice[T]) Slice3(low, high, limit int) Slice[T] {
	return s.part(low, s.bounds()[low:high:limit])
}

func (s Slice[T]) part(low int, bounds []struct{}) Slice[T] {
	return Slice[T]{s.array, s.off + low, len(bounds), cap(bounds)}
}

// All is a range over s.
func (s Slice[T]) All(m *universal.Mem) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		if s.len > 0 && s.off == 0 && s.array.kind == growing { // The vector's own loop is faster.
			for i, v := range s.array.growing.All(m) {
				if !yield(i, v) || i == s.len-1 {
					return
				}
			}
		}
		for i := range s.len {
			if !yield(i, s.array.get(m, s.off+i)) {
				return
			}
		}
	}
}

// Values returns the elements, in a new slice.
func (s Slice[T]) Values(m *universal.Mem) []T {
	if s.IsNil() {
		return nil
	}
	values := make([]T, s.len)
	s.CopyTo(m, values)
	return values
}

// Clone is Values, but keeps the capacity and what lies in it.
func (s Slice[T]) Clone(m *universal.Mem) []T { return s.Slice(0, s.cap).Values(m)[:s.len] }

// extend returns s with n more elements, in a new array if it has no room.
func (s Slice[T]) extend(m *universal.Mem, n int) Slice[T] {
	if n += s.len; n <= s.cap {
		return s.Slice(0, n)
	}
	grown := make([]T, n, max(n, 2*s.cap))
	s.CopyTo(m, grown)
	return SliceOf(grown)
}

// Append is append(s, values...).
func (s Slice[T]) Append(m *universal.Mem, values ...T) Slice[T] {
	longer := s.extend(m, len(values))
	longer.From(s.len).CopyFrom(m, values)
	return longer
}

// AppendSlice is append(s, more...).
func (s Slice[T]) AppendSlice(m *universal.Mem, more Slice[T]) Slice[T] {
	longer := s.extend(m, more.len)
	longer.From(s.len).CopyCells(m, more)
	return longer
}

// CopyCells is copy(s, src). They may overlap.
func (s Slice[T]) CopyCells(m *universal.Mem, src Slice[T]) int {
	n := min(s.len, src.len)
	if n > 0 && src.array.kind == private {
		return s.CopyFrom(m, src.array.private[src.off:][:n])
	}
	for i := range order(n, s.off > src.off) {
		s.array.set(m, s.off+i, src.array.get(m, src.off+i))
	}
	return n
}

// CopyFrom is copy(s, src).
func (s Slice[T]) CopyFrom(m *universal.Mem, src []T) int {
	n := min(s.len, len(src))
	if n > 0 && s.array.kind == private {
		return copy(s.array.private[s.off:][:n], src) //atomkit:ignore As in array.set.
	}
	for i := range n {
		s.array.set(m, s.off+i, src[i])
	}
	return n
}

// CopyTo is copy(dst, s).
func (s Slice[T]) CopyTo(m *universal.Mem, dst []T) int {
	n := min(s.len, len(dst))
	for i, v := range s.Slice(0, n).All(m) {
		dst[i] = v
	}
	return n
}

// Clear is clear(s).
func (s Slice[T]) Clear(m *universal.Mem) {
	var zero T
	for i := range s.len {
		s.array.set(m, s.off+i, zero)
	}
}
