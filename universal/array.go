package universal

import "github.com/atomkit/atomkit/internal/copying"

// An Array names a fixed number of values in an object's memory. It holds none
// itself, and may be copied and shared freely.
type Array[T any] struct{ d *typed[T] }

// NewArray declares n values of type T. An n that is not from 1 to 2^30 becomes
// the error of [NewLockFree] or [NewWaitFree].
func NewArray[T any](l *Layout, n int) Array[T] {
	return Array[T]{declare[T](l, "universal: array length", n)}
}

// Len returns the number of elements.
func (a Array[T]) Len() int {
	if a.d == nil {
		return 0
	}
	return a.d.len
}

// Get returns element i. It panics if i is out of range.
func (a Array[T]) Get(m *Mem, i int) (v T) {
	p := m.place(a.d.untyped())
	i = p.index(i)
	b := m.top(p, i)
	if p.deep {
		b = m.descend(p, i, b)
	}
	v = a.d.copier.Load(copying.At[T](b, i&p.leafMask))
	m.validate()
	return v
}

// Set sets element i. It panics if i is out of range.
func (a Array[T]) Set(m *Mem, i int, v T) {
	at := copying.At[T](m.ownLeaf(a.d.untyped(), i))
	a.d.copier.Store(at, v)
}
