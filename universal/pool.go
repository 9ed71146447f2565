package universal

import (
	"math"

	"github.com/atomkit/atomkit/internal/copying"
)

// A Pool names a fixed number of nodes in an object's memory, from which linked
// structures are built. It holds none itself, and may be copied and shared freely.
//
// Every method is O(1) in the number of nodes, and writes at most one block of
// them. All but Alloc panic if their Ref is nil or not allocated.
type Pool[T any] struct{ p *pool[T] } // One word, for it is passed by value at each node of a walk.

type pool[T any] struct {
	nodes Array[poolNode[T]]
	state Cell[poolState]
	value copying.Copier[T]
}

// A Ref refers to a node of a [Pool]. The zero Ref is nil. Refs are comparable, and
// may be stored in the object, in its nodes too. After Free the same Ref may be
// given out again.
type Ref[T any] struct {
	n uint32 // the node's index plus one
}

// IsNil reports whether r is the zero Ref.
func (r Ref[T]) IsNil() bool { return r.n == 0 }

type poolNode[T any] struct {
	value T      // zero unless allocated, so that a free node keeps nothing alive
	next  uint32 // the next free node, as in a Ref; or allocated
}

const allocated = math.MaxUint32

// A poolState is right when zeroed, so no pass has to link the nodes first.
type poolState struct {
	free    uint32 // the node freed last, as in a Ref
	touched uint32 // nodes from this index on have never been allocated
}

// NewPool declares n nodes of type T. An n that is not from 1 to 2^30 becomes the
// error of [NewLockFree] or [NewWaitFree].
func NewPool[T any](l *Layout, n int) Pool[T] {
	nodes := Array[poolNode[T]]{declare[poolNode[T]](l, "universal: pool size", n)}
	return Pool[T]{&pool[T]{nodes, NewCell[poolState](l), copying.For[T]()}}
}

func (p Pool[T]) declared() *pool[T] {
	if p.p == nil {
		panic(notDeclared)
	}
	return p.p
}

// Alloc returns a zeroed node, or nil and false if all are allocated.
func (p Pool[T]) Alloc(m *Mem) (Ref[T], bool) {
	nodes, state := p.declared().nodes, p.p.state
	s := state.Get(m)
	n := s.free
	switch {
	case n != 0:
		s.free = nodes.Get(m, int(n-1)).next
	case int(s.touched) < nodes.Len():
		s.touched++
		n = s.touched
	default:
		return Ref[T]{}, false
	}
	nodes.Set(m, int(n-1), poolNode[T]{next: allocated})
	state.Set(m, s)
	return Ref[T]{n}, true
}

// Free returns a node to the pool. Freeing it twice panics.
func (p Pool[T]) Free(m *Mem, r Ref[T]) {
	p.Get(m, r)
	s := p.p.state.Get(m)
	p.p.nodes.Set(m, int(r.n-1), poolNode[T]{next: s.free})
	s.free = r.n
	p.p.state.Set(m, s)
}

// Get returns the value of a node.
func (p Pool[T]) Get(m *Mem, r Ref[T]) (v T) {
	// This is Array.Get, but loads the two fields apart: a small T then stays in
	// registers, which more than halves the time of a walk down a tree.
	at := m.place(&p.declared().nodes.d.decl)
	if r.n-1 >= uint32(at.len) {
		panic(badRef)
	}
	i := at.first + int(r.n-1)
	b := m.top(at, i)
	if at.deep {
		b = m.descend(at, i, b)
	}
	node := copying.At[poolNode[T]](b, i&at.leafMask)
	v = p.p.value.Load(&node.value)
	next := copying.Copier[uint32]{}.Load(&node.next)
	if m.validate(); next != allocated {
		panic(freeRef)
	}
	return v
}

// Set sets the value of a node.
func (p Pool[T]) Set(m *Mem, r Ref[T], v T) {
	d := &p.declared().nodes.d.decl
	if r.n-1 >= uint32(d.len) {
		panic(badRef)
	}
	node := copying.At[poolNode[T]](m.ownLeaf(d, int(r.n-1)))
	next := copying.Copier[uint32]{}.Load(&node.next)
	if m.validate(); next != allocated { // The block may be a torn copy.
		panic(freeRef)
	}
	p.p.value.Store(&node.value, v)
}
