package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// A slice or map field of a wait-free twin owns its elements, so no assignment may leave two
// fields with the same ones. Where the analysis has found that several fields are stored alike,
// this file checks from the syntax that each is assigned only new memory, or a part of its own.

// keepsOwnership reports whether assigning from, which is nil if unknown, to a field of shape s does that.
func (f *frame) keepsOwnership(to, from ast.Expr, s *shape) bool {
	if !f.isShared(s) {
		return true
	}
	if literal, ok := ast.Unparen(from).(*ast.CompositeLit); ok && is[*types.Struct](s.typ) {
		for i, element := range literal.Elts {
			key, value := splitElement(element)
			i = fieldIndex(s.typ.Underlying().(*types.Struct), key, i)
			if !f.keepsOwnership(&ast.SelectorExpr{X: to, Sel: ast.NewIdent(fieldOf(s.typ, i).Name())}, value, s.part(i)) {
				return false
			}
		}
		return true
	}
	return from != nil && f.comesFrom(from, to, map[*types.Var]bool{})
}

// isShared reports whether s reaches the elements of more than one field.
func (f *frame) isShared(s *shape) bool {
	return s.reaches(func(s *shape) bool { return f.storage(s.region) == elements && s.region.find().fields > 1 })
}

// fieldName returns one spelling for t.f and (*t).f.
func fieldName(e ast.Expr) string {
	if sel, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		if star, ok := ast.Unparen(sel.X).(*ast.StarExpr); ok {
			return fieldName(star.X) + "." + sel.Sel.Name
		}
		return fieldName(sel.X) + "." + sel.Sel.Name
	}
	return types.ExprString(ast.Unparen(e))
}

// comesFrom reports whether e is new memory, or a part of the field.
func (f *frame) comesFrom(e, field ast.Expr, seen map[*types.Var]bool) bool {
	if e = ast.Unparen(e); f.moved[e] != nil || f.allocates(e) && !is[*types.Struct](f.typeOf(e)) || fieldName(e) == fieldName(field) {
		return true
	}
	switch e := e.(type) {
	case *ast.SliceExpr:
		return !is[*types.Array](f.typeOf(e.X)) && !is[*types.Pointer](f.typeOf(e.X)) && f.comesFrom(e.X, field, seen)
	case *ast.CallExpr:
		if f.extends(e) || f.info.Types[e.Fun].IsType() {
			return f.comesFrom(e.Args[0], field, seen)
		}
		callee := f.callees[e.Fun]
		if _, foreign := f.foreign[e]; foreign || callee == nil {
			return foreign
		}
		return callee.returnsNew() || (callee.receiver == nil || !f.isShared(callee.receiver)) && !slices.ContainsFunc(e.Args, func(arg ast.Expr) bool {
			return f.shapes[arg] == nil || f.isShared(f.shapes[arg]) && !f.comesFrom(arg, field, seen)
		})
	case *ast.Ident:
		v, _ := f.info.Uses[e].(*types.Var)
		return v != nil && f.variableComesFrom(v, field, seen)
	}
	return false
}

// returnsNew reports whether all that a function returns is new memory.
func (f *frame) returnsNew() bool {
	all := true
	ast.Inspect(f.decl.Body, func(n ast.Node) bool {
		if ret, ok := n.(*ast.ReturnStmt); ok {
			all = all && len(ret.Results) == 1 && (f.moved[ret.Results[0]] != nil || f.allocates(ret.Results[0]) && !is[*types.Struct](f.typeOf(ret.Results[0])))
		}
		_, literal := n.(*ast.FuncLit)
		return !literal
	})
	return all
}

// namesOneField reports whether an expression such as p.items is the same field for as long as v lives.
func (f *frame) namesOneField(field ast.Expr, v *types.Var) bool {
	for n := range ast.Preorder(field) {
		id, _ := n.(*ast.Ident)
		if base, ok := f.info.Uses[id].(*types.Var); ok && !base.IsField() && (f.variable(base).region.has(written) ||
			base.Parent() != f.obj.Scope() && !base.Parent().Contains(v.Pos())) {
			return false
		}
	}
	return true
}

func (f *frame) variableComesFrom(v *types.Var, field ast.Expr, seen map[*types.Var]bool) bool {
	if seen[v] {
		return true
	}
	if seen[v] = true; f.givenTo[v] == "" {
		f.givenTo[v] = fieldName(field)
	}
	ok := f.givenTo[v] == fieldName(field) && f.namesOneField(field, v) && !is[*types.Struct](v.Type()) && (v.Kind() == types.LocalVar || v.Kind() == types.ParamVar && f.caller == nil && v.Parent() == f.obj.Scope())
	ast.Inspect(f.decl.Body, func(n ast.Node) bool {
		var lhs, rhs []ast.Expr
		switch n := n.(type) {
		case *ast.AssignStmt:
			lhs, rhs = n.Lhs, n.Rhs
		case *ast.ValueSpec:
			if lhs, rhs = identsAsExprs(n.Names), n.Values; len(rhs) == 0 {
				return true
			}
		case *ast.RangeStmt, *ast.UnaryExpr:
			lhs = exprsOf(n)
			if loop, isLoop := n.(*ast.RangeStmt); isLoop {
				lhs = slices.DeleteFunc(lhs, func(e ast.Expr) bool { return e == loop.X })
			}
		}
		for i, e := range lhs {
			if id, isName := ast.Unparen(e).(*ast.Ident); isName && f.info.ObjectOf(id) == v {
				ok = ok && len(lhs) == len(rhs) && f.comesFrom(rhs[i], field, seen)
			}
		}
		return ok
	})
	return ok
}
