package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// values walks e, and returns the shape of each of its values.
func (f *frame) values(e ast.Expr) []*shape {
	tuple, many := f.info.TypeOf(e).(*types.Tuple)
	if !many {
		return []*shape{f.value(e)}
	}
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		return f.callResults(call)
	}
	return []*shape{f.value(e), newShape(tuple.At(1).Type())} // The comma-ok form.
}

// valueType is typeOf, but for the comma-ok form the type of the first value.
func (f *frame) valueType(e ast.Expr) types.Type {
	if tuple, ok := f.typeOf(e).(*types.Tuple); ok && tuple.Len() > 0 {
		return tuple.At(0).Type()
	}
	return f.typeOf(e)
}

func (f *frame) value(e ast.Expr) *shape {
	s := f.evaluate(e)
	if f.isFresh(e) { // Nobody else refers to it, so it can go on in another representation.
		f.moved[e] = s
		s = f.newShape(s.typ)
		for i := range s.parts() {
			if !f.isForeignPointer(s.typ) || !is[*types.Struct](elemOf(s.typ)) { // What that refers to is new as well.
				s.part(i).unify(f.moved[e].part(i))
			}
		}
	}
	f.shapes[e] = s
	return s
}

// operand is value for something that is indexed, sliced or ranged over.
func (f *frame) operand(e ast.Expr) *shape {
	s := f.value(e)
	if isTypeParam(s.typ) {
		return f.unknown(core(s.typ), e, "what a value of a type parameter holds")
	}
	return s
}

func (f *frame) evaluate(e ast.Expr) *shape {
	t := f.valueType(e)
	if f.info.Types[e].Value != nil || isNil(t) {
		return newShape(t)
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.value(e.X)
	case *ast.CallExpr:
		if results := f.callResults(e); len(results) > 0 {
			return results[0]
		}
	case *ast.FuncLit:
		return f.funcLiteral(e)
	case *ast.CompositeLit:
		return f.composite(e, t)
	case *ast.SliceExpr:
		return f.slice(e)
	case *ast.TypeAssertExpr:
		return f.asserted(t, f.value(e.X), e)
	case *ast.UnaryExpr:
		return f.unary(e, t)
	case *ast.BinaryExpr:
		if x, y := f.value(e.X), f.value(e.Y); e.Op == token.EQL || e.Op == token.NEQ {
			f.compare(e.X, x, e.Y, y)
		}
	default:
		if c := f.resolve(e); c != nil {
			return f.funcValue(e, c)
		}
		return f.place(e).shape
	}
	return newShape(t)
}

func (f *frame) unary(e *ast.UnaryExpr, t types.Type) *shape {
	switch e.Op {
	case token.AND:
		return f.address(t, f.place(e.X))
	case token.ARROW:
		f.effect(e, effects.Channel.String())
		f.value(e.X)
		return f.unknown(t, e, "a value from a channel")
	}
	f.value(e.X)
	return newShape(t)
}

// address returns the shape of a pointer to l.
func (a *analysis) address(t types.Type, l location) *shape {
	if !a.isOurs(l.shape.typ) { // It takes a cell to be pointed to.
		a.marks = append(a.marks, func() {
			if a.storage(l.region) == cells {
				a.markWritten(l)
			}
		})
	}
	return a.reference(t, l)
}

// place walks e, and returns what it names. For a value that is in no variable, that is a temporary.
func (f *frame) place(e ast.Expr) location {
	l, ok := f.locate(e)
	if !ok {
		l = location{shape: f.value(e), region: new(region)}
		f.contents = append(f.contents, l)
	}
	if f.places[e] = l; f.shapes[e] == nil {
		f.shapes[e] = l.shape
	}
	return l
}

func (f *frame) locate(e ast.Expr) (_ location, ok bool) {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.place(e.X), true
	case *ast.Ident:
		if v, ok := f.info.ObjectOf(e).(*types.Var); ok && isPackageLevel(v) {
			return f.global(e, v), true
		} else if ok {
			return f.variable(v), true
		}
	case *ast.StarExpr:
		return referent(f.operand(e.X)), true
	case *ast.SelectorExpr:
		if f.info.Selections[e] == nil {
			if _, ok := f.info.Uses[e.Sel].(*types.Var); ok {
				return f.locate(e.Sel)
			}
		} else if f.info.Selections[e].Kind() == types.FieldVal {
			return f.follow(f.place(e.X), f.info.Selections[e].Index()), true
		}
	case *ast.IndexExpr:
		if !f.info.Types[e.Index].IsType() {
			return f.element(e), true
		}
	}
	return location{}, false
}

// referent returns what a pointer points to, or an element of a slice or map.
func referent(s *shape) location { return location{shape: s.elem(), region: s.region} }

// follow selects a field from l for each index, through pointers if need be.
func (a *analysis) follow(l location, path []int) location {
	for _, i := range path {
		if is[*types.Pointer](l.shape.typ) {
			l = referent(l.shape)
		}
		if a.isOurs(l.shape.typ) && (l.owner == nil || a.isOurs(fieldOf(l.owner.typ, l.field).Type())) {
			l.owner, l.field = l.shape, i
		}
		l.shape = l.shape.part(i)
	}
	return l
}

func (f *frame) element(e *ast.IndexExpr) location {
	if t := f.typeOf(e.X); is[*types.Map](core(t)) {
		m := f.operand(e.X)
		f.flow(e.Index, m.part(0))
		return referent(m)
	}
	l := f.elementsOf(e.X)
	f.value(e.Index)
	return l
}

// elementsOf walks an array, a pointer to one, a slice or a string, and returns its elements.
func (f *frame) elementsOf(e ast.Expr) location {
	var array location
	switch t := f.typeOf(e); {
	case isString(t):
		f.value(e)
		return location{shape: newShape(types.Typ[types.Byte]), region: new(region)}
	case is[*types.Array](t):
		array = f.place(e)
	case is[*types.Pointer](core(t)):
		array = referent(f.operand(e))
	default:
		return referent(f.operand(e))
	}
	array.shape, array.region = array.shape.elem(), f.back.arrayElements(array.region)
	return array
}

func (f *frame) slice(e *ast.SliceExpr) *shape {
	l := f.elementsOf(e.X)
	for _, bound := range []ast.Expr{e.Low, e.High, e.Max} {
		if bound != nil {
			f.value(bound)
		}
	}
	if t := f.typeOf(e); !is[*types.Slice](t) {
		return newShape(t)
	}
	return f.reference(f.typeOf(e), l)
}

func (f *frame) global(n ast.Node, v *types.Var) location {
	if at := f.changing[v]; at != nil {
		f.effect(n, "a use of package variable "+v.Name()+", which changes at "+f.shortPosition(at))
	}
	return location{shape: f.unknown(v.Type(), n, "package variable "+v.Name()), region: &region{traits: outside}}
}

func (f *frame) composite(e *ast.CompositeLit, t types.Type) *shape {
	if is[*types.Pointer](t) { // An element whose &T is left out.
		l := location{shape: f.composite(e, elemOf(t)), region: new(region)}
		return f.reference(t, l)
	}
	s := f.newShape(core(t))
	for i, element := range e.Elts {
		key, value := splitElement(element)
		switch u := s.typ.Underlying().(type) {
		case *types.Struct:
			f.flow(value, s.part(fieldIndex(u, key, i)))
		case *types.Map:
			f.flow(key, s.part(0))
			f.flow(value, s.elem())
		default:
			f.flow(value, s.elem())
		}
	}
	if isTypeParam(t) {
		f.handOver(e, s, "a value of a type parameter")
		return newShape(t)
	}
	if is[*types.Struct](t) && !f.isOurs(t) {
		f.handOver(e, s, "a struct of another package")
	}
	return s
}

func splitElement(e ast.Expr) (key, value ast.Expr) {
	if pair, ok := e.(*ast.KeyValueExpr); ok {
		return pair.Key, pair.Value
	}
	return nil, e
}

// fieldIndex returns the field that element i of a literal is for.
func fieldIndex(s *types.Struct, key ast.Expr, i int) int {
	if id, ok := key.(*ast.Ident); ok {
		return slices.IndexFunc(slices.Collect(s.Fields()), func(f *types.Var) bool { return f.Name() == id.Name })
	}
	return i
}

func (f *frame) funcLiteral(e *ast.FuncLit) *shape {
	s, outer := newShape(f.typeOf(e)), f.literal
	f.literal = e
	f.walkBody(f.info.TypeOf(e).(*types.Signature), s, e.Body)
	f.literal = outer
	f.refuseIf(func() bool { return s.region.has(outside|escapes) && !f.entry.visits && f.hasState(e) }, e,
		"a closure outlives the call, with variables that change or refer to memory", "let it capture only constant values, or "+useReplica)
	return s
}

// hasState reports whether a closure depends on more than values that were fixed when it was made.
func (f *frame) hasState(e *ast.FuncLit) (found bool) {
	ast.Inspect(e.Body, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok {
			v, _ := f.info.Uses[id].(*types.Var)
			if l, local := f.vars[v]; local && (v.Pos() < e.Pos() || v.Pos() >= e.End()) {
				found = found || l.region.has(written) || !f.isFlat(l.shape.typ) || f.changed(l.shape) ||
					l.shape.reaches(func(s *shape) bool { return is[*types.Signature](s.typ) && !s.region.has(outside) })
			}
		}
		return !found
	})
	return found
}

// asserted returns the shape of a value of type t that is taken out of an interface.
func (f *frame) asserted(t types.Type, from *shape, n ast.Node) *shape {
	if isInterface(t) && isInterface(from.typ) {
		s := newShape(t)
		s.unify(from)
		return s
	}
	if f.mayPointIntoObject(t) {
		f.refuseAt(n, "an interface holds a pointer that may lead into the object", "give the field the pointer's own type, or "+useReplica)
	}
	return f.unknown(t, n, "a value from an interface")
}

// mayPointIntoObject reports whether t holds a pointer to a type that the object has variables of.
func (a *analysis) mayPointIntoObject(t types.Type) bool {
	return anyPart(t, func(p types.Type) bool {
		return a.pointsToOurs(p) && anyPart(a.target.typ, func(t types.Type) bool { return types.Identical(t, elemOf(p)) }, a.isCarried)
	}, func(t types.Type) bool { return a.isCarried(t) && !is[*types.Signature](t) })
}

// flowAll assigns expressions to shapes, of which a nil one is the blank.
func (f *frame) flowAll(from []ast.Expr, to []*shape) {
	if len(from) == 1 && len(to) > 1 {
		for i, s := range f.values(from[0]) {
			f.pass(from[0], s, to[i])
		}
		return
	}
	for i, e := range from {
		f.flow(e, to[i])
	}
}

func (f *frame) flow(e ast.Expr, to *shape) { f.pass(e, f.value(e), to) }

// pass assigns a value of e to a shape.
func (f *frame) pass(e ast.Expr, from, to *shape) {
	switch {
	case to == nil:
	case isNil(from.typ):
		f.shapes[ast.Unparen(e)] = to
	case isInterface(to.typ) && !isInterface(from.typ):
		f.handOver(e, from, "an interface")
		f.checks = append(f.checks, func() { f.checkBoxed(e, from) })
	case isTypeParam(to.typ) != isTypeParam(from.typ):
		f.handOver(e, from, "a value of a type parameter")
		f.mustStayPlain(f.seed(to, outside), e, "a value of a type parameter is mixed with the object's memory", useReplica)
	default:
		from.unify(to)
	}
}

// handOver refuses a value that leads to the object's memory, where it goes out of the analysis's sight.
func (f *frame) handOver(n ast.Node, s *shape, to string) {
	f.seed(s, escapes)
	f.refuseIf(func() bool { return f.isObjects(s) }, n, "the object's memory goes into "+to, "pass a copy of the values, or "+useReplica)
}

// checkBoxed refuses the caller's memory in an interface, through which it could be written or kept.
func (f *frame) checkBoxed(n ast.Node, s *shape) {
	if !f.isObjects(s) && s.reaches(func(s *shape) bool { return s.region.has(argument) && is[*types.Pointer](s.typ) }) {
		f.refuseAt(n, "the caller's pointer goes into an interface", "make the parameter an interface, which is only carried")
	}
}

// isObjects reports whether s leads to memory that the object has and does not only carry.
func (a *analysis) isObjects(s *shape) bool {
	return a.changed(s) || s.reaches(func(s *shape) bool { return s.region.has(inObject) && !a.isCarried(s.typ) })
}

// compare gives both sides of == one representation.
func (f *frame) compare(x ast.Expr, xs *shape, y ast.Expr, ys *shape) {
	if isNil(xs.typ) || isInterface(ys.typ) && !isNil(ys.typ) {
		xs, y, ys = ys, x, xs
	}
	if f.pass(y, ys, xs); isNil(ys.typ) {
		f.entry.nilChecks = append(f.entry.nilChecks, xs)
	}
}
