package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// An analysis decides, for one twin, what is the object's memory and what each method does to it.
//
// It walks each method and all that it calls, and unifies shapes along the way. Whatever depends on
// the outcome waits in a list, and solve runs those lists in turn.
type analysis struct {
	*unit
	target  *target
	back    backend
	root    location
	records []types.Type // see records.go
	entries []*entry
	frames  []*frame

	contents []location // of every variable and reference: its region, and what lies there
	seeds    []seed
	marks    []func() // record what is written
	checks   []func() // refuse what cannot be translated

	changes  map[*shape]bool
	refusals Refusals
}

// A seed is a trait that holds for all that a shape reaches.
type seed struct {
	shape *shape
	trait trait
}

func analyze(u *unit, t *target, methods []*method) *analysis {
	a := &analysis{unit: u, target: t, back: t.newBackend(), changes: map[*shape]bool{}}
	a.refuseFields(t.typ)
	a.root = location{shape: a.back.layOut(a, t.typ), region: &region{traits: inObject | located}}
	for _, m := range methods {
		a.enter(m)
	}
	a.solve()
	return a
}

func (a *analysis) seed(s *shape, t trait) *shape {
	a.seeds = append(a.seeds, seed{s, t})
	return s
}

// newShape returns a shape that solve knows about.
func (a *analysis) newShape(t types.Type) *shape {
	s := newShape(t)
	if is[*types.Pointer](t) || is[*types.Slice](t) || is[*types.Map](t) {
		for i := range s.parts() {
			a.contents = append(a.contents, location{shape: s.part(i), region: s.region})
		}
	}
	return s
}

// complete gives shapes to all the slices, maps and pointers in s, as a trait spreads only to shapes
// that exist. outer are the shapes above s, at which a recursive type closes.
func (a *analysis) complete(s *shape, outer []*shape) *shape {
	if i := slices.IndexFunc(outer, func(o *shape) bool { return types.Identical(o.typ, s.typ) }); i >= 0 {
		s.unify(outer[i])
	} else if !a.isFlat(s.typ) {
		for i := range s.parts() {
			a.complete(s.part(i), append(outer, s))
		}
	}
	return s
}

// reference returns the shape of a pointer or slice, of type t, that leads to l.
func (a *analysis) reference(t types.Type, l location) *shape {
	s := a.newShape(t)
	s.region.merge(l.region)
	s.elem().unify(l.shape)
	return s
}

func (a *analysis) solve() {
	a.back.close(a)
	for _, s := range a.seeds {
		a.spread(s.shape, s.trait, map[seed]bool{})
	}
	for _, mark := range a.marks {
		mark()
	}
	for _, check := range a.checks {
		check()
	}
	a.findTouched()
}

// spread gives a trait to all that s reaches. What lies behind a value that is only carried is outside.
func (a *analysis) spread(s *shape, t trait, seen map[seed]bool) {
	if a.isCarried(s.typ) && t != escapes {
		t = outside
	}
	if seen[seed{s, t}] {
		return
	}
	seen[seed{s, t}] = true
	s.region.add(t)
	parts := s.parts()
	if sig, ok := s.typ.Underlying().(*types.Signature); ok && t == outside {
		for _, param := range parts[:sig.Params().Len()] {
			if param != nil {
				a.spread(param, escapes, seen)
			}
		}
		parts = parts[sig.Params().Len():]
	}
	for _, part := range parts {
		if part != nil {
			a.spread(part, t, seen)
		}
	}
}

// isOurs reports whether t is a struct or an array whose parts the translation may take apart.
func (u *unit) isOurs(t types.Type) bool {
	n := named(t)
	return (n == nil || n.Obj().Pkg() == u.pkg) && (is[*types.Struct](t) || is[*types.Array](t))
}

// pointsToOurs reports whether t is a pointer that a copy of the object follows.
func (u *unit) pointsToOurs(t types.Type) bool {
	if !is[*types.Pointer](t) {
		return false
	}
	n := named(elemOf(t))
	return u.isOurs(elemOf(t)) || n != nil && n.Obj().Pkg() == u.pkg
}

// isForeignPointer reports whether t is a pointer to another package's type, or to a type parameter.
func (u *unit) isForeignPointer(t types.Type) bool {
	return is[*types.Pointer](t) && !u.pointsToOurs(t) && (named(elemOf(t)) != nil || isTypeParam(elemOf(t)))
}

// isCarried reports whether values of t are copied as they are, whatever they refer to.
func (u *unit) isCarried(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Slice, *types.Map:
		return false
	case *types.Pointer:
		return !u.pointsToOurs(t)
	}
	return !u.isOurs(t)
}

// isFlat reports whether an assignment copies all of a value of type t that is not only carried.
func (u *unit) isFlat(t types.Type) bool {
	return !anyPart(t, func(t types.Type) bool { return refers(t) && !u.isCarried(t) }, u.isCarried)
}

func (u *unit) isFlatSlice(t types.Type) bool { return is[*types.Slice](t) && u.isFlat(elemOf(t)) }

func (u *unit) holdsPointers(t types.Type) bool { return anyPart(t, u.pointsToOurs, u.isCarried) }

// A storage is how the variables of a region are kept.
type storage uint8

const (
	plain    storage = iota // as in the source
	cells                   // each in a cell of its own, which a Go pointer can point to
	elements                // by index or key in a container of the back end's
)

func (a *analysis) storage(r *region) storage {
	if r == nil {
		return plain
	}
	return a.back.storage(r.find().traits)
}

// changed reports whether a value of shape s has another type in the twin than in the source.
func (a *analysis) changed(s *shape) bool {
	changed, known := a.changes[s]
	if !known {
		changed = s.reaches(func(s *shape) bool { return a.storage(s.region) != plain })
		a.changes[s] = changed
	}
	return changed
}

// isImmutable reports whether r is plain memory that others may be reading.
func (a *analysis) isImmutable(r *region) bool { return a.storage(r) == plain && r.has(frozen|outside) }

// markWritten records that the whole of l may be written.
func (a *analysis) markWritten(l location) {
	if l.owner != nil {
		l.owner.layout().mutable[l.field] = true
	}
	if s := l.shape; a.isOurs(s.typ) {
		for i := range s.parts() {
			a.markWritten(location{shape: s.part(i), owner: s, field: i})
		}
	} else if s.region.has(owned) {
		s.region.add(written) // The field needs a container that can take another array.
	}
}

// refuseFields refuses the fields that no twin can copy, among all that t reaches.
func (a *analysis) refuseFields(t types.Type) {
	anyPart(t, func(t types.Type) bool {
		if s, ok := t.Underlying().(*types.Struct); ok && a.isOurs(t) {
			for field := range s.Fields() {
				a.refuseField(field)
			}
		}
		return false
	}, a.isCarried)
}

func (a *analysis) refuseField(field *types.Var) {
	byValue := func(t types.Type) bool { return !is[*types.Array](t) }
	switch {
	case field.Name() == "_" && !refers(field.Type()):
	case anyPart(field.Type(), isSynchronization, byValue):
		a.refuse(field.Pos(), "field "+field.Name()+" is a lock or an atomic", "remove it: the twin does the synchronizing")
	case anyPart(field.Type(), func(t types.Type) bool { return types.Identical(t.Underlying(), types.Typ[types.UnsafePointer]) }, a.isCarried):
		a.refuse(field.Pos(), "field "+field.Name()+" is an unsafe.Pointer", useReplica)
	case a.selfPointers[field.Origin()] != nil && a.isCarried(field.Type()) && (!a.back.hasForms() || a.isForeignPointer(field.Type())):
		a.refuse(a.selfPointers[field.Origin()].Pos(), "field "+field.Name()+" points into the object, but a twin only carries it", "keep an index, or "+useReplica)
	}
}

func isSynchronization(t types.Type) bool {
	n := named(t)
	return n != nil && n.Obj().Pkg() != nil && !isInterface(t) && slices.Contains([]string{"sync", "sync/atomic"}, n.Obj().Pkg().Path())
}

func (a *analysis) refuse(pos token.Pos, reason, advice string) {
	a.refusals.add(&Refusal{Position: a.fset.Position(pos), Twin: a.target.name, Reason: reason, Advice: advice})
}

// findTouched marks the frames that need a translation. The others call the source's function.
func (a *analysis) findTouched() {
	for _, f := range a.frames {
		f.touched = f.touched || f.touches()
	}
	for again := true; again; {
		again = false
		for _, f := range a.frames {
			for _, callee := range f.callees {
				if callee.touched && !f.touched || callee.mutates && !f.mutates || callee.clips && !f.clips {
					f.touched, f.mutates, f.clips = f.touched || callee.touched, f.mutates || callee.mutates, f.clips || callee.clips
					again = true
				}
			}
		}
	}
}

func (f *frame) touches() bool {
	changed := f.changed
	if f.inPrelude() { // The library's own helper is generic, and takes any element that it need not load.
		changed = func(s *shape) bool { return f.storage(s.region) != plain && !is[*types.Pointer](s.typ) }
	}
	for _, s := range f.shapes {
		if changed(s) {
			return true
		}
	}
	return slices.ContainsFunc(f.signature.parts(), func(s *shape) bool { return s != nil && changed(s) }) ||
		f.receiver != nil && changed(f.receiver)
}

// exprsOf returns the expressions directly under n.
func exprsOf(n ast.Node) (exprs []ast.Expr) {
	for _, child := range childrenOf(n) {
		if e, ok := child.(ast.Expr); ok {
			exprs = append(exprs, e)
		}
	}
	return exprs
}

func childrenOf(n ast.Node) (children []ast.Node) {
	ast.Inspect(n, func(child ast.Node) bool {
		if _, comment := child.(*ast.CommentGroup); child != n && child != nil && !comment {
			children = append(children, child)
		}
		return child == n
	})
	return children
}
