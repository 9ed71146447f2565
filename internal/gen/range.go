package gen

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// rangeOperand translates what a loop ranges over.
func (w *writer) rangeOperand(n *ast.RangeStmt) string {
	if length, ok := w.lengthOnly(n); ok {
		return fmt.Sprint(length)
	}
	over, s := w.isolated(n.X), w.f.shapes[n.X]
	switch stored := w.storage(s.region); {
	case n.Tok == token.ASSIGN && w.isUntyped(n.X) && !isString(s.typ):
		return w.goType(w.f.typeOf(n.X)) + "(" + over + ")"
	case stored == plain, stored == cells && is[*types.Slice](s.typ) && isBlank(n.Value):
		return over
	case stored == elements && is[*types.Slice](s.typ) && n.Value == nil:
		return primary(over) + ".Len()"
	case is[*types.Pointer](s.typ):
		array := w.dereference(over, s.typ, s)
		switch {
		case array.kind != inCells:
			w.f.refuseAt(n.X, "a range over a pointer to an array that is an element", "range over the array")
		case !w.back.hasForms():
			over = array.text + ".elements.All(" + w.ctx + ")"
		default:
			over = w.container("All", w.sliceable(array.text, s)+"[:]", s.asSlice())
		}
	default:
		over = w.container("All", over, s)
	}
	w.refuseRecover(n.Body) // The body of a range over a function is a function.
	return over
}

// lengthOnly returns the length of an array of the object, if the loop is one in which Go does not evaluate it.
func (w *writer) lengthOnly(n *ast.RangeStmt) (length int64, ok bool) {
	t := w.f.typeOf(n.X)
	if is[*types.Pointer](t) {
		t = elemOf(t)
	}
	array, ok := t.Underlying().(*types.Array)
	if !ok || n.Value != nil || !w.readsObject(n.X) {
		return 0, false
	}
	for inner := range ast.Preorder(n.X) {
		ok = ok && !w.isOrdered(inner)
	}
	return array.Len(), ok
}

// keepUsed returns a use of each local variable that only e uses, as the translation leaves e out.
func (w *writer) keepUsed(e ast.Expr) (uses []string) {
	usesIn := func(n ast.Node, v *types.Var) (count int) {
		for n := range ast.Preorder(n) {
			if id, ok := n.(*ast.Ident); ok && w.f.info.Uses[id] == v {
				count++
			}
		}
		return count
	}
	for n := range ast.Preorder(e) {
		id, _ := n.(*ast.Ident)
		if v, ok := w.f.info.Uses[id].(*types.Var); ok && v.Kind() == types.LocalVar && usesIn(e, v) == usesIn(w.f.decl, v) {
			uses = append(uses, "_ = "+w.local(id.Name))
		}
	}
	return uses
}

// readsObject reports whether evaluating e involves the object's memory.
func (w *writer) readsObject(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if e, ok := n.(ast.Expr); ok && w.f.shapes[e] != nil && w.changed(w.f.shapes[e]) {
			return true
		}
	}
	return false
}

func (w *writer) rangeLoop(n *ast.RangeStmt) string {
	over, vars := w.rangeOperand(n), exprsOf(n)
	vars = vars[:len(vars)-1]
	names, prologue, tok := make([]string, len(vars)), []string(nil), n.Tok
	if w.arePlain(vars) {
		names = w.evaluating(false, nil, func() []string { return w.exprs(vars) })
	} else {
		for i, e := range vars {
			if names[i] = "_"; !isBlank(e) {
				names[i] = w.locals.fresh("v")
			}
		}
		tok, prologue = token.DEFINE, w.evaluating(false, nil, func() []string {
			places := w.targets(vars)
			if len(vars) > 1 && n.Tok == token.ASSIGN {
				w.pinAll(places)
			}
			return w.assignEach(vars, places, names)
		})
	}
	header := "for range " + over
	if len(vars) > 0 {
		header = "for " + join(names...) + " " + tok.String() + " range " + over
	}
	if _, skipped := w.lengthOnly(n); skipped {
		prologue = append(prologue, w.keepUsed(n.X)...)
	}
	if body := w.splice(n.Body); len(prologue) > 0 {
		return header + " {\n" + lines(prologue...) + "\n" + body + "\n}"
	} else {
		return header + " " + strings.TrimSpace(body)
	}
}

// asSlice returns the shape of a slice of the array that s points to.
func (s *shape) asSlice() *shape {
	slice := newShape(types.NewSlice(elemOf(s.elem().typ)))
	slice.region, slice.parts()[0] = s.region, s.elem().elem()
	return slice
}
