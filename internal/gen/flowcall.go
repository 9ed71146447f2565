package gen

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// A callee is a function or method that an expression names.
type callee struct {
	obj      *types.Func
	fn       *function // nil if its code is not at hand
	typeArgs []types.Type
	receiver ast.Expr // nil for a function, and for a method expression
	path     []int    // of the embedded fields from there
}

// resolve returns the function or method that e names, or nil.
func (f *frame) resolve(e ast.Expr) *callee {
	id := identOf(f.info, e)
	obj, ok := f.info.Uses[id].(*types.Func)
	if !ok {
		return nil
	}
	c := &callee{obj: obj}
	if sel, ok := ast.Unparen(e).(*ast.SelectorExpr); ok && f.info.Selections[sel] != nil {
		// Look again, as a type parameter may have been replaced by a type with methods of its own.
		found, path, _ := types.LookupFieldOrMethod(f.typeOf(sel.X), true, obj.Pkg(), obj.Name())
		c.obj, c.path = found.(*types.Func), path[:len(path)-1]
		if f.info.Selections[sel].Kind() == types.MethodVal {
			c.receiver = sel.X
		}
		c.typeArgs = receiverTypeArgs(c.obj)
	}
	for arg := range f.info.Instances[id].TypeArgs.Types() {
		c.typeArgs = append(c.typeArgs, f.subst.apply(arg))
	}
	c.fn = f.functions[c.obj.Origin()]
	if c.fn == nil {
		c.fn = f.unit.functions[c.obj.Origin()]
	}
	return c
}

func receiverTypeArgs(method *types.Func) []types.Type {
	if n := namedBase(method.Signature().Recv().Type()); n != nil {
		return slices.Collect(n.TypeArgs().Types())
	}
	return nil
}

// standIn makes c the prelude's function for a helper of the standard library, if it has one.
func (f *frame) standIn(c *callee, call *ast.CallExpr) {
	fn := f.helpers[c.obj.FullName()]
	if fn == nil || f.inPrelude() {
		return
	}
	bound, sig := substitution{}, f.typeOf(call.Fun).(*types.Signature)
	for i, param := range partsOf(fn.obj.Signature().Params()) {
		t := sig.Params().At(i).Type()
		if isInterface(t) && c.typeArgs == nil { // Package sort takes interfaces.
			if t = f.typeOf(call.Args[i]); types.IsInterface(t) || f.countArgs(call) != len(call.Args) {
				return
			}
		}
		if !isTypeParam(param) && (isTypeParam(t) || len(partsOf(t)) != len(partsOf(param))) {
			return
		}
		bound.infer(param, t)
	}
	c.fn, c.typeArgs = fn, nil
	for _, param := range fn.typeParams() {
		c.typeArgs = append(c.typeArgs, bound[param])
	}
}

// receiverOf returns the shape of the receiver that a method gets from l.
func (a *analysis) receiverOf(l location, path []int, method *types.Func) *shape {
	l = a.follow(l, path)
	wants := is[*types.Pointer](method.Signature().Recv().Type())
	switch has := is[*types.Pointer](l.shape.typ); {
	case wants && !has:
		return a.address(types.NewPointer(l.shape.typ), l)
	case has && !wants:
		return l.shape.elem()
	}
	return l.shape
}

// enterCallee returns the frame of c, which e names, with its receiver bound.
func (f *frame) enterCallee(e ast.Expr, c *callee) *frame {
	callee := f.call(f.entry, f, e, c.fn, c.typeArgs)
	if f.callees[e] = callee; c.receiver != nil {
		f.receiverOf(f.place(c.receiver), c.path, c.obj).unify(callee.receiver)
	}
	return callee
}

// funcValue returns the shape of a function or method that is not called here.
func (f *frame) funcValue(e ast.Expr, c *callee) *shape {
	s := newShape(f.typeOf(e))
	if c.fn == nil {
		if kind := effects.OfFunc(c.obj); kind != effects.None {
			f.effect(e, kind.String())
		}
		if c.receiver != nil {
			f.handOver(e, f.receiverOf(f.place(c.receiver), c.path, c.obj), "a method value of another package")
		}
		return f.unknown(s.typ, e, "a function of another package")
	}
	callee := f.enterCallee(e, c)
	if callee.receiver != nil && c.receiver == nil { // A method expression.
		f.receiverOf(location{shape: s.part(0), region: new(region)}, c.path, c.obj).unify(callee.receiver)
		for i := range callee.signature.parts() {
			s.part(i + 1).unify(callee.signature.part(i))
		}
		return s
	}
	if s.unify(callee.signature); c.receiver != nil {
		f.refuseIf(func() bool { return s.region.has(outside|escapes) && !f.entry.visits && !f.isFlat(callee.receiver.typ) }, e,
			"a method value outlives the call", useReplica)
	}
	return s
}

// callResults walks a call.
func (f *frame) callResults(call *ast.CallExpr) []*shape {
	if kind := effects.OfNode(f.info, call); kind != effects.None {
		f.effect(call, kind.String())
	}
	if f.info.Types[call.Fun].IsType() {
		return []*shape{f.conversion(call)}
	}
	if name := builtinOf(f.info, call); name != "" {
		return []*shape{f.builtin(name, call)}
	}
	var signature *shape
	if c := f.resolve(call.Fun); c == nil || c.receiver == nil && c.obj.Signature().Recv() != nil && c.fn != nil {
		signature = f.operand(call.Fun)
		f.callValue(call.Fun, signature)
		f.checks = append(f.checks, func() { f.checkUnknownFunc(call, signature) })
		f.mutates = true
	} else if f.standIn(c, call); c.fn != nil {
		signature = f.enterCallee(call.Fun, c).signature
		if c.fn.isRebuilder() {
			f.copiesIfImmutable(call, signature.part(0))
		}
	} else {
		return f.foreignCall(call, c)
	}
	sig := signature.typ.Underlying().(*types.Signature)
	f.flowAll(call.Args, parameters(call, f.countArgs(call), sig, signature))
	results := make([]*shape, sig.Results().Len())
	for i := range results {
		results[i] = signature.part(sig.Params().Len() + i)
	}
	return results
}

func (f *frame) countArgs(call *ast.CallExpr) int {
	if len(call.Args) == 1 {
		if tuple, ok := f.info.TypeOf(call.Args[0]).(*types.Tuple); ok {
			return tuple.Len()
		}
	}
	return len(call.Args)
}

// parameters returns the shape that each of n arguments is assigned to.
func parameters(call *ast.CallExpr, n int, sig *types.Signature, s *shape) (to []*shape) {
	last := sig.Params().Len() - 1
	for i := range n {
		if sig.Variadic() && i >= last && !call.Ellipsis.IsValid() {
			to = append(to, s.part(last).elem())
		} else {
			to = append(to, s.part(i))
		}
	}
	return to
}

// callValue records a call of a function value. One whose code is not translated may not get the object's memory.
func (f *frame) callValue(e ast.Expr, fn *shape) {
	f.calledValues = append(f.calledValues, fn)
	f.refuseIf(func() bool { return fn.region.has(outside) && f.changed(fn) && !f.entry.visits }, e,
		"the object's memory goes to a function value that is not translated", "pass it copies of the values, or "+useReplica)
}

func (f *frame) conversion(call *ast.CallExpr) *shape {
	to, arg := f.newShape(f.typeOf(call)), call.Args[0]
	switch from := f.value(arg); {
	case types.Identical(to.typ.Underlying(), types.Typ[types.UnsafePointer]):
		f.refuseAt(call, "a use of package unsafe", useReplica)
	case isString(to.typ) || isString(from.typ): // Both ways make a copy.
		if isInterface(to.typ) {
			f.pass(arg, from, to)
		}
	case is[*types.Slice](from.typ) && is[*types.Array](to.typ):
		to.elem().unify(from.elem())
	case is[*types.Slice](from.typ) && is[*types.Pointer](to.typ):
		to.region.merge(from.region)
		to.elem().elem().unify(from.elem())
		f.mustStayPlain(to, call, "a slice of the object becomes a pointer to an array", "convert it to the array, which copies it")
	default:
		if f.pass(arg, from, to); is[*types.Struct](to.typ) && !f.isOurs(to.typ) {
			f.handOver(call, to, "a struct of another package")
		}
	}
	return to
}

func (f *frame) builtin(name string, call *ast.CallExpr) *shape {
	t, args := f.typeOf(call), call.Args
	if f.countArgs(call) != len(args) {
		for _, s := range f.values(args[0]) {
			f.handOver(call, s, name+" by way of several results")
		}
		return f.unknown(t, call, "the result of "+name)
	}
	switch name {
	case "make":
		for _, size := range args[1:] {
			f.value(size)
		}
		return f.newShape(t)
	case "new":
		l := location{shape: f.newShape(elemOf(t)), region: new(region)}
		if !f.info.Types[args[0]].IsType() {
			f.flow(args[0], l.shape)
		}
		return f.reference(t, l)
	case "append":
		return f.appended(call)
	case "copy":
		dst, src := f.operand(args[0]), f.operand(args[1])
		if f.writeAll(call, dst); is[*types.Slice](src.typ) {
			dst.elem().unify(src.elem())
		}
	case "delete":
		m := f.operand(args[0])
		f.flow(args[1], m.part(0))
		f.writeAll(call, m)
	case "clear":
		f.writeAll(call, f.operand(args[0]))
	case "panic", "print", "println":
		for _, arg := range args {
			f.read(arg, f.value(arg))
		}
	case "recover":
		return f.seed(newShape(t), outside)
	default:
		if types.Universe.Lookup(name) == nil {
			f.refuseAt(call, "a use of package unsafe", useReplica)
		}
		for _, arg := range args {
			f.value(arg)
		}
	}
	return f.newShape(t)
}

func (f *frame) writeAll(call *ast.CallExpr, s *shape) { f.write(call, referent(s)) }

// appended walks a call of append. To a slice that must not change, it appends by making a copy.
func (f *frame) appended(call *ast.CallExpr) *shape {
	s := f.operand(call.Args[0])
	for _, arg := range call.Args[1:] {
		if !call.Ellipsis.IsValid() {
			f.flow(arg, s.elem())
		} else if more := f.operand(arg); is[*types.Slice](more.typ) {
			more.elem().unify(s.elem())
		}
	}
	s.region.add(written)
	f.recordWrite(call, referent(s))
	f.checks = append(f.checks, func() { f.mutates = f.mutates || f.storage(s.region) != plain })
	if f.copiesIfImmutable(call, s); isTypeParam(f.typeOf(call)) {
		return f.shapes[call.Args[0]]
	}
	return s
}
