package gen

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

func (w *writer) call(e *ast.CallExpr) string {
	if w.f.info.Types[e.Fun].IsType() {
		return w.conversion(e)
	} else if name := builtinOf(w.f.info, e); name != "" {
		return w.builtin(name, e)
	}
	if s := w.f.shapes[e.Fun]; s != nil { // A function value.
		fn := w.expr(e.Fun)
		return fn + "(" + join(w.arguments(e, s, false)...) + ")"
	}
	c, callee := w.f.resolve(e.Fun), w.f.callees[e.Fun]
	if callee == nil {
		return w.foreignCall(e, c)
	}
	fn, leading := w.callee(e.Fun, c, callee)
	args := w.arguments(e, callee.signature, leading != "")
	if callee.isRebuilder() && w.f.mustCopy(callee.signature.part(0)) {
		args[0] = w.use("slices") + ".Clone(" + args[0] + ")"
	}
	return fn + "(" + join(leading, join(args...)) + ")"
}

// callee returns what to call for the function that e names, and the arguments that come first.
func (w *writer) callee(e ast.Expr, c *callee, f *frame) (fn, leading string) {
	if c.receiver != nil {
		return w.method(e, w.follow(w.place(c.receiver), c.path), c.obj, f)
	}
	if pkg, name := f.helper(); f.touched || f.inPrelude() && pkg == "" {
		return w.translator.function(f) + w.typeArgs, w.ctx
	} else if f.inPrelude() {
		return w.use(pkg) + "." + name, ""
	}
	return w.name(e), ""
}

// method is callee for a method of p. f is nil if it is another package's.
func (w *writer) method(n ast.Node, p place, method *types.Func, f *frame) (fn, leading string) {
	wants := is[*types.Pointer](method.Signature().Recv().Type())
	has := is[*types.Pointer](p.typ)
	if has && !wants && (w.changed(p.shape) || f != nil && f.touched) {
		p = w.through(p)
	}
	switch {
	case f == nil || !f.touched:
		if p.kind == inVariable && !w.changed(p.shape) {
			return p.text + "." + method.Name(), ""
		}
		return primary(w.copyOut(w.load(p), p.typ, p.shape)) + "." + method.Name(), ""
	case wants && !has && w.isMethod(f):
		return primary(strings.TrimPrefix(w.address(n, p, f.receiver), "&")) + "." + w.translator.function(f), w.ctx
	case wants && !has:
		return w.translator.function(f) + w.typeArgs, join(w.ctx, w.address(n, p, f.receiver))
	case w.isMethod(f):
		return primary(w.load(p)) + "." + w.translator.function(f), w.ctx
	}
	return w.translator.function(f) + w.typeArgs, join(w.ctx, w.load(p))
}

// spread evaluates the one argument of f(g()) into variables.
func (w *writer) spread(e ast.Expr) (names []string) {
	for range w.f.info.TypeOf(e).(*types.Tuple).Len() {
		names = append(names, w.locals.fresh("v"))
	}
	value := w.expr(e)
	w.before = append(w.before, join(names...)+" := "+value)
	return names
}

// arguments translates those of a call of a function of shape s. With extra, others come before them.
func (w *writer) arguments(e *ast.CallExpr, s *shape, extra bool) (args []string) {
	sig, known := s.typ.Underlying().(*types.Signature)
	packs := known && sig.Variadic() && !w.isVariadic(sig, s)
	if w.f.countArgs(e) != len(e.Args) && (extra || packs) {
		args = w.spread(e.Args[0])
	} else {
		args = w.exprs(e.Args)
	}
	if packs && !e.Ellipsis.IsValid() {
		last := sig.Params().Len() - 1
		rest := "nil"
		if len(args) > last {
			rest = w.plainType(sig.Params().At(last).Type(), s.part(last)) + "{" + join(args[last:]...) + "}"
		}
		return append(args[:last], w.fromPlain(rest, s.part(last)))
	} else if !packs && e.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	return args
}

// foreignCall gives another package's function copies of the object's memory, and converts what it returns.
func (w *writer) foreignCall(e *ast.CallExpr, c *callee) string {
	var fn string
	if c.receiver != nil {
		fn, _ = w.method(e, w.follow(w.place(c.receiver), c.path), c.obj, nil)
	} else {
		fn = w.name(e.Fun)
	}
	args := w.exprs(e.Args)
	for i, arg := range e.Args {
		if s := w.f.shapes[arg]; s != nil && !w.f.inPrelude() {
			args[i] = w.copyOut(args[i], w.f.typeOf(arg), s)
		} else if s == nil {
			w.checkSpread(arg)
		}
	}
	if e.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	text, results := fn+"("+join(args...)+")", w.f.foreign[e]
	if !slices.ContainsFunc(results, w.changed) {
		return text
	} else if len(results) == 1 {
		return w.copier(inward).whole(text, results[0].typ, results[0])
	}
	var names, converted, resultTypes []string
	for i, s := range results {
		names, resultTypes = append(names, w.locals.fresh("v")), append(resultTypes, w.valueType(s.typ, s))
		if converted = append(converted, names[i]); w.changed(s) {
			converted[i] = w.copier(inward).whole(names[i], s.typ, s)
		}
	}
	return "func()" + resultList(resultTypes) + " {\n" + join(names...) + " := " + text + "\nreturn " + join(converted...) + "\n}()"
}

// checkSpread refuses f(g()) where f is another package's and g returns the object's memory.
func (w *writer) checkSpread(arg ast.Expr) {
	fun := ast.Unparen(arg).(*ast.CallExpr).Fun
	signature := w.f.shapes[fun]
	if callee := w.f.callees[fun]; callee != nil {
		signature = callee.signature
	}
	if signature == nil {
		return
	}
	for i := signature.typ.Underlying().(*types.Signature).Params().Len(); i < len(signature.parts()); i++ {
		if w.changed(signature.part(i)) {
			w.f.refuseAt(arg, "several results, with the object's memory among them, go to another package", "assign them to variables first")
		}
	}
}

// copyOut returns value in the source's representation.
func (w *writer) copyOut(value string, t types.Type, s *shape) string {
	if !w.changed(s) {
		return value
	}
	return w.copier(outward).whole(value, t, s)
}

// funcValue translates a function or method that is not called here.
func (w *writer) funcValue(e ast.Expr, c *callee) string {
	f, s := w.f.callees[e], w.f.shapes[e]
	if f == nil || !f.touched {
		if c.receiver == nil {
			return ""
		}
		fn, _ := w.method(e, w.follow(w.place(c.receiver), c.path), c.obj, f)
		return fn
	}
	w.newWriter(f).refuseRecover(f.decl.Body)
	sig := w.f.typeOf(e).(*types.Signature)
	params, results := w.parameterTypes(sig, s)
	args := make([]string, len(params))
	for i := range params {
		args[i] = w.locals.fresh("a")
		params[i] = args[i] + " " + params[i]
	}
	fn, leading := w.translator.function(f)+w.typeArgs, w.ctx
	var bound, value string
	switch {
	case c.receiver != nil: // The receiver is evaluated now, and the call is made later.
		p := w.follow(w.place(c.receiver), c.path)
		if wants, has := is[*types.Pointer](f.receiver.typ), is[*types.Pointer](p.typ); wants && !has {
			value = w.address(e, p, f.receiver)
		} else if wants {
			value = w.load(p)
		} else {
			value = w.load(w.through(p))
		}
		bound = w.locals.fresh("r")
		fn, leading = w.method(e, place{text: bound, typ: f.receiver.typ, shape: f.receiver}, c.obj, f)
	case f.receiver != nil:
		fn, leading = w.method(e, w.follow(place{text: args[0], typ: sig.Params().At(0).Type(), shape: s.part(0)}, c.path), c.obj, f)
		args = args[1:]
	}
	if w.isVariadic(sig, s) {
		args[len(args)-1] += "..."
	}
	call := fn + "(" + join(leading, join(args...)) + ")"
	if len(results) > 0 {
		call = "return " + call
	}
	text := "func(" + join(params...) + ")" + resultList(results) + " { " + call + " }"
	if bound == "" {
		return text
	}
	return "func(" + bound + " " + w.valueType(f.receiver.typ, f.receiver) + ") " + w.valueType(sig, s) + " {\nreturn " + text + "\n}(" + value + ")"
}

func (w *writer) conversion(e *ast.CallExpr) string {
	to, s, arg := w.f.typeOf(e), w.f.shapes[e], e.Args[0]
	from, value := w.f.shapes[arg], w.expr(arg)
	switch {
	case isString(w.f.typeOf(arg)):
		return w.fromPlain(asOperand(w.goType(to))+"("+value+")", s)
	case (isString(to) || is[*types.Array](to)) && w.storage(from.region) != plain:
		value = w.container("Values", value, from)
	}
	return asOperand(w.valueType(to, s)) + "(" + value + ")"
}

// asOperand puts parentheses around a type that needs them in a conversion.
func asOperand(typ string) string {
	if strings.HasPrefix(typ, "func") {
		return "(" + typ + ")"
	}
	return primary(typ)
}
