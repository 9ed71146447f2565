package gen

import "go/types"

// The analysis gives each value a shape, and each piece of memory a region. Where a value flows
// from one place to another, their shapes are unified, as in Steensgaard's "Points-to Analysis in
// Almost Linear Time". What is then known of a region decides how it is stored.

// A region is a set of variables that must be stored alike, as a value may refer to any of them.
// A struct's fields are in the region of the struct.
type region struct {
	parent *region
	traits trait
	fields int     // how many slice and map fields of a wait-free object own a part of it
	arrays *region // the elements of the arrays in it; see backend.arrayElements
}

type trait uint16

const (
	inObject trait = 1 << iota // The object keeps it between calls.
	located                    // It is cells, even if nothing writes it: pointers lead into it.
	owned                      // It is the elements of a wait-free object's field.
	inSlice                    // It is the elements of a transactional object's slices.
	frozen                     // It is inside such an element, and so a value that never changes.
	loose                      // A pointer to a number or the like leads to it, which may be the caller's.
	written
	outside  // It is neither the object's nor the call's: a package variable, or what is carried.
	argument // It is the caller's.
	escapes  // It is a function that may be called after the method has returned.
)

func (r *region) find() *region {
	for r.parent != nil {
		if r.parent.parent != nil {
			r.parent = r.parent.parent
		}
		r = r.parent
	}
	return r
}

func (r *region) has(t trait) bool { return r != nil && r.find().traits&t != 0 }

func (r *region) add(t trait) {
	if r != nil {
		r.find().traits |= t
	}
}

func (r *region) merge(other *region) {
	if r, other = r.find(), other.find(); r == other {
		return
	}
	other.parent = r
	r.traits |= other.traits
	r.fields += other.fields
	if r.arrays == nil {
		r.arrays = other.arrays
	} else if other.arrays != nil {
		r.arrays.merge(other.arrays)
	}
}

// A shape mirrors a type, with a region wherever that refers to memory. Shapes that are unified
// share their layout, but each keeps its type, whose name may differ.
type shape struct {
	typ    types.Type
	region *region // of a pointer, slice, map, channel, function or interface
	own    *layout
}

type layout struct {
	parent  *layout
	parts   []*shape // one for each of partsOf(typ), made on demand: a nil one has no constraint
	mutable []bool   // for each field of a struct: whether an operation writes it in the object
}

// partsOf returns the types that t is made of: a struct's fields, a map's key and value, a
// function's parameters and results, or the element.
func partsOf(t types.Type) (parts []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for f := range t.Fields() {
			parts = append(parts, f.Type())
		}
	case *types.Map:
		parts = append(parts, t.Key(), t.Elem())
	case *types.Signature:
		parts = append(partsOf(t.Params()), partsOf(t.Results())...)
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case interface{ Elem() types.Type }:
		parts = append(parts, t.Elem())
	}
	return parts
}

func refers(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Slice, *types.Map, *types.Chan, *types.Signature:
		return true
	}
	return isInterface(t)
}

func newShape(t types.Type) *shape {
	n := len(partsOf(t))
	s := &shape{typ: t, own: &layout{parts: make([]*shape, n), mutable: make([]bool, n)}}
	if refers(t) {
		s.region = new(region)
	}
	return s
}

func (s *shape) layout() *layout {
	for s.own.parent != nil {
		s.own = s.own.parent
	}
	return s.own
}

func (s *shape) parts() []*shape { return s.layout().parts }

func (s *shape) part(i int) *shape {
	parts := s.parts()
	if parts[i] == nil {
		parts[i] = newShape(partsOf(s.typ)[i])
	}
	return parts[i]
}

// elem returns the last part: what a pointer, slice, array or map holds.
func (s *shape) elem() *shape { return s.part(len(s.parts()) - 1) }

// unify makes two shapes one, and reports whether they were two.
func (s *shape) unify(other *shape) bool {
	from := other.layout()
	if s.layout() == from || len(s.parts()) != len(from.parts) || (s.region == nil) != (other.region == nil) || s.region == nil && len(from.parts) == 0 {
		return false
	}
	if from.parent = s.layout(); s.region != nil {
		s.region.merge(other.region)
	}
	for i, part := range from.parts {
		to := s.layout()
		if to.mutable[i] = to.mutable[i] || from.mutable[i]; to.parts[i] == nil {
			to.parts[i] = part
		} else if part != nil {
			to.parts[i].unify(part)
		}
	}
	return true
}

// reaches reports whether match holds for s or for a shape below it.
func (s *shape) reaches(match func(*shape) bool) bool { return s.search(match, map[*shape]bool{}) }

func (s *shape) search(match func(*shape) bool, seen map[*shape]bool) bool {
	if seen[s] {
		return false
	}
	if seen[s] = true; match(s) {
		return true
	}
	for _, part := range s.parts() {
		if part != nil && part.search(match, seen) {
			return true
		}
	}
	return false
}

func (s *shape) reachesTrait(t trait) bool {
	return s.reaches(func(s *shape) bool { return s.region.has(t) })
}

// A location is a variable, or a part of one, as the analysis knows it.
type location struct {
	shape  *shape
	region *region
	owner  *shape // the struct of ours whose field it is, or lies in; nil if there is none
	field  int
}
