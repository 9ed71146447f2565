package llsc

import "github.com/atomkit/atomkit/internal/shared"

// A Pointer is a *T with LL, VL and SC. The zero value holds nil. A Pointer must
// not be copied after first use.
//
// All its methods are wait-free, and need no pair instruction. A store
// allocates one word, and Go's allocator stands outside that guarantee.
type Pointer[T any] struct {
	// A pair CAS has no write barrier, so the tag is the identity of a fresh box
	// for each store. A link keeps its box alive, so the address cannot recur.
	// Each method linearizes at its last access to this field.
	current shared.Pointer[box[T]]
}

type box[T any] struct{ value *T }

// A PointerLink records one [Pointer.LoadLinked]. It keeps the value that was
// loaded alive.
type PointerLink[T any] struct{ box *box[T] }

// LoadLinked returns the value and a link to it.
func (p *Pointer[T]) LoadLinked() (*T, PointerLink[T]) {
	b := p.current.Load()
	if b == nil {
		return nil, PointerLink[T]{}
	}
	return b.value, PointerLink[T]{b}
}

// Validate reports whether nothing has been stored since l was loaded.
func (p *Pointer[T]) Validate(l PointerLink[T]) bool { return p.current.Load() == l.box }

// StoreConditional stores v if nothing has been stored since l was loaded, and
// reports whether it did.
func (p *Pointer[T]) StoreConditional(l PointerLink[T], v *T) bool {
	// Validating first spares most failures their allocation.
	return p.Validate(l) && p.current.CompareAndSwap(l.box, &box[T]{v})
}

// Load returns the value.
func (p *Pointer[T]) Load() *T {
	v, _ := p.LoadLinked()
	return v
}

// Store stores v, which breaks every link.
func (p *Pointer[T]) Store(v *T) { p.current.Store(&box[T]{v}) }
