package twin

import (
	"iter"

	"github.com/atomkit/atomkit/stmlite"
)

// These constraints are pointers to a cell C that holds a V. A generated cell has only the methods
// that its twin uses.
type (
	initializer[V, C any] interface {
		*C
		Init(V)
	}
	reader[V, C any] interface {
		*C
		Get(*stmlite.Tx) V
	}
	writer[V, C any] interface {
		initializer[V, C]
		reader[V, C]
		Set(*stmlite.Tx, V)
	}
)

// New returns a new cell that holds v.
func New[C, V any, P initializer[V, C]](v V) *C {
	c := new(C)
	P(c).Init(v)
	return c
}

// Cells returns new cells that hold the values, with the same length and capacity.
func Cells[C, V any, P initializer[V, C]](values []V) []C {
	if values == nil {
		return nil
	}
	cells := make([]C, cap(values))
	for i, v := range values[:cap(values)] {
		P(&cells[i]).Init(v)
	}
	return cells[:len(values)]
}

// Values returns what the cells hold, in a new slice.
func Values[V, C any, P reader[V, C]](tx *stmlite.Tx, s []C) []V {
	if s == nil {
		return nil
	}
	values := make([]V, len(s))
	CopyTo[V, C, P](tx, s, values)
	return values
}

// All is a range over s.
func All[V, C any, P reader[V, C]](tx *stmlite.Tx, s []C) iter.Seq2[int, V] {
	return func(yield func(int, V) bool) {
		for i := range s {
			if !yield(i, P(&s[i]).Get(tx)) {
				return
			}
		}
	}
}

// Append is append(s, values...).
func Append[V, C any, P writer[V, C]](tx *stmlite.Tx, s []C, values ...V) []C {
	n := len(s) + len(values)
	if n <= cap(s) {
		CopyFrom[V, C, P](tx, s[len(s):n], values)
		return s[:n]
	}
	grown := make([]C, n, max(n, 2*cap(s)))
	for i := range s {
		P(&grown[i]).Init(P(&s[i]).Get(tx))
	}
	for i, v := range values {
		P(&grown[len(s)+i]).Init(v)
	}
	return grown
}

// AppendSlice is append(s, more...).
func AppendSlice[V, C any, P writer[V, C]](tx *stmlite.Tx, s, more []C) []C {
	n := len(s) + len(more)
	if n > cap(s) {
		return Append[V, C, P](tx, s, Values[V, C, P](tx, more)...)
	}
	CopyCells[V, C, P](tx, s[len(s):n], more)
	return s[:n]
}

// CopyCells is copy(dst, src). They may overlap.
func CopyCells[V, C any, P writer[V, C]](tx *stmlite.Tx, dst, src []C) int {
	n := min(len(dst), len(src))
	for i := range order(n, n > 0 && address(&dst[0]) > address(&src[0])) {
		P(&dst[i]).Set(tx, P(&src[i]).Get(tx))
	}
	return n
}

// order yields 0 to n-1. A copy to a higher place goes backward, so that it reads each element
// before it overwrites it.
func order(n int, backward bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range n {
			if backward {
				i = n - 1 - i
			}
			if !yield(i) {
				return
			}
		}
	}
}

// CopyFrom is copy(dst, src), from an ordinary slice.
func CopyFrom[V, C any, P writer[V, C]](tx *stmlite.Tx, dst []C, src []V) int {
	n := min(len(dst), len(src))
	for i := range n {
		P(&dst[i]).Set(tx, src[i])
	}
	return n
}

// CopyTo is copy(dst, src), to an ordinary slice.
func CopyTo[V, C any, P reader[V, C]](tx *stmlite.Tx, src []C, dst []V) int {
	n := min(len(dst), len(src))
	for i := range n {
		dst[i] = P(&src[i]).Get(tx)
	}
	return n
}

// Clear is clear(s).
func Clear[V, C any, P writer[V, C]](tx *stmlite.Tx, s []C) {
	var zero V
	for i := range s {
		P(&s[i]).Set(tx, zero)
	}
}

// See "Inlining" in docs/architecture.md.
var _, _, _ = Append[int, stmlite.Var[int]], NewSliceField[int], NewMapField[int, int]
