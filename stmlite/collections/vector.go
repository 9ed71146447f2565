package collections

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/atomkit/atomkit/stmlite"
)

// A Vector is a sequence that grows and shrinks at its end. Get and Set conflict with
// an Append or a Pop only at their own index, or when it adds or drops storage. Make one
// with [NewVector].
type Vector[T any] struct {
	// Each chunk is twice the one before, so an element never moves.
	chunks stmlite.Var[[][]stmlite.Var[element[T]]]
	_      [64]byte
	len    stmlite.Var[int]
}

// An element knows whether it exists, so that Get need not read the length.
type element[T any] struct {
	value  T
	exists bool
}

const firstChunk = 8

// NewVector returns an empty vector.
func NewVector[T any]() *Vector[T] { return new(Vector[T]) }

func locate(i int) (chunk, offset int) {
	chunk = bits.Len(uint(i/firstChunk+1)) - 1
	return chunk, i - firstChunk*(1<<chunk-1)
}

// at returns the Var of index i, or nil if there is none.
func (v *Vector[T]) at(tx *stmlite.Tx, i int) *stmlite.Var[element[T]] {
	chunks := v.chunks.Get(tx)
	if chunk, offset := locate(max(i, 0)); i >= 0 && chunk < len(chunks) {
		return &chunks[chunk][offset]
	}
	return nil
}

// Get returns element i, or reports that i is out of range.
func (v *Vector[T]) Get(s stmlite.Scope, i int) (T, bool) {
	var e element[T]
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		e = element[T]{}
		if at := v.at(tx, i); at != nil {
			e = at.Get(tx)
		}
	})
	return e.value, e.exists
}

// Set sets element i, and reports whether it did: not if i is out of range.
func (v *Vector[T]) Set(s stmlite.Scope, i int, value T) (ok bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		at := v.at(tx, i)
		if ok = at != nil && at.Get(tx).exists; ok {
			at.Set(tx, element[T]{value, true})
		}
	})
	return ok
}

// Append adds value at the end.
func (v *Vector[T]) Append(s stmlite.Scope, value T) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n, chunks := v.len.Get(tx), v.chunks.Get(tx)
		chunk, offset := locate(n)
		if chunk == len(chunks) {
			chunks = append(slices.Clip(chunks), make([]stmlite.Var[element[T]], firstChunk<<chunk))
			v.chunks.Set(tx, chunks)
		}
		chunks[chunk][offset].Set(tx, element[T]{value, true})
		v.len.Set(tx, n+1)
	})
}

// Pop removes and returns the last element, or reports that there is none.
func (v *Vector[T]) Pop(s stmlite.Scope) (T, bool) {
	var e element[T]
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		n := v.len.Get(tx)
		if e = (element[T]{}); n == 0 {
			return
		}
		chunks := v.chunks.Get(tx)
		chunk, offset := locate(n - 1)
		e = chunks[chunk][offset].Get(tx)
		chunks[chunk][offset].Set(tx, element[T]{})
		v.len.Set(tx, n-1)
		if len(chunks) > chunk+2 { // One spare stays, or a vector could thrash at a boundary.
			v.chunks.Set(tx, slices.Clone(chunks[:chunk+2]))
		}
	})
	return e.value, e.exists
}

// Clear removes all elements and lets go of their storage, in O(1) time.
func (v *Vector[T]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		if v.chunks.Get(tx) != nil {
			v.chunks.Set(tx, nil)
			v.len.Set(tx, 0)
		}
	})
}

// Len returns the number of elements, in O(1) time.
func (v *Vector[T]) Len(s stmlite.Scope) (n int) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) { n = v.len.Get(tx) })
	return n
}

// All yields the indexes and elements as of one instant, in order.
func (v *Vector[T]) All(s stmlite.Scope) iter.Seq2[int, T] {
	return all(s, func(tx *stmlite.Tx, visit func(int, T)) {
		chunks := v.chunks.Get(tx)
		for i := range v.len.Get(tx) {
			chunk, offset := locate(i)
			visit(i, chunks[chunk][offset].Get(tx).value)
		}
	})
}
