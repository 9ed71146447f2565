package gen

import (
	"go/types"
	"slices"
	"strings"
)

// A wrapper writes a method of the twin: it copies what goes in and out, around the translated method.
type wrapper struct {
	*writer
	*entry
	self    string // the receiver
	params  []variable
	results []variable
	scratch []int // the parameters that the method may write
}

type variable struct {
	name, typeName string
	typ            types.Type
	shape          *shape
}

func (t *translator) newWrapper(e *entry) *wrapper {
	w := &wrapper{writer: t.newWriter(nil), entry: e}
	w.f = e.frame
	sig := e.signature()
	params, results := e.shapes()
	name := func(v *types.Var, fallback string) string {
		if v.Name() == "" || v.Name() == "_" {
			return w.locals.fresh(fallback)
		}
		return w.locals.fresh(v.Name())
	}
	delete(w.locals, w.ctx) // The user's names come first.
	for i, s := range params {
		v := sig.Params().At(i)
		w.params = append(w.params, variable{name(v, "arg"), t.goType(v.Type()), v.Type(), s})
		if !e.visits && (e.isScratch(s) || e.writesBack(s)) {
			w.scratch = append(w.scratch, i)
		}
	}
	for i, s := range results {
		v, fallback := sig.Results().At(i), "result"
		if isError(v.Type()) {
			fallback = "err"
		} else if types.Identical(v.Type(), types.Typ[types.Bool]) {
			fallback = "ok"
		}
		w.results = append(w.results, variable{name(v, fallback), t.goType(v.Type()), v.Type(), s})
	}
	w.ctx, w.self = w.locals.fresh(w.ctx), w.locals.fresh("t")
	return w
}

func namesOf(vars []variable) (names []string) {
	for _, v := range vars {
		names = append(names, v.name)
	}
	return names
}

func declareAll(vars []variable) (list []string) {
	for _, v := range vars {
		list = append(list, v.name+" "+v.typeName)
	}
	return list
}

// declareMethod declares the method. leading are its first parameters.
func (w *wrapper) declareMethod(leading string, results []string, body ...string) {
	params, args := declareAll(w.params), namesOf(w.params)
	if last := len(params) - 1; w.entry.signature().Variadic() {
		params[last], args[last] = strings.Replace(params[last], " []", " ...", 1), args[last]+"..."
	}
	if w.takesNil() {
		call := "(*" + w.goType(w.target.typ) + ")(nil)." + w.selected.Name() + "(" + join(args...) + ")"
		if len(w.results) == 0 {
			call += "\nreturn"
		} else {
			call = "return " + call
		}
		body = slices.Insert(body, 0, "if "+w.self+" == nil {\n"+call+"\n}")
	}
	w.emit(public, w.decl.Pos(), "%sfunc (%s *%s%s) %s(%s)%s {\n%s\n}", comment(w.decl.Doc.Text()), w.self, w.target.name, w.typeArgs,
		w.selected.Name(), join(leading, join(params...)), resultList(results), lines(body...))
}

// declareVisitor declares a method that runs the source's own on a copy of the object.
func (w *wrapper) declareVisitor(leading, scope string) {
	args := namesOf(w.params)
	if w.entry.signature().Variadic() {
		args[len(args)-1] += "..."
	}
	call := w.self + ".Sequential(" + scope + ")." + w.selected.Name() + "(" + join(args...) + ")"
	if len(w.results) > 0 {
		call = "return " + call
	}
	w.declareMethod(leading, w.resultTypes(), "// The caller's code must run once, so this runs on a copy.", call)
}

func (w *wrapper) resultTypes() (list []string) {
	for _, v := range w.results {
		list = append(list, v.typeName)
	}
	return list
}

// outputs are what an attempt gives: the results, and then what it wrote to parameters.
func (w *wrapper) outputs() []variable {
	outputs := slices.Clone(w.results)
	for _, i := range w.scratch {
		v := w.params[i]
		v.name = w.param(v.name + "After")
		outputs = append(outputs, v)
	}
	return outputs
}

func (w *wrapper) param(name string) string { return w.copier(within).param(name) }

// attempt returns the statements that run the method on args and assign its outputs. If private,
// the arguments are copies already, which only the attempts share.
func (w *wrapper) attempt(args, outputs []string, private bool) (body []string) {
	args = slices.Clone(args)
	var after []string
	for i, p := range w.params {
		switch at := slices.Index(w.scratch, i); {
		case at >= 0 && w.changed(p.shape):
			stored := w.locals.fresh(p.name + "Stored")
			body, args[i] = append(body, stored+" := "+w.copier(inward).whole(args[i], p.typ, p.shape)), stored
			after = append(after, outputs[len(w.results)+at]+" = "+w.copyOut(stored, p.typ, p.shape))
		case at >= 0:
			scratch := outputs[len(w.results)+at]
			body, args[i] = append(body, scratch+" = "+w.runtime("Scratch")+"("+args[i]+")"), scratch
		case w.changed(p.shape) || !private && (w.isObjects(p.shape) || w.mayBeKept(p, escapes|outside)):
			args[i] = w.copier(inward).whole(args[i], p.typ, p.shape)
		}
	}
	return slices.Concat(body, w.invoke(args, outputs, private), after)
}

// mayBeKept reports whether v has slices or maps with one of the traits, which a carried value may refer to as well.
func (w *wrapper) mayBeKept(v variable, t trait) bool {
	return !w.holdsPointers(v.typ) && v.shape.reaches(func(s *shape) bool { return s.region.has(t) && !w.isCarried(s.typ) })
}

// invoke returns the statements that call the translated method, and copy its results out.
func (w *wrapper) invoke(args, outputs []string, private bool) (body []string) {
	if w.isVariadic(w.entry.signature(), w.frame.signature) {
		args[len(args)-1] += "..."
	}
	root := w.cellAt(w.self+".state", false, w.target.typ, w.root.shape)
	fn, leading := w.writer.method(w.decl.Name, w.follow(root, w.path), w.selected, w.frame)
	call := fn + "(" + join(leading, join(args...)) + ")"
	if len(w.results) == 0 {
		return append(body, call)
	}
	isShared := func(v variable) bool {
		return w.isObjects(v.shape) || w.mayBeKept(v, outside) || private && !w.isFlat(v.typ) && v.shape.reachesTrait(argument) && !w.isScratch(v.shape)
	}
	to := join(outputs[:len(w.results)]...)
	if !slices.ContainsFunc(w.results, isShared) {
		return append(body, to+" = "+call)
	} else if v := w.results[0]; len(w.results) == 1 {
		return append(body, to+" = "+w.copier(outward).whole(call, v.typ, v.shape))
	}
	names, copies := make([]string, len(w.results)), make([]string, len(w.results))
	for i, v := range w.results {
		names[i] = w.locals.fresh("v")
		if copies[i] = names[i]; isShared(v) {
			copies[i] = w.copier(outward).whole(names[i], v.typ, v.shape)
		}
	}
	return append(body, join(names...)+" := "+call, to+" = "+join(copies...))
}

// copyBack returns the statements that give the caller what the method wrote to its slices.
func (w *wrapper) copyBack(outputs []string) (body []string) {
	for at, i := range w.scratch {
		body = append(body, w.runtime("CopyBack")+"("+w.params[i].name+", "+outputs[len(w.results)+at]+")")
	}
	return body
}

// constructorHead returns the comment and the signature of the constructor, and its first statements.
func (w *writer) constructorHead(initial, self string) string {
	name, source := w.target.constructor(), w.goType(w.target.typ)
	return comment(name+" returns a "+w.target.name+" that holds a copy of initial. Nil stands for the zero value.") +
		"func " + name + w.typeParams + "(" + initial + " *" + source + ") *" + w.target.name + w.typeArgs + " {\n" +
		"if " + initial + " == nil {\n" + initial + " = new(" + source + ")\n}\n" + self + " := new(" + w.target.name + w.typeArgs + ")"
}

const sequentialDoc = "// Sequential returns a copy of the state of one instant.\n"
