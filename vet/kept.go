package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// checkKept reports a Tx or a Mem that outlives its run, and likewise the pointer that Update passes.
func (c *checker) checkKept(r *run) {
	handle := "Tx"
	if r.kind.isOperation() {
		handle = "Mem"
	} else if r.kind == update {
		handle = "pointer"
	}
	check := func(f *frame, e ast.Expr, where string) {
		if c.holdsHandle(f.value(e)) {
			c.reportf(f, e, "the %s is kept in %s, but is valid only while %s runs: read what you need there, and keep that", handle, where, r.kind)
		}
	}
	for f, n := range r.nodes() {
		for _, w := range c.writes(n, f) {
			if w.stored != nil && anyOwner(c.origins(w.target, w.steps), captured) {
				check(f, w.stored, text(w.target.expr))
			}
		}
		switch n := n.(type) {
		case *ast.ReturnStmt:
			if f == r.root && r.start.fn != nil {
				for _, e := range n.Results {
					check(f, e, "the result")
				}
			}
		case *ast.CallExpr:
			k := c.callOf(n, f)
			if k.name == "stmlite.Tx.OnCommit" && len(n.Args) > 0 {
				check(f, n.Args[len(n.Args)-1], "a hook that runs after the commit")
			}
			if last := len(k.args) - 1; c.readsState(k) && last >= 0 && storesLast(k.fn) {
				check(k.args[last].in, k.args[last].expr, "the shared state")
			}
		}
	}
}

// storesLast reports whether the last parameter of a function of the kit is an item of the user's type.
func storesLast(fn *types.Func) bool {
	params := parameters(fn.Signature())
	_, ok := params[len(params)-1].Type().(*types.TypeParam)
	return ok
}

// holdsHandle reports whether v is a Tx or a Mem of the run, or a struct, closure or iterator made with one.
func (c *checker) holdsHandle(v value) bool { return c.resolver().holdsHandle(v) }

func (r *resolver) holdsHandle(v value) bool {
	if v.expr == nil || r.budget < 0 {
		return false
	}
	if r.isHandle(r.info.TypeOf(v.expr)) {
		return true
	}
	t := r.info.TypeOf(v.expr) // Resolving looks through a conversion, which may copy.
	v = r.resolve(v)
	if p := r.variable(v.expr); p != nil && v.in.inRun() && v.in.run.kind == update {
		return slices.Contains(r.givenTo(v.in.run.root), p)
	}
	inAny := func(list ...ast.Expr) bool {
		return slices.ContainsFunc(list, func(e ast.Expr) bool { return r.holdsHandle(v.in.value(elementValue(e))) })
	}
	switch e := v.expr.(type) {
	case *ast.UnaryExpr:
		return is[*types.Pointer](r.info.TypeOf(e)) && (inAny(e.X) || r.liesInHandle(v.in.value(e.X)))
	case *ast.SliceExpr:
		array := r.info.TypeOf(e.X)
		return is[*types.Slice](t) && (is[*types.Pointer](array) && inAny(e.X) || is[*types.Array](array) && r.liesInHandle(v.in.value(e.X)))
	case *ast.CompositeLit:
		return inAny(e.Elts...)
	case *ast.FuncLit:
		return r.mentions(e.Body, func(x *types.Var) bool { return r.isHandle(x.Type()) && !contains(e, x.Pos()) })
	case *ast.SelectorExpr:
		s := r.info.Selections[e]
		return s != nil && s.Kind() == types.MethodVal && inAny(e.X)
	case *ast.CallExpr:
		lazy := r.callOf(e, v.in).name != "" && slices.Contains([]string{"iter.Seq", "iter.Seq2"}, qualified(typeName(r.info.TypeOf(e))))
		args := e.Args
		if e.Ellipsis.IsValid() {
			if _, copied := r.resolve(v.in.value(args[len(args)-1])).expr.(*ast.SliceExpr); copied {
				args = args[:len(args)-1]
			}
		}
		return (lazy || r.builtin(e) == "append" || r.calls(e, v.in, "context.WithValue")) && inAny(args...)
	}
	return r.isHandle(r.info.TypeOf(v.expr))
}

// liesInHandle reports whether v is a part of the value that Update's pointer points to.
func (r *resolver) liesInHandle(v value) bool {
	root, steps := r.pathOf(v.expr)
	return v.in.inRun() && v.in.run.kind == update &&
		len(steps) > 0 && steps[0].kind == deref && !indirect(steps[1:]) && r.holdsHandle(v.in.value(root))
}
