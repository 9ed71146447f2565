package gen

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
)

// In `t.sum += t.next()`, Go leaves open whether t.sum is read before the call or after it. The
// compiler reads it after, and programs come to depend on that. A twin reads by a call of Get, which
// would come before. So where it can matter, the statement's calls are made first, into variables.

// isOrdered reports whether Go's compiler evaluates e in its turn, before the variables beside it.
func (w *writer) isOrdered(e ast.Node) bool {
	switch e := e.(type) {
	case *ast.CallExpr:
		return w.f.info.Types[e].Value == nil && !w.f.info.Types[e.Fun].IsType()
	case *ast.BinaryExpr:
		return w.f.info.Types[e].Value == nil && (e.Op == token.LAND || e.Op == token.LOR)
	case *ast.SliceExpr:
		return true
	}
	return isUnary(e, token.ARROW)
}

// misordered reports whether, in operands that are evaluated together, a read of the object stands
// before a call that may write. read says that one stands before them all.
func (w *writer) misordered(operands []ast.Expr, read bool) (found bool) {
	for _, operand := range operands {
		ast.Inspect(operand, func(n ast.Node) bool {
			e, _ := n.(ast.Expr)
			if _, literal := n.(*ast.FuncLit); literal || found {
				return false
			} else if !w.isOrdered(n) {
				read = read || w.storage(w.f.places[e].region) != plain || w.f.moved[e] != nil && w.changed(w.f.shapes[e])
				return true
			}
			inner := exprsOf(n)
			if _, logical := n.(*ast.BinaryExpr); logical {
				inner = inner[:1] // The other is evaluated by itself, if at all.
			}
			call, _ := n.(*ast.CallExpr)
			found = read && w.mayWrite(e) || call != nil && w.f.countArgs(call) != len(call.Args) ||
				w.misordered(inner, builtinOf(w.f.info, n) == "copy") // CopyTo takes its operands in the other order.
			// Another package gets a copy of a slice, which is read where the slice stands.
			read = read || w.f.shapes[e] != nil && is[*types.Slice](w.f.shapes[e].typ) && w.changed(w.f.shapes[e])
			return false
		})
	}
	return found
}

// mayWrite reports whether evaluating e may change what another operand reads.
func (w *writer) mayWrite(e ast.Expr) (writes bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && w.isOrdered(n) {
			callee := w.f.callees[call.Fun]
			switch name := builtinOf(w.f.info, call); {
			case name != "":
				writes = writes || name == "copy" || name == "append"
			case callee != nil:
				writes = writes || callee.mutates
			default:
				_, foreign := w.f.foreign[call]
				writes = writes || !foreign || slices.ContainsFunc(call.Args, func(arg ast.Expr) bool {
					t := w.f.typeOf(arg)
					return is[*types.Pointer](t) || is[*types.Signature](t)
				})
			}
		}
		_, literal := n.(*ast.FuncLit)
		return !writes && !literal
	})
	return writes
}

// evaluating returns the statements that write gives, after those that it needs before them.
// top is an operand whose own call is the statement's last step.
func (w *writer) evaluating(hoist bool, top ast.Expr, write func() []string) []string {
	before, hoisting, outer := w.before, w.hoisting, w.top
	w.before, w.hoisting, w.top = nil, hoist, nil
	if top != nil {
		w.top = ast.Unparen(top)
	}
	last := write()
	all := slices.Concat(w.before, last)
	w.before, w.hoisting, w.top = before, hoisting, outer
	return all
}

// isolated translates e where no statement can precede it.
func (w *writer) isolated(e ast.Expr) string {
	all := w.evaluating(w.misordered([]ast.Expr{e}, false), e, func() []string { return []string{w.expr(e)} })
	if len(all) == 1 {
		return all[0]
	}
	w.refuseRecover(e)
	all[len(all)-1] = "return " + all[len(all)-1]
	return "func() " + w.valueType(w.f.typeOf(e), w.f.shapes[e]) + " {\n" + lines(all...) + "\n}()"
}

// refuseRecover refuses code that the translation puts in a function of its own, if it calls recover.
func (w *writer) refuseRecover(n ast.Node) {
	if recovers(w.f.info, n) {
		w.f.refuseAt(n, "the translation would call recover from another function, where it does nothing",
			"call recover in the first statement of a function that defer names")
	}
}

// isOperand reports whether text needs no parentheses beside a binary operator.
func isOperand(text string) bool {
	e, err := parser.ParseExpr(text)
	_, binary := e.(*ast.BinaryExpr)
	return err == nil && !binary
}
