package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// A slice inside an element of a wait-free object never changes, so append and slices.Delete work
// on a copy of it. Where the original call would overwrite elements, code that then looks at the old
// slice would see the difference, and is refused.

// mustCopy reports whether append, or a helper like it, has to work on a copy of s.
func (f *frame) mustCopy(s *shape) bool { return f.isImmutable(s.region) && !f.rebuilds }

// copiesIfImmutable records a call of append or such a helper, whose first operand has shape s.
func (f *frame) copiesIfImmutable(call *ast.CallExpr, s *shape) {
	f.checks = append(f.checks, func() {
		if !f.mustCopy(s) {
			return
		}
		f.touched, f.clips = true, true
		sources := map[*types.Var]bool{}
		if shortened := f.findSources(call.Args[0], sources); !shortened && builtinOf(f.info, call) == "append" || f.extendsOnly(call) {
			return
		}
		if !f.entry.storesInObject() {
			f.refuseAt(call, "this call would overwrite elements that never change, and the method stores no result", "call it on a copy, from slices.Clone")
		} else if stale := f.staleUse(call, sources); stale != nil {
			f.refuseAt(stale, stale.Name+" is used after a call that would have overwritten it, but its elements never change",
				"use the call's result, or read "+stale.Name+" before the call")
		}
	})
}

// extendsOnly reports whether a call is of a helper that overwrites no element.
func (f *frame) extendsOnly(call *ast.CallExpr) bool {
	return slices.Contains([]string{"Grow", "AppendSeq"}, identOf(f.info, call.Fun).Name)
}

func (e *entry) storesInObject() bool {
	return slices.ContainsFunc(e.frames, func(f *frame) bool {
		return slices.ContainsFunc(f.stores, func(l location) bool { return f.storage(l.region) != plain })
	})
}

// staleUse returns a use, after the call, of one of the variables whose elements it may overwrite.
func (f *frame) staleUse(call *ast.CallExpr, sources map[*types.Var]bool) (stale *ast.Ident) {
	var path []ast.Node
	ast.PreorderStack(f.decl.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		if n == call {
			path = slices.Clone(stack)
		}
		return path == nil
	})
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt: // A variable that is assigned no longer has the old elements.
			for _, e := range n.Rhs {
				if n.Pos() > call.Pos() {
					ast.Inspect(e, visit)
				}
			}
			for _, e := range n.Lhs {
				delete(sources, rootOf(f.info, e))
			}
			return false
		case *ast.Ident:
			if v, _ := f.info.Uses[n].(*types.Var); sources[v] && stale == nil {
				stale = n
			}
		}
		return builtinOf(f.info, n) != "len"
	}
	if assign, ok := innermostStatement(path).(*ast.AssignStmt); ok {
		visit(assign)
	}
	for _, s := range statementsAfter(call, path) {
		ast.Inspect(s, visit)
	}
	return stale
}

// findSources adds the variables that e is a part of, and reports whether it may end before they do.
func (f *frame) findSources(e ast.Expr, sources map[*types.Var]bool) (shortened bool) {
	switch e := ast.Unparen(e).(type) {
	case *ast.SliceExpr:
		return !e.Slice3 && (f.findSources(e.X, sources) || e.High != nil)
	case *ast.Ident:
		v, _ := f.info.Uses[e].(*types.Var)
		if v == nil || sources[v] {
			return false
		}
		sources[v] = true
		for n := range ast.Preorder(f.decl.Body) {
			if assign, ok := n.(*ast.AssignStmt); ok && len(assign.Lhs) == len(assign.Rhs) {
				for i, to := range assign.Lhs {
					shortened = rootOf(f.info, to) == v && f.findSources(assign.Rhs[i], sources) || shortened
				}
			}
		}
	}
	return shortened
}

// statementsAfter returns those that may run after n, up to a return. path leads down to n.
func statementsAfter(n ast.Node, path []ast.Node) (after []ast.Stmt) {
	for _, outer := range slices.Backward(path) {
		var list []ast.Stmt
		switch outer := outer.(type) {
		case *ast.BlockStmt:
			list = outer.List
		case *ast.CaseClause:
			list = outer.Body
		}
		for _, s := range list {
			if _, otherCase := s.(*ast.CaseClause); s.Pos() > n.Pos() && !otherCase {
				after = append(after, s)
			}
			if _, returns := s.(*ast.ReturnStmt); returns && s.End() >= n.End() {
				return after
			}
		}
	}
	return after
}
