package vet

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"iter"
	"slices"
)

// typeName returns the declaration of a named type, or of the one that t points to.
func typeName(t types.Type) types.Object {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok {
		return named.Obj()
	}
	return nil
}

// under is Underlying, but takes a type parameter such as S ~[]E for the first type that it allows.
func under(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	switch u := t.Underlying().(type) {
	case *types.Union:
		return under(u.Term(0).Type())
	case *types.Interface:
		for embedded := range u.EmbeddedTypes() {
			if !u.IsMethodSet() && !is[*types.Interface](embedded) {
				return under(embedded)
			}
		}
	}
	return t.Underlying()
}

// is reports whether t's underlying type is a T.
func is[T types.Type](t types.Type) bool {
	_, ok := under(t).(T)
	return ok
}

func isError(t types.Type) bool {
	return t != nil && types.Identical(t, types.Universe.Lookup("error").Type())
}

// objectOf returns what a name denotes, with or without a package before it.
func (c *checker) objectOf(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return c.info.ObjectOf(e)
	case *ast.SelectorExpr:
		if c.info.Selections[e] == nil {
			return c.info.Uses[e.Sel]
		}
	}
	return nil
}

func (c *checker) variable(e ast.Expr) *types.Var {
	v, _ := c.objectOf(e).(*types.Var)
	return v
}

// builtin returns the name of the built-in function that call calls, or "".
func (c *checker) builtin(call *ast.CallExpr) string {
	if b, ok := c.objectOf(call.Fun).(*types.Builtin); ok {
		return b.Name()
	}
	return ""
}

func (c *checker) isConversion(call *ast.CallExpr) bool { return c.info.Types[call.Fun].IsType() }

func (c *checker) isConstant(e ast.Expr, want constant.Value) bool {
	got := c.info.Types[e].Value
	return got != nil && got.Kind() == want.Kind() && constant.Compare(got, token.EQL, want)
}

func (c *checker) isZero(e ast.Expr) bool  { return c.isConstant(e, constant.MakeInt64(0)) }
func (c *checker) isFalse(e ast.Expr) bool { return c.isConstant(e, constant.MakeBool(false)) }

// mentions reports whether n names a variable that satisfies match.
func (c *checker) mentions(n ast.Node, match func(*types.Var) bool) bool {
	if n == nil {
		return false
	}
	for id := range nodesOf[*ast.Ident](ast.Preorder(n)) {
		if v := c.variable(id); v != nil && !v.IsField() && match(v) {
			return true
		}
	}
	return false
}

func contains(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// ownNodes yields n and the nodes below it, without the insides of function literals.
func ownNodes(n ast.Node) iter.Seq[ast.Node] {
	return func(yield func(ast.Node) bool) {
		more := true
		ast.Inspect(n, func(n ast.Node) bool {
			more = more && (n == nil || yield(n))
			_, literal := n.(*ast.FuncLit)
			return more && !literal
		})
	}
}

func nodesOf[N ast.Node](nodes iter.Seq[ast.Node]) iter.Seq[N] {
	return func(yield func(N) bool) {
		for n := range nodes {
			if n, ok := n.(N); ok && !yield(n) {
				return
			}
		}
	}
}

// bodyOf returns the body of a function's declaration or literal, and nil for any other node.
func bodyOf(fn ast.Node) *ast.BlockStmt {
	switch fn := fn.(type) {
	case *ast.FuncDecl:
		return fn.Body
	case *ast.FuncLit:
		return fn.Body
	}
	return nil
}

func (c *checker) signature(fn ast.Node) *types.Signature {
	if decl, ok := fn.(*ast.FuncDecl); ok {
		return c.info.Defs[decl.Name].(*types.Func).Signature()
	}
	return c.info.TypeOf(fn.(*ast.FuncLit)).(*types.Signature)
}

// parameters has a method's receiver first, as every list of arguments here has.
func parameters(sig *types.Signature) []*types.Var {
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		return slices.Insert(params, 0, sig.Recv())
	}
	return params
}

func takes(sig *types.Signature, match func(types.Type) bool) bool {
	return slices.ContainsFunc(parameters(sig), func(p *types.Var) bool { return match(p.Type()) })
}

// fieldValue returns what a struct literal gives to a field, or nil.
func (c *checker) fieldValue(lit *ast.CompositeLit, field *types.Var) ast.Expr {
	for f, e := range c.fieldValues(lit) {
		if f == field.Origin() {
			return e
		}
	}
	return nil
}

func (c *checker) fieldValues(lit *ast.CompositeLit) iter.Seq2[*types.Var, ast.Expr] {
	return func(yield func(*types.Var, ast.Expr) bool) {
		t := c.info.TypeOf(lit)
		if pointer, ok := under(t).(*types.Pointer); ok { // An element of []*T{{…}}.
			t = pointer.Elem()
		}
		fields, ok := under(t).(*types.Struct)
		for i := 0; ok && i < len(lit.Elts); i++ {
			field, e := fields.Field(i), lit.Elts[i]
			if pair, keyed := e.(*ast.KeyValueExpr); keyed {
				field, e = c.variable(pair.Key), pair.Value
			}
			ok = yield(field.Origin(), e)
		}
	}
}

// elementValue strips the key, if any, from an element of a composite literal.
func elementValue(e ast.Expr) ast.Expr {
	if pair, ok := e.(*ast.KeyValueExpr); ok {
		return pair.Value
	}
	return e
}
