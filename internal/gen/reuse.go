package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A function that indexes `h.items` several times would load the slice each time. If nothing under
// the function can assign such a slice, it loads it once, into a variable, as a person would. A wait-free
// twin does not: its fields are indexed directly, which is cheaper than through a twin.Slice.

// A loadKey is a field of what a parameter or the receiver points to.
type loadKey struct{ base, field *types.Var }

// functionBody translates the body of the function itself.
func (w *writer) functionBody() string {
	block := w.f.decl.Body
	return w.spliceWith(block, func(n ast.Node) string {
		var loads []string
		for _, e := range w.surelyEvaluated(n) {
			key, ok := w.loadKeyOf(e)
			if ok && w.loaded[key] == "" && w.isRepeated(key, n.Pos()) && w.isSteady(w.f.typeOf(e)) {
				value := w.load(w.place(e))
				w.loaded[key] = w.locals.fresh(lower(key.field.Name()))
				loads = append(loads, w.loaded[key]+" := "+value)
			}
		}
		return lines(append(loads, w.node(n))...)
	})
}

// loadKeyOf reports whether e is a slice or map in a cell, behind a parameter that stays as it is.
func (w *writer) loadKeyOf(e ast.Expr) (_ loadKey, ok bool) {
	sel, _ := e.(*ast.SelectorExpr)
	l, isPlace := w.f.places[e]
	if !w.back.hasForms() || sel == nil || !isPlace || w.f.info.Selections[sel] == nil || len(w.f.info.Selections[sel].Index()) != 1 ||
		w.storage(l.region) != cells || !is[*types.Slice](l.shape.typ) && !is[*types.Map](l.shape.typ) {
		return loadKey{}, false
	}
	id, _ := sel.X.(*ast.Ident)
	base, _ := w.f.info.Uses[id].(*types.Var)
	if base == nil || base.Kind() != types.RecvVar && base.Kind() != types.ParamVar || !is[*types.Pointer](base.Type()) ||
		w.f.variable(base).region.has(written) || w.isCell(w.f.variable(base)) || l.owner == nil || w.isConstant(l.owner, l.field) {
		return loadKey{}, false
	}
	return loadKey{base, fieldOf(l.owner.typ, l.field).Origin()}, true
}

// surelyEvaluated returns the selectors that a statement evaluates before it can have any effect.
// To load one of those early adds no panic, be its base nil.
func (w *writer) surelyEvaluated(n ast.Node) (all []ast.Expr) {
	var operands []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt, *ast.IncDecStmt, *ast.ReturnStmt, *ast.ExprStmt:
		operands = exprsOf(n)
	case *ast.RangeStmt:
		operands = []ast.Expr{n.X}
	case *ast.IfStmt:
		operands = w.headerOperands(n.Init, n.Cond)
	case *ast.ForStmt:
		operands = w.headerOperands(n.Init, n.Cond)
	}
	if w.jumps || slices.ContainsFunc(operands, w.mayWrite) {
		return nil
	}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch e := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.BinaryExpr:
			if e.Op == token.LAND || e.Op == token.LOR {
				ast.Inspect(e.X, visit)
				return false
			}
		case *ast.SelectorExpr:
			all = append(all, e)
		}
		e, _ := n.(ast.Expr)
		return w.f.info.Types[e].Value == nil // The operand of a constant len is not evaluated.
	}
	for _, e := range operands {
		ast.Inspect(e, visit)
	}
	return all
}

func (w *writer) headerOperands(init ast.Stmt, cond ast.Expr) (operands []ast.Expr) {
	if assign, ok := init.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
		operands = slices.Clone(assign.Rhs)
	} else if init != nil {
		return nil
	}
	if cond != nil {
		operands = append(operands, cond)
	}
	return operands
}

// isRepeated reports whether, from a position on, the function uses a field twice or in a loop, and only for its value.
func (w *writer) isRepeated(key loadKey, from token.Pos) bool {
	uses, addressed := 0, false
	ast.PreorderStack(w.f.decl.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		e, _ := n.(ast.Expr)
		if k, ok := w.loadKeyOf(e); ok && k == key && n.Pos() >= from {
			switch stack[len(stack)-1].(type) {
			case *ast.UnaryExpr, *ast.SelectorExpr, *ast.ParenExpr:
				addressed = true
			}
			uses++
			if slices.ContainsFunc(stack, func(n ast.Node) bool { _, loop := n.(*ast.ForStmt); return loop }) {
				uses++
			}
		}
		return true
	})
	return uses > 1 && !addressed
}

// isSteady reports whether no variable of type t in the object changes while the function runs. It
// asks all frames of the function, as they may share this translation.
func (w *writer) isSteady(t types.Type) bool {
	seen := map[*frame]bool{}
	var changes func(f *frame) bool
	changes = func(f *frame) bool {
		if seen[f] {
			return false
		}
		seen[f] = true
		found := f.entry.form == handOverHand || // Other transactions may then commit meanwhile.
			slices.ContainsFunc(f.calledValues, func(fn *shape) bool { return !fn.region.has(inObject) }) ||
			slices.ContainsFunc(f.stores, func(l location) bool { return f.storage(l.region) == cells && holdsByValue(l.shape.typ, t) })
		for _, callee := range f.callees {
			found = found || changes(callee)
		}
		return found
	}
	return !slices.ContainsFunc(w.frames, func(f *frame) bool { return f.function == w.f.function && changes(f) })
}

// holdsByValue reports whether an assignment to a variable of type whole may assign one of type t.
func holdsByValue(whole, t types.Type) bool {
	return anyPart(whole, func(part types.Type) bool { return types.Identical(part.Underlying(), t.Underlying()) }, refers)
}
