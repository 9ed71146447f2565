package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// is reports whether the underlying type of t is a U.
func is[U types.Type](t types.Type) bool {
	_, ok := t.Underlying().(U)
	return ok
}

func named(t types.Type) *types.Named {
	n, _ := types.Unalias(t).(*types.Named)
	return n
}

// namedBase returns T for T and for *T, or nil if that has no name.
func namedBase(t types.Type) *types.Named {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	return named(t)
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// isInterface is false for a type parameter.
func isInterface(t types.Type) bool { return types.IsInterface(t) && !isTypeParam(t) }

func isNil(t types.Type) bool { return t == types.Typ[types.UntypedNil] }

func isError(t types.Type) bool { return types.Identical(t, types.Universe.Lookup("error").Type()) }

func isString(t types.Type) bool {
	b, ok := core(t).Underlying().(*types.Basic)
	return ok && b.Info()&types.IsString != 0
}

// core returns t, or for a type parameter the first type that its constraint lists.
func core(t types.Type) types.Type {
	if !isTypeParam(t) {
		return t
	}
	for u := t; ; {
		switch c := u.Underlying().(type) {
		case *types.Union:
			u = c.Term(0).Type()
		case *types.Interface:
			embedded := slices.Collect(c.EmbeddedTypes())
			i := slices.IndexFunc(embedded, func(e types.Type) bool {
				i, ok := e.Underlying().(*types.Interface)
				return !ok || i.NumEmbeddeds() > 0
			})
			if i < 0 {
				return t
			}
			u = embedded[i]
		default:
			return u
		}
	}
}

// elemOf returns the type that a pointer, slice, array or map holds.
func elemOf(t types.Type) types.Type {
	parts := partsOf(core(t))
	return parts[len(parts)-1]
}

func fieldOf(t types.Type, i int) *types.Var { return t.Underlying().(*types.Struct).Field(i) }

// anyPart reports whether match holds for t or for a type that it is made of. It does not look
// into a type for which stop holds.
func anyPart(t types.Type, match, stop func(types.Type) bool) bool {
	var seen []types.Type
	var walk func(types.Type) bool
	walk = func(t types.Type) bool {
		if match(t) {
			return true
		}
		if stop(t) || slices.ContainsFunc(seen, func(s types.Type) bool { return types.Identical(s, t) }) {
			return false
		}
		if named(t) != nil {
			seen = append(seen, t)
		}
		return slices.ContainsFunc(partsOf(t), walk)
	}
	return walk(t)
}

// A substitution replaces type parameters, and the local types that are declared with them.
type substitution map[types.Type]types.Type

// apply returns t itself if nothing in it is replaced.
func (s substitution) apply(t types.Type) types.Type {
	if len(s) == 0 || t == nil {
		return t
	}
	changed := false
	sub := func(t types.Type) types.Type {
		u := s.apply(t)
		changed = changed || u != t
		return u
	}
	if u := s.rebuild(types.Unalias(t), sub); changed || s[types.Unalias(t)] != nil {
		return u
	}
	return t
}

func (s substitution) rebuild(t types.Type, sub func(types.Type) types.Type) types.Type {
	if u := s[t]; u != nil {
		return u
	}
	tuple := func(t *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for v := range t.Variables() {
			vars = append(vars, types.NewParam(v.Pos(), v.Pkg(), v.Name(), sub(v.Type())))
		}
		return types.NewTuple(vars...)
	}
	switch t := t.(type) {
	case *types.Pointer:
		return types.NewPointer(sub(t.Elem()))
	case *types.Slice:
		return types.NewSlice(sub(t.Elem()))
	case *types.Array:
		return types.NewArray(sub(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(sub(t.Key()), sub(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), sub(t.Elem()))
	case *types.Tuple:
		return tuple(t)
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, tuple(t.Params()), tuple(t.Results()), t.Variadic())
	case *types.Struct:
		fields, tags := make([]*types.Var, t.NumFields()), make([]string, t.NumFields())
		for i := range fields {
			f := t.Field(i)
			fields[i], tags[i] = types.NewField(f.Pos(), f.Pkg(), f.Name(), sub(f.Type()), f.Embedded()), t.Tag(i)
		}
		return types.NewStruct(fields, tags)
	case *types.Interface:
		if !t.IsMethodSet() {
			return t
		}
		var methods []*types.Func
		for m := range t.Methods() {
			signature := types.NewSignatureType(nil, nil, nil, tuple(m.Signature().Params()), tuple(m.Signature().Results()), m.Signature().Variadic())
			methods = append(methods, types.NewFunc(m.Pos(), m.Pkg(), m.Name(), signature))
		}
		return types.NewInterfaceType(methods, nil).Complete()
	case *types.Named:
		return s.rebuildNamed(t, sub)
	}
	return t
}

func (s substitution) rebuildNamed(t *types.Named, sub func(types.Type) types.Type) types.Type {
	if obj := t.Obj(); obj.Pkg() != nil && obj.Parent() != nil && obj.Parent() != obj.Pkg().Scope() && t.TypeParams() == nil {
		local := types.NewNamed(types.NewTypeName(obj.Pos(), obj.Pkg(), obj.Name(), nil), nil, nil)
		s[t] = local // First, as it may refer to itself.
		local.SetUnderlying(sub(t.Underlying()))
		return local
	}
	var args []types.Type
	for arg := range t.TypeArgs().Types() {
		args = append(args, sub(arg))
	}
	return instantiate(t.Origin(), args)
}

func instantiate(generic *types.Named, args []types.Type) types.Type {
	if len(args) == 0 {
		return generic
	}
	t, _ := types.Instantiate(nil, generic, args, false) // Without validation it does not fail.
	return t
}

// infer binds the type parameters in pattern to the parts of t that stand in their places.
func (s substitution) infer(pattern, t types.Type) {
	if isTypeParam(pattern) {
		s[pattern] = t
	} else if patterns, parts := partsOf(pattern), partsOf(core(t)); len(patterns) == len(parts) {
		for i := range parts {
			s.infer(patterns[i], parts[i])
		}
	}
}

// identOf returns the name in an expression such as f, p.f, x.f or f[T], or nil.
func identOf(info *types.Info, e ast.Expr) *ast.Ident {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return e.Sel
	case *ast.IndexExpr:
		if info.Types[e.Index].IsType() {
			return identOf(info, e.X)
		}
	case *ast.IndexListExpr:
		return identOf(info, e.X)
	}
	return nil
}

// builtinOf returns the name of the builtin that e calls, or "".
func builtinOf(info *types.Info, e ast.Node) string {
	if call, ok := e.(*ast.CallExpr); ok {
		if b, ok := info.Uses[identOf(info, call.Fun)].(*types.Builtin); ok {
			return b.Name()
		}
	}
	return ""
}

// recovers reports whether n calls recover, outside the closures in it.
func recovers(info *types.Info, n ast.Node) (found bool) {
	ast.Inspect(n, func(n ast.Node) bool {
		_, literal := n.(*ast.FuncLit)
		found = found || builtinOf(info, n) == "recover"
		return !found && !literal
	})
	return found
}

func isBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

func isPackageLevel(obj types.Object) bool {
	return obj.Pkg() != nil && obj.Parent() == obj.Pkg().Scope()
}
