package universal

import (
	"math"

	"github.com/atomkit/atomkit/internal/copying"
)

// A Pool names nodes in an object's memory, from which linked structures are built. It holds
// none itself, and may be copied and shared freely.
//
// Every method accesses one node, and writes at most one block of them. All but Alloc
// panic if their Ref is nil or not allocated.
type Pool[T any] struct{ p *pool[T] } // One word, for it is passed by value at each node of a walk.

type pool[T any] struct {
	nodes Array[poolNode[T]]
	state Cell[poolState]
	value copying.Copier[T]

	// A pool that grows has its nodes here. To Get and Set, nodes is then an array of none.
	grown Vector[poolNode[T]]
	live  Cell[uint32] // the number that are allocated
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
	return Pool[T]{&pool[T]{nodes: nodes, state: NewCell[poolState](l), value: copying.For[T]()}}
}

// NewGrowingPool declares a pool of T that starts with no memory, and adds a node when none is
// free. A node cannot move, so the pool shrinks only when the last one is freed. It has the
// limit of a [Vector] whose elements are each a T and 4 bytes.
func NewGrowingPool[T any](l *Layout) Pool[T] {
	grown := newVector[poolNode[T]](l, "Pool")
	return Pool[T]{&pool[T]{Array[poolNode[T]]{grown.v.typed}, NewCell[poolState](l), copying.For[T](), grown, NewCell[uint32](l)}}
}

func (p Pool[T]) declared() *pool[T] {
	if p.p == nil {
		panic(notDeclared)
	}
	return p.p
}

// Alloc returns a zeroed node, or nil and false if all are allocated. On a pool that grows it
// never returns false, and panics at the limit.
func (p Pool[T]) Alloc(m *Mem) (Ref[T], bool) {
	nodes, state := p.declared().nodes, p.p.state
	if p.p.grown.v != nil {
		return p.p.allocGrown(m), true
	}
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
	if p.Get(m, r); p.p.grown.v != nil {
		p.p.freeGrown(m, r)
		return
	}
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
		return p.p.getGrown(m, r)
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
		p.p.getGrown(m, r)
		p.p.value.Store(&p.p.grown.own(m, int(r.n-1)).value, v)
		return
	}
	node := copying.At[poolNode[T]](m.ownLeaf(d, int(r.n-1)))
	next := copying.Copier[uint32]{}.Load(&node.next)
	if m.validate(); next != allocated { // The block may be a torn copy.
		panic(freeRef)
	}
	p.p.value.Store(&node.value, v)
}

// getGrown is Get for a Ref that is beyond the fixed nodes.
func (p *pool[T]) getGrown(m *Mem, r Ref[T]) T {
	if p.grown.v == nil || r.IsNil() {
		panic(badRef)
	}
	at := m.place(&p.grown.v.decl)
	t, e := m.trunk(at)
	if r.n > e.len {
		panic(freeRef)
	}
	node := copying.At[poolNode[T]](m.leaf(at, t, e.shift, uint64(r.n-1)), int(r.n-1)&at.leafMask)
	v := p.value.Load(&node.value)
	next := copying.Copier[uint32]{}.Load(&node.next)
	if m.validate(); next != allocated {
		panic(freeRef)
	}
	return v
}

func (p *pool[T]) allocGrown(m *Mem) Ref[T] {
	n := p.state.Get(m).free
	if n == 0 {
		p.grown.Append(m, poolNode[T]{next: allocated})
		n = uint32(p.grown.Len(m))
	} else {
		p.state.Set(m, poolState{free: p.grown.Get(m, int(n-1)).next})
		p.grown.Set(m, int(n-1), poolNode[T]{next: allocated})
	}
	p.live.Set(m, p.live.Get(m)+1)
	return Ref[T]{n}
}

func (p *pool[T]) freeGrown(m *Mem, r Ref[T]) {
	live := p.live.Get(m) - 1
	if p.live.Set(m, live); live == 0 {
		p.grown.Slice(m, 0, 0)
		p.state.Set(m, poolState{})
		return
	}
	p.grown.Set(m, int(r.n-1), poolNode[T]{next: p.state.Get(m).free})
	p.state.Set(m, poolState{free: r.n})
}
