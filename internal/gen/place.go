package gen

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A place is a variable, a field or an element in translated code.
type place struct {
	kind    placeKind
	text    string // the variable or the cell; for an element, its container
	pointer bool   // text is a pointer to that
	base    string // the pointer or slice that text starts with, if it selects from one
	route   []step // the rest of text, after that or after a variable
	index   string // of an element
	path    []step // within the value that the cell or element holds
	outer   *shape // of that value, if there is a path
	typ     types.Type
	shape   *shape
}

type placeKind uint8

const (
	inVariable  placeKind = iota // Go reads and assigns it
	inPlainMap                   // likewise, but it has no address
	inCells                      // a struct or array of cells
	inCell                       // it is read by Get and written by Set, as a whole
	inRef                        // likewise, and text is a twin.Ref
	inContainer                  // it is read by At and written by SetAt, as a whole
	inField                      // likewise, and text is a twin.SliceField
)

type step struct{ field, index string }

// then extends the path, from a value of shape from.
func (p place) then(s step, from *shape) place {
	if len(p.path) == 0 {
		p.outer = from
	}
	p.path = append(slices.Clip(p.path), s)
	return p
}

// selecting returns the part of a variable or a cell that a step leads to.
func (p place) selecting(s step) place {
	if p.pointer {
		p.base, p.route = p.text, nil
	}
	p.text, p.route, p.pointer = p.text+textOf(s), append(slices.Clip(p.route), s), false
	return p
}

func textOf(steps ...step) (text string) {
	for _, s := range steps {
		if s.field != "" {
			text += "." + s.field
		} else {
			text += "[" + s.index + "]"
		}
	}
	return text
}

func (p place) isPlain() bool { return p.kind == inVariable || p.kind == inPlainMap }

// isName reports whether p is the whole of a plain variable.
func (p place) isName() bool { return p.kind == inVariable && !p.pointer && token.IsIdentifier(p.text) }

// isCell reports whether a local variable is a cell, as the object may keep its address.
func (w *writer) isCell(l location) bool { return w.back.hasForms() && w.storage(l.region) == cells }

func (w *writer) cellAt(text string, pointer bool, typ types.Type, s *shape) place {
	return w.asCell(place{text: text, pointer: pointer}, typ, s)
}

func (w *writer) asCell(p place, typ types.Type, s *shape) place {
	if p.kind, p.typ, p.shape = inCell, typ, s; w.isOurs(typ) {
		p.kind = inCells
	}
	return p
}

// isPlace reports whether e names a variable or a part of one.
func (w *writer) isPlace(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return w.isPlace(e.X)
	case *ast.Ident:
		v, ok := w.f.info.ObjectOf(e).(*types.Var)
		return ok && !isPackageLevel(v) && !v.IsField() && w.f.shapes[e] != nil
	case *ast.SelectorExpr:
		return w.f.info.Selections[e] != nil && w.f.info.Selections[e].Kind() == types.FieldVal
	case *ast.IndexExpr:
		return !w.f.info.Types[e.Index].IsType()
	}
	_, star := e.(*ast.StarExpr)
	return star
}

func (w *writer) place(e ast.Expr) place {
	typ, s := w.f.valueType(e), w.f.shapes[e]
	if !w.isPlace(e) {
		return place{text: w.expr(e), typ: typ, shape: s}
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		l := w.f.variable(w.f.info.ObjectOf(e).(*types.Var))
		if w.isCell(l) {
			return w.cellAt(w.local(e.Name), true, typ, l.shape)
		}
		return place{text: w.local(e.Name), typ: typ, shape: l.shape}
	case *ast.StarExpr:
		return w.dereference(w.expr(e.X), w.f.typeOf(e.X), w.f.shapes[e.X])
	case *ast.SelectorExpr:
		if key, ok := w.loadKeyOf(e); ok && w.loaded[key] != "" {
			return place{text: w.loaded[key], typ: typ, shape: w.f.places[e].shape}
		}
		return w.follow(w.place(e.X), w.f.info.Selections[e].Index())
	default:
		return w.element(e.(*ast.IndexExpr), typ, s)
	}
}

func (w *writer) dereference(pointer string, typ types.Type, s *shape) place {
	p := place{text: primary(pointer), pointer: true, typ: elemOf(typ)}
	if isTypeParam(typ) {
		p.shape = newShape(p.typ)
		return p
	}
	switch p.shape = s.elem(); w.storage(s.region) {
	case cells:
		return w.cellAt(p.text, true, p.typ, p.shape)
	case elements:
		p.kind, p.pointer = inRef, false
	}
	return p
}

// through returns what p points to, if it is a pointer, and else p.
func (w *writer) through(p place) place {
	if is[*types.Pointer](core(p.typ)) {
		return w.dereference(w.load(p), p.typ, p.shape)
	}
	return p
}

func (w *writer) follow(p place, path []int) place {
	for _, i := range path {
		p = w.through(p)
		owner, field := p.shape, fieldOf(p.typ, i)
		p.typ, p.shape = field.Type(), owner.part(i)
		switch {
		case !field.Exported() && field.Pkg() != w.pkg: // It is embedded, and Go finds the way through it.
		case p.kind == inCells && w.isConstant(owner, i):
			p = place{text: p.text + "." + cellField(owner, i), typ: p.typ, shape: p.shape}
		case p.kind == inCells:
			p = w.asCell(p.selecting(step{field: cellField(owner, i)}), p.typ, p.shape)
		case p.kind == inVariable:
			p = p.selecting(step{field: field.Name()})
		default:
			p = p.then(step{field: field.Name()}, owner)
		}
	}
	return p
}

func (w *writer) element(e *ast.IndexExpr, typ types.Type, s *shape) place {
	of := w.place(e.X)
	if !isTypeParam(of.typ) {
		of = w.through(of)
	}
	p := place{typ: typ, shape: s}
	switch stored := w.storage(of.shape.region); {
	case of.kind == inCells && w.back.hasForms():
		return w.asCell(of.selecting(step{index: w.expr(e.Index)}), typ, s)
	case of.kind == inCells:
		p.kind, p.text, p.index = inContainer, of.text+".elements", w.integer(e.Index)
	case is[*types.Array](of.typ) && of.kind != inVariable:
		p = of.then(step{index: w.expr(e.Index)}, of.shape)
		p.typ, p.shape = typ, s
	case is[*types.Array](of.typ):
		p = of.selecting(step{index: w.expr(e.Index)})
		p.typ, p.shape = typ, s
	case is[*types.Map](core(of.typ)):
		p.kind, p.text = inContainer, primary(w.loadMoved(e.X, of))
		if p.index = w.expr(e.Index); stored == plain {
			p.kind = inPlainMap
		}
	case stored == elements && of.kind == inCell && len(of.path) == 0:
		p = of
		p.kind, p.index, p.typ, p.shape = inField, w.integer(e.Index), typ, s
	case stored == elements:
		p.kind, p.text = inContainer, primary(w.loadMoved(e.X, of))
		p.index = w.integer(e.Index)
	default:
		p.text = primary(w.loadMoved(e.X, of))
		p.base = p.text
		if p = p.selecting(step{index: w.expr(e.Index)}); stored == cells {
			if !w.back.hasForms() {
				w.f.refuseAt(e, mixedPointer, useTransactional)
			}
			return w.asCell(p, typ, s)
		}
	}
	return p
}

const mixedPointer = "one pointer leads both to a field of the object and to something else"

// loadMoved loads the place that e names, and converts it if it is moved there.
func (w *writer) loadMoved(e ast.Expr, p place) string {
	if w.isPlace(e) {
		return w.move(ast.Unparen(e), w.load(p))
	}
	return w.load(p)
}

// integer translates an index to an int.
func (w *writer) integer(e ast.Expr) string {
	if t := w.f.typeOf(e); types.Identical(types.Default(t), types.Typ[types.Int]) {
		return w.expr(e)
	} else if b, ok := t.Underlying().(*types.Basic); !ok || b.Kind() == types.Int64 || b.Kind() == types.Uint64 {
		return w.runtime("Index") + "(" + w.expr(e) + ")"
	}
	return "int(" + w.expr(e) + ")"
}

// whole returns the expression that reads all of the cell or element that p is in.
func (w *writer) whole(p place) string {
	switch p.kind {
	case inVariable:
		if p.pointer {
			return "*" + p.text
		}
		return p.text
	case inPlainMap:
		return p.text + "[" + p.index + "]"
	case inContainer, inField:
		return p.text + ".At(" + w.ctx + ", " + p.index + ")"
	case inCells:
		w.needMethods(p.shape, "Get")
	}
	return p.text + ".Get(" + w.ctx + ")"
}

func (w *writer) load(p place) string { return w.whole(p) + textOf(p.path...) }

func (w *writer) storeWhole(p place, value string) string {
	switch p.kind {
	case inContainer, inField:
		return p.text + ".SetAt(" + join(w.ctx, p.index, value) + ")"
	case inCells:
		w.needMethods(p.shape, "Set")
	}
	return p.text + ".Set(" + w.ctx + ", " + value + ")"
}

// update returns the statements for `p op value`. op is an assignment's token, or ++ or --.
func (w *writer) update(p place, op token.Token, value string) []string {
	switch {
	case p.isPlain():
		return []string{w.load(p) + " " + op.String() + " " + value}
	case len(p.path) > 0:
		p = w.pin(p, nil)
		v := w.locals.fresh("v")
		return []string{v + " := " + w.whole(p), v + textOf(p.path...) + " " + op.String() + " " + value, w.storeWhole(p, v)}
	case op == token.ASSIGN:
		return []string{w.storeWhole(p, value)}
	}
	if op == token.INC || op == token.DEC {
		value = "1"
	} else if !isOperand(value) {
		value = "(" + value + ")"
	}
	p = w.pin(p, nil)
	return []string{w.storeWhole(p, w.whole(p)+" "+op.String()[:len(op.String())-1]+" "+value)}
}

// pin evaluates the operands of p into variables, so that p can be used twice. If varies is not
// nil, p must also outlast the assignments of a tuple, and varies tells which text they may affect.
func (w *writer) pin(p place, varies func(string) bool) place {
	unsteady := func(text string) bool { return strings.Contains(text, "(") || varies != nil && varies(text) }
	bind := func(name string, text *string) {
		if unsteady(*text) {
			*text = w.temporary(name, *text)
		}
	}
	switch {
	case p.isName():
	case p.pointer || p.kind == inRef || p.kind == inContainer || p.kind == inPlainMap:
		bind("p", &p.text)
	case varies != nil && len(p.route) > 0: // To take its address now could panic before the assignments to its left.
		start, route := strings.TrimSuffix(p.text, textOf(p.route...)), slices.Clone(p.route)
		if p.base != "" {
			bind("p", &start)
		}
		for i := range route {
			bind("i", &route[i].index)
		}
		p.text, p.route = start+textOf(route...), nil
	case unsteady(p.text):
		p.text, p.pointer = w.temporary("p", "&"+p.text), true
	}
	bind("i", &p.index)
	p.path = slices.Clone(p.path)
	for i := range p.path {
		if varies != nil {
			bind("i", &p.path[i].index)
		}
	}
	return p
}

// temporary evaluates value before the statement.
func (w *writer) temporary(name, value string) string {
	name = w.locals.fresh(name)
	w.before = append(w.before, name+" := "+value)
	return name
}

// address returns a pointer to p, of shape s.
func (w *writer) address(n ast.Node, p place, s *shape) string {
	stored := w.storage(s.region)
	switch {
	case len(p.path) > 0 && (p.kind == inCell || stored != elements):
		w.f.refuseAt(n, "a pointer into another package's struct", "copy the part to a variable, and store that back; or "+useReplica)
	case len(p.path) > 0:
		whole, e := p, w.locals.fresh("e")
		whole.path = nil
		return fmt.Sprintf("%s(%s, func(%s *%s) *%s { return &%[3]s%[6]s })", w.runtime("Part"), w.address(n, whole, s), e,
			w.valueType(p.outer.typ, p.outer), w.valueType(p.typ, p.shape), textOf(p.path...))
	case stored != plain && s.region.has(outside|frozen) && isUnary(n, token.AND):
		w.f.refuseAt(n, "a pointer into the object is kept where pointers are only carried", "keep an index, or "+useReplica)
	case stored == cells && p.kind != inCell && p.kind != inCells, stored == elements && (p.kind == inCell || p.kind == inCells):
		w.f.refuseAt(n, mixedPointer, useTransactional)
	case p.kind == inRef:
		return p.text
	case p.kind == inField:
		return p.text + ".Get(" + w.ctx + ").Ref(" + p.index + ")"
	case p.kind == inContainer && stored == plain:
		w.f.refuseAt(n, "a pointer into an array of the object is kept in the object", useTransactional)
	case p.kind == inContainer:
		return p.text + ".Ref(" + p.index + ")"
	}
	text := p.text
	if !p.pointer {
		text = "&" + text
	}
	if stored == elements {
		return w.fromPlain(text, s)
	}
	return text
}
