package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// This file looks through the whole package for state that lies outside the object: variables
// that change, and functions and methods with effects that a field may hold.

// findState fills in u.changing, u.impureFuncs and u.selfPointers.
func (u *unit) findState() {
	u.changing, u.impureFuncs, u.selfPointers = map[*types.Var]ast.Node{}, map[*types.Var]ast.Node{}, map[*types.Var]ast.Node{}
	for _, file := range u.files {
		for _, decl := range file.Decls {
			fn, _ := decl.(*ast.FuncDecl)
			isInit := fn != nil && fn.Recv == nil && fn.Name.Name == "init"
			ast.Inspect(decl, func(n ast.Node) bool {
				for _, v := range u.changedBy(n) {
					if isPackageLevel(v) && !isInit && u.changing[v] == nil {
						u.changing[v] = n
					}
				}
				u.noteStored(n)
				return true
			})
		}
	}
}

// changedBy returns the variables through which n itself writes, or may write later.
func (u *unit) changedBy(n ast.Node) (vars []*types.Var) {
	var places []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		places = n.Lhs
	case *ast.IncDecStmt:
		places = []ast.Expr{n.X}
	case *ast.RangeStmt:
		places = []ast.Expr{n.Key, n.Value}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			places = []ast.Expr{n.X}
		}
	case *ast.SelectorExpr:
		if sel := u.info.Selections[n]; sel != nil && sel.Kind() == types.MethodVal {
			method := sel.Obj().(*types.Func)
			if fn := u.functions[method.Origin()]; fn != nil && u.changesReceiver(fn) {
				places = []ast.Expr{n.X}
			}
		}
	case *ast.CallExpr:
		if name := builtinOf(u.info, n); name == "delete" || name == "clear" || name == "copy" {
			places = n.Args[:min(1, len(n.Args))]
		} else if obj, ok := u.info.Uses[identOf(u.info, n.Fun)].(*types.Func); ok && u.functions[obj.Origin()] != nil {
			fn := u.functions[obj.Origin()]
			for i := range min(len(n.Args), fn.obj.Signature().Params().Len()) {
				if u.writesThrough(fn, fn.obj.Signature().Params().At(i)) {
					places = append(places, n.Args[i])
				}
			}
		}
	}
	for _, e := range places {
		if v := u.baseOf(e); v != nil {
			vars = append(vars, v)
		}
	}
	return vars
}

// baseOf returns the variable that e starts with.
func (u *unit) baseOf(e ast.Expr) *types.Var {
	switch e := e.(type) {
	case *ast.Ident:
		v, _ := u.info.Uses[e].(*types.Var)
		return v
	case *ast.SelectorExpr:
		if u.info.Selections[e] == nil {
			return u.baseOf(e.Sel)
		}
		return u.baseOf(e.X)
	case *ast.IndexExpr, *ast.SliceExpr, *ast.StarExpr, *ast.ParenExpr:
		return u.baseOf(exprsOf(e)[0])
	}
	return nil
}

// changesReceiver reports whether a method may write what its receiver refers to.
func (u *unit) changesReceiver(fn *function) bool {
	return u.writesThrough(fn, fn.obj.Signature().Recv())
}

// writesThrough reports whether a function may write what one of its parameters refers to.
func (u *unit) writesThrough(fn *function, param *types.Var) bool {
	writes, known := u.paramWrites[param]
	if !known && hasRegions(core(param.Type())) {
		u.paramWrites[param] = false // It may call itself.
		ast.Inspect(fn.decl.Body, func(n ast.Node) bool {
			for _, v := range u.changedBy(n) {
				writes = writes || v == param && !assignsOnlyVariables(u.info, n)
			}
			return !writes
		})
		u.paramWrites[param] = writes
	}
	return writes
}

func assignsOnlyVariables(info *types.Info, n ast.Node) bool {
	assign, ok := n.(*ast.AssignStmt)
	for i := 0; ok && i < len(assign.Lhs); i++ {
		ok = rootOf(info, assign.Lhs[i]) != nil
	}
	return ok
}

// noteStored records the functions with effects, and the pointers, that n assigns to a field or a package variable.
func (u *unit) noteStored(n ast.Node) {
	var to, from []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		to, from = n.Lhs, n.Rhs
	case *ast.ValueSpec:
		to, from = identsAsExprs(n.Names), n.Values
	case *ast.KeyValueExpr:
		to, from = []ast.Expr{n.Key}, []ast.Expr{n.Value}
	}
	for i := range min(len(to), len(from)) {
		if id := identOf(u.info, to[i]); id != nil {
			if v, ok := u.info.ObjectOf(id).(*types.Var); ok && (v.IsField() || isPackageLevel(v)) && u.isImpure(from[i]) {
				u.impureFuncs[v.Origin()] = from[i]
			} else if ok && v.IsField() && isUnary(from[i], token.AND) && u.baseOf(to[i]) != nil && u.baseOf(to[i]) == u.baseOf(exprsOf(from[i])[0]) {
				u.selfPointers[v.Origin()] = from[i]
			}
		}
	}
}

// isImpure reports whether e is a function that is seen to have an effect.
func (u *unit) isImpure(e ast.Expr) bool {
	if literal, ok := ast.Unparen(e).(*ast.FuncLit); ok {
		return u.hasEffect(literal, map[*function]bool{})
	}
	obj, ok := u.info.Uses[identOf(u.info, e)].(*types.Func)
	if !ok {
		return false
	}
	fn := u.functions[obj.Origin()]
	if fn == nil {
		return effects.OfFunc(obj) != effects.None
	}
	return obj.Signature().Recv() != nil && u.changesReceiver(fn) || u.hasEffect(fn.decl, map[*function]bool{})
}

// hasEffect reports whether a function writes a variable from outside it, or has a known effect.
func (u *unit) hasEffect(fn ast.Node, seen map[*function]bool) (found bool) {
	ast.Inspect(fn, func(n ast.Node) bool {
		for _, v := range u.changedBy(n) {
			found = found || v.Pos() < fn.Pos() || v.Pos() >= fn.End()
		}
		if call, ok := n.(*ast.CallExpr); ok {
			obj, _ := u.info.Uses[identOf(u.info, call.Fun)].(*types.Func)
			if obj != nil && u.functions[obj.Origin()] != nil && !seen[u.functions[obj.Origin()]] {
				callee := u.functions[obj.Origin()]
				seen[callee] = true
				found = found || u.hasEffect(callee.decl, seen)
			}
		}
		found = found || n != nil && effects.OfNode(u.info, n) != effects.None
		return !found
	})
	return found
}

// impureMethod returns a method with an effect that a call through an interface may reach, among
// the types of this package, or nil.
func (a *analysis) impureMethod(iface types.Type, method *types.Func) ast.Node {
	if !isInterface(iface) {
		return nil
	}
	for _, name := range a.pkg.Scope().Names() {
		t, ok := a.pkg.Scope().Lookup(name).Type().(*types.Named)
		if !ok || t.Obj().Name() != name || t == a.target.typ.Origin() || !a.mayImplement(t, iface.Underlying().(*types.Interface)) {
			continue
		}
		if fn := a.methodOf(t, method.Name()); fn != nil && (a.changesReceiver(fn) || a.hasEffect(fn.decl, map[*function]bool{})) {
			return fn.decl
		}
	}
	return nil
}

// mayImplement goes by the names of the methods for a generic type, whose arguments are not known.
func (u *unit) mayImplement(t *types.Named, iface *types.Interface) bool {
	if t.TypeParams() == nil {
		return types.Implements(types.NewPointer(t), iface)
	}
	return !slices.ContainsFunc(slices.Collect(iface.Methods()), func(m *types.Func) bool { return u.methodOf(t, m.Name()) == nil })
}

// methodOf returns a method of t that the package declares, or nil.
func (u *unit) methodOf(t types.Type, name string) *function {
	obj, _, _ := types.LookupFieldOrMethod(t, true, u.pkg, name)
	if method, ok := obj.(*types.Func); ok {
		return u.functions[method.Origin()]
	}
	return nil
}

// impurePrinter returns a method that fmt or an encoder may call on a part of t, and that writes its receiver; or nil.
func (u *unit) impurePrinter(t types.Type) (found *function) {
	anyPart(t, func(t types.Type) bool {
		for _, name := range []string{"String", "GoString", "Error", "Format", "MarshalJSON", "MarshalText"} {
			if fn := u.methodOf(t, name); fn != nil && u.changesReceiver(fn) {
				found = fn
			}
		}
		return found != nil
	}, u.isCarried)
	return found
}
