package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// A frame is a function as one chain of calls uses it. Each call has its own, so a helper that
// gets the object's memory in one place and a local in another is translated for the first alone.
type frame struct {
	*analysis
	*function
	entry    *entry
	caller   *frame
	site     ast.Node // in the caller
	typeArgs []types.Type
	subst    substitution

	receiver  *shape
	signature *shape
	returns   []*shape // of the function or literal that is being walked
	literal   *ast.FuncLit

	shapes  map[ast.Expr]*shape
	places  map[ast.Expr]location
	vars    map[*types.Var]location
	callees map[ast.Expr]*frame        // by the expression that names them
	moved   map[ast.Expr]*shape        // what an expression gives before it is moved; see isFresh
	foreign map[*ast.CallExpr][]*shape // the results of a call that is not translated
	givenTo map[*types.Var]string      // the field that a variable's slice goes to; see ownership.go

	stores       []location // what its own statements write
	calledValues []*shape   // the function values that they call

	irrevocable bool // it runs exactly once
	rebuilds    bool // it is in a helper that, like append, may write its argument and returns it

	// These hold for its callees too, once solved.
	touched bool // it needs a translation
	mutates bool // it writes more than its own variables
	clips   bool // it appends to a slice that must not change
}

// mostFrames bounds the frames of one function under one method, which could otherwise multiply at each
// level of calls. Further calls share the last. That is still right, but may store more in cells, or refuse more.
const mostFrames = 16

// call returns the frame for a call of fn at site, or for an entry if there is no caller.
func (a *analysis) call(e *entry, caller *frame, site ast.Node, fn *function, typeArgs []types.Type) *frame {
	f := &frame{
		analysis: a, function: fn, entry: e, caller: caller, site: site, typeArgs: typeArgs, subst: substitution{},
		shapes: map[ast.Expr]*shape{}, places: map[ast.Expr]location{}, vars: map[*types.Var]location{},
		callees: map[ast.Expr]*frame{}, moved: map[ast.Expr]*shape{}, foreign: map[*ast.CallExpr][]*shape{},
		givenTo:     map[*types.Var]string{},
		irrevocable: a.back.hasForms() && fn.form == irrevocable || caller != nil && caller.irrevocable,
		rebuilds:    fn.isRebuilder() || caller != nil && caller.rebuilds,
	}
	if old := f.reusable(); old != nil {
		return old
	}
	sig := fn.obj.Signature()
	for i, param := range fn.typeParams() {
		f.subst[param] = typeArgs[i]
	}
	f.signature = newShape(f.subst.apply(sig))
	if sig.Recv() != nil {
		f.receiver = a.newShape(f.subst.apply(sig.Recv().Type()))
		f.variable(sig.Recv()).shape.unify(f.receiver)
	}
	a.frames, e.frames = append(a.frames, f), append(e.frames, f)
	if f.inPrelude() {
		f.unifyTypeParams(sig, f.signature, map[types.Type]*shape{})
	}
	if a.back.hasForms() {
		f.walkDirectives()
	}
	f.walkBody(sig, f.signature, fn.decl.Body)
	return f
}

func (f *frame) reusable() *frame {
	same := func(g *frame) bool {
		return g.function == f.function && g.irrevocable == f.irrevocable && g.rebuilds == f.rebuilds &&
			slices.EqualFunc(g.typeArgs, f.typeArgs, types.Identical)
	}
	// A recursive call shares the frame, unless the recursion has gone on to a new value, as when a
	// table fills a larger one.
	separate := false
	for h, g := f, f.caller; g != nil; h, g = g, g.caller {
		if separate = separate || g.isOnLocal(h.site); same(g) && (!separate || g.site == f.site) {
			return g
		}
	}
	n := 0
	for _, g := range f.entry.frames {
		if same(g) {
			if n++; n == mostFrames && !f.inPrelude() && !f.isLeaf() || g.receiver == nil && !slices.ContainsFunc(partsOf(g.signature.typ), hasRegions) {
				return g
			}
		}
	}
	return nil
}

// isLeaf reports whether fn names no function of its package, and so its frames lead to no others.
func (fn *function) isLeaf() bool {
	for n := range ast.Preorder(fn.decl.Body) {
		id, _ := n.(*ast.Ident)
		if callee, ok := fn.info.Uses[id].(*types.Func); ok && callee.Pkg() == fn.pkg {
			return false
		}
	}
	return true
}

// isOnLocal reports whether n names a method of a local struct variable.
func (f *frame) isOnLocal(n ast.Node) bool {
	sel, ok := n.(*ast.SelectorExpr)
	return ok && f.info.Selections[sel] != nil && is[*types.Struct](f.typeOf(sel.X)) && rootOf(f.info, sel.X) != nil
}

func hasRegions(t types.Type) bool { return anyPart(t, refers, refers) }

func (f *frame) inPrelude() bool { return f.source == f.prelude }

// unifyTypeParams gives all values of a type parameter in a signature one shape.
func (f *frame) unifyTypeParams(generic types.Type, s *shape, of map[types.Type]*shape) {
	switch {
	case !isTypeParam(generic):
		for i, part := range partsOf(generic) {
			f.unifyTypeParams(part, s.part(i), of)
		}
	case of[generic] == nil:
		of[generic] = s
	default:
		s.unify(of[generic])
	}
}

func (f *frame) walkDirectives() {
	if f.guard != nil {
		f.value(f.guard)
	}
	f.touched = f.guard != nil || f.need() != ""
}

// need returns the form that f must ask for, as it may be stricter than the transaction's, or "".
func (f *frame) need() form {
	switch {
	case !f.back.hasForms() || f.inPrelude():
	case f.form == irrevocable && (f.caller != nil || f.guard != nil):
		return irrevocable
	case f.caller != nil && f.entry.form == handOverHand && f.form != handOverHand && f.receiver != nil && (f.form != "" || f.target.isMethod(f.obj)):
		return opaque
	}
	return ""
}

func (f *frame) walkBody(sig *types.Signature, s *shape, body *ast.BlockStmt) {
	outer := f.returns
	f.returns = nil
	for i, v := range slices.Concat(slices.Collect(sig.Params().Variables()), slices.Collect(sig.Results().Variables())) {
		if f.variable(v).shape.unify(s.part(i)); i >= sig.Params().Len() {
			f.returns = append(f.returns, s.part(i))
		}
	}
	f.statement(body)
	f.returns = outer
}

func (f *frame) typeOf(e ast.Expr) types.Type { return f.subst.apply(f.info.TypeOf(e)) }

func (f *frame) variable(v *types.Var) location {
	l, known := f.vars[v]
	if !known {
		l = location{shape: f.newShape(f.subst.apply(v.Type())), region: new(region)}
		f.vars[v], f.contents = l, append(f.contents, l)
	}
	return l
}

// refuseAt refuses n, or in the prelude the call that led there.
func (f *frame) refuseAt(n ast.Node, reason, advice string) {
	for f.inPrelude() {
		f, n = f.caller, f.site
	}
	r := &Refusal{Position: f.fset.Position(n.Pos()), Twin: f.target.name, Reason: reason, Advice: advice}
	for g := f; g != nil; g = g.caller {
		if !g.inPrelude() {
			r.Calls = slices.Insert(r.Calls, 0, g.title())
		}
	}
	f.refusals.add(r)
}

// refuseIf refuses n if bad holds once all is known.
func (f *frame) refuseIf(bad func() bool, n ast.Node, reason, advice string) {
	f.checks = append(f.checks, func() {
		if bad() {
			f.refuseAt(n, reason, advice)
		}
	})
}

// effect refuses what must not run twice.
func (f *frame) effect(n ast.Node, what string) {
	if !f.irrevocable {
		f.refuseAt(n, what+", in a method that may run more than once", f.back.adviceOnEffects())
	}
}

// mustStayPlain refuses n if a value of shape s, which code that is not translated handles, leads to cells.
func (f *frame) mustStayPlain(s *shape, n ast.Node, reason, advice string) {
	f.refuseIf(func() bool { return f.changed(s) }, n, reason, advice)
}

// unknown returns the shape of a value from somewhere that the analysis cannot see.
func (f *frame) unknown(t types.Type, n ast.Node, what string) *shape {
	s := f.seed(f.newShape(t), outside)
	f.mustStayPlain(s, n, what+" is mixed with the object's memory", "store a copy of it, or "+useReplica)
	return s
}
