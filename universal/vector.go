package universal

import (
	"fmt"
	"iter"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
)

// A Vector names a sequence of values in an object's memory, which starts empty and grows and
// shrinks as a slice does. It holds none itself, and may be copied and shared freely.
//
// Len is O(1), and the other methods O(log n) at worst: none moves an element. Its memory
// follows its length, however many elements have passed through it.
type Vector[T any] struct{ v *vector[T] }

type vector[T any] struct {
	*typed[T]
	name  string // of the type that the user knows it as
	limit int
}

// NewVector declares an empty vector of T. It can grow to 2^30 elements or to 64 GiB, whichever
// comes first; in a 32-bit program, to 1 GiB.
func NewVector[T any](l *Layout) Vector[T] { return newVector[T](l, "Vector") }

func newVector[T any](l *Layout, name string) Vector[T] {
	d := declareGrowing[T](l)
	most := limit.Bytes / max(1, uint64(l.regions[d.region].elem.Size()))
	return Vector[T]{&vector[T]{d, name, int(min(most, limit.Elements))}}
}

func (v Vector[T]) decl() *decl {
	if v.v == nil {
		panic(notDeclared)
	}
	return &v.v.decl
}

// Len returns the number of elements.
func (v Vector[T]) Len(m *Mem) int {
	_, e := m.trunk(m.place(v.decl()))
	return int(e.len)
}

// Get returns element i. It panics if i is out of range.
func (v Vector[T]) Get(m *Mem, i int) T {
	at := v.at(m, i)
	value := v.v.copier.Load(at)
	m.validate()
	return value
}

// at returns where element i lies. What is loaded from there must be validated.
func (v Vector[T]) at(m *Mem, i int) *T {
	p := m.place(v.decl())
	t, e := m.trunk(p)
	pos := e.position(i)
	return copying.At[T](m.leaf(p, t, e.shift, pos), int(pos)&p.leafMask)
}

// Set sets element i. It panics if i is out of range.
func (v Vector[T]) Set(m *Mem, i int, value T) {
	at := v.own(m, i)
	v.v.copier.Store(at, value)
}

// own makes element i private, and returns where it lies.
func (v Vector[T]) own(m *Mem, i int) *T {
	p := m.place(v.decl())
	_, e := m.trunk(p)
	pos := e.position(i)
	return v.ownAt(m, p, m.ownTrunk(p), pos)
}

func (Vector[T]) ownAt(m *Mem, p *place, t *trunk, pos uint64) *T {
	return copying.At[T](m.ownBlock(p, t, pos, uint32(p.leafBits)), int(pos)&p.leafMask)
}

// Append adds an element at the end. It panics if the vector is at its limit.
func (v Vector[T]) Append(m *Mem, value T) {
	p := m.place(v.decl())
	t := m.ownTrunk(p)
	if int(t.len) >= v.v.limit {
		panic(fmt.Sprintf("universal: a %s of this type cannot grow past its limit of %d elements", v.v.name, v.v.limit))
	}
	v.v.copier.Store(v.ownAt(m, p, t, m.extend(p, t)), value)
}

// Slice keeps the elements from index from up to to, as v = v[from:to] does, and lets go of the
// others. It panics unless 0 <= from <= to <= Len.
func (v Vector[T]) Slice(m *Mem, from, to int) {
	p := m.place(v.decl())
	_, was := m.trunk(p)
	if from < 0 || from > to || to > int(was.len) {
		panic(fmt.Sprintf("universal: slice bounds [%d:%d] out of range for length %d", from, to, was.len))
	}
	if to-from == int(was.len) {
		return
	}
	t, first, end := m.ownTrunk(p), was.first+uint64(from), was.first+uint64(to)
	if from < to && v.v.copier.HasPointers() { // The two leaves at the ends stay.
		mask := uint64(p.leafMask)
		v.zero(m, p, t, max(was.first, first&^mask), first)
		v.zero(m, p, t, end, min(was.last(), (end-1)|mask)+1)
	}
	m.narrow(p, t, first, to-from)
}

// zero clears a range of positions within one leaf.
func (v Vector[T]) zero(m *Mem, p *place, t *trunk, from, to uint64) {
	if from == to {
		return
	}
	var zero T
	leaf := m.ownBlock(p, t, from, uint32(p.leafBits))
	for pos := from; pos < to; pos++ {
		v.v.copier.Store(copying.At[T](leaf, int(pos)&p.leafMask), zero)
	}
}

// All yields the indexes and the elements in order, in O(1) for each while the operation has
// not written. The loop may change the vector: it sees what is set, does not go on into what is
// appended, and ends early if the vector gets shorter.
func (v Vector[T]) All(m *Mem) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		p := m.place(v.decl())
		t, e := m.trunk(p)
		var leaf copying.Block
		for i, n := 0, int(e.len); i < n; i++ {
			if m.access == wrote {
				if t, e = m.trunk(p); i >= int(e.len) {
					return
				}
				leaf = copying.Block{}
			}
			pos := e.first + uint64(i)
			if leaf.IsNil() || int(pos)&p.leafMask == 0 {
				leaf = m.leaf(p, t, e.shift, pos)
			}
			value := v.v.copier.Load(copying.At[T](leaf, int(pos)&p.leafMask))
			if m.validate(); !yield(i, value) {
				return
			}
		}
	}
}
