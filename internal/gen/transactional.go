package gen

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

// transactional is the back end on package stmlite. Each variable of the object that can change is
// a Var, so pointers and slices are Go's own, to Vars.
//
// The object has one shape for each type, as any pointer or slice in it may lead to any variable of that type.
type transactional struct{ shapes typeutil.Map }

func (b *transactional) layOut(a *analysis, t types.Type) *shape {
	a.records = a.findRecords(t)
	root := b.shapeOf(a, t)
	// A slice that nothing writes stays plain, unless a pointer or an array may share its elements.
	b.shapes.Iterate(func(slice types.Type, s any) {
		if is[*types.Slice](slice) && b.mayShare(a, elemOf(slice)) {
			s.(*shape).region.add(located)
		}
	})
	return root
}

func (b *transactional) mayShare(a *analysis, elem types.Type) bool {
	return slices.ContainsFunc(b.shapes.Keys(), func(t types.Type) bool {
		return is[*types.Array](t) && types.Identical(elemOf(t), elem) || is[*types.Pointer](t) && !a.isForeignPointer(t) &&
			anyPart(elem, func(part types.Type) bool { return types.Identical(part, elemOf(t)) }, func(t types.Type) bool { return !a.isOurs(t) })
	})
}

// shapeOf returns the object's shape for a type.
func (b *transactional) shapeOf(a *analysis, t types.Type) *shape {
	key := t
	if refers(t) {
		key = t.Underlying()
	}
	if s, ok := b.shapes.At(key).(*shape); ok {
		return s
	}
	s := a.newShape(t)
	b.shapes.Set(key, s)
	s.region.add(inObject)
	switch pointer := is[*types.Pointer](t); {
	case pointer && a.pointsToOurs(t):
		s.region.add(located)
	case pointer && !a.isForeignPointer(t):
		s.region.add(loose)
	case a.isCarried(t):
		return a.seed(s, outside)
	case is[*types.Slice](t):
		s.region.add(inSlice)
	}
	for i, part := range partsOf(t) {
		s.part(i).unify(b.shapeOf(a, part))
	}
	return s
}

func (*transactional) arrayElements(r *region) *region { return r }

func (*transactional) checkAssignment(*frame, ast.Expr, ast.Expr, location) {}

// close gives whatever lies in cells the object's shape for its type, which may put more in cells.
func (b *transactional) close(a *analysis) {
	for again := true; again; {
		again = false
		for i := 0; i < len(a.contents); i++ {
			if l := a.contents[i]; a.storage(l.region) == cells && l.shape.unify(b.shapeOf(a, l.shape.typ)) {
				again = true
			}
		}
	}
}

func (*transactional) storage(t trait) storage {
	if t&located != 0 || t&inObject != 0 && t&written != 0 && (t&outside == 0 || t&loose != 0) || t&loose != 0 && t&outside == 0 {
		return cells
	}
	return plain
}

func (*transactional) hasForms() bool { return true }

func (*transactional) adviceOnEffects() string {
	return "do that in the caller, or give the method //atomkit:form irrevocable"
}

func (*transactional) context(t *translator) (name, typ string) {
	return "tx", "*" + t.use(stmlitePath) + ".Tx"
}

func (*transactional) leafCell(t *translator, s *shape) string {
	return t.use(stmlitePath) + ".Var[" + t.valueType(s.typ, s) + "]"
}

func (*transactional) arrayCell(t *translator, s *shape) string {
	return fmt.Sprintf("[%d]%s", s.typ.Underlying().(*types.Array).Len(), t.cellType(s.elem()))
}

func (*transactional) arrayMethod(t *translator, s *shape, method string) string {
	return "for i := range c {\n" + t.transfer(s.elem(), method, "c[i]", "v[i]") + "\n}"
}

func (b *transactional) declareTwin(t *translator) {
	name, source, at := t.target.name, t.goType(t.target.typ), t.target.typ.Obj().Pos()
	t.emit(public, at, "%stype %s%s struct {\nstate %s\n}", comment(fmt.Sprintf(
		"%s is a [%s] in transactional memory. Given an Engine, a method is a transaction;\ngiven a Tx, it joins one. Make one with [%s].",
		name, t.target.typ.Obj().Name(), t.target.constructor())), name, t.typeParams, t.cellType(t.root.shape))

	w := t.newWriter(nil)
	initial, self := w.locals.fresh("initial"), w.locals.fresh("t")
	t.emit(public, at, "%s\n%s(&%s.state, %s, %s)\nreturn %[3]s\n}", w.constructorHead(initial, self), t.runtime("Copy"), self, initial,
		w.copier(inward).fillFunc(t.target.typ, t.root.shape, true))

	for _, e := range t.entries {
		b.declareMethod(t.newWrapper(e))
	}

	w = t.newWriter(nil)
	self, scope, result := w.locals.fresh("t"), w.locals.fresh("s"), w.locals.fresh("result")
	t.emit(public, at, "%sfunc (%s *%s%s) Sequential(%s %s.Scope) (%s *%s) {\n%s(%[5]s, %[10]s, func(%[11]s) {\n"+
		"%[7]s = new(%[8]s)\n%[12]s(%[7]s, &%[2]s.state, %[13]s)\n})\nreturn %[7]s\n}",
		sequentialDoc, self, name, t.typeArgs, scope, t.use(stmlitePath), result, source, t.runtime("Run"), t.formName(snapshot), w.ctxParam(),
		t.runtime("Copy"), w.copier(outward).fillFunc(t.target.typ, t.root.shape, true))
}

func (*transactional) declareMethod(w *wrapper) {
	scope := w.locals.fresh("s")
	leading := scope + " " + w.use(stmlitePath) + ".Scope"
	if w.visits {
		w.declareVisitor(leading, scope)
		return
	}
	outputs := w.outputs()
	var body []string
	for _, scratch := range declareAll(outputs[len(w.results):]) {
		body = append(body, "var "+scratch)
	}
	form := w.form
	if form == "" || form == irrevocable && w.guard != nil { // It must be able to wait before it becomes irrevocable.
		form = opaque
	}
	run := join(scope, w.formName(form), "func("+w.ctxParam()+") {\n"+lines(w.attempt(namesOf(w.params), namesOf(outputs), false)...)+"\n}")
	results, returned := declareAll(w.results), namesOf(w.results)
	if w.guard == nil {
		body = append(body, w.runtime("Run")+"("+run+")")
	} else {
		ctx, err, last := w.locals.fresh("ctx"), w.locals.fresh("err"), len(results)-1
		if last < 0 || !isError(w.results[last].typ) {
			last, results, returned = last+1, append(results, "_ error"), append(returned, "nil")
		}
		var zeros []string
		for _, v := range w.results[:last] {
			zeros = append(zeros, w.zero(v.typ))
		}
		leading = join(ctx+" "+w.use("context")+".Context", leading)
		body = append(body, fmt.Sprintf("if %s := %s(%s, %s); %[1]s != nil {\nreturn %[5]s\n}", err, w.runtime("RunContext"), ctx, run, join(join(zeros...), err)))
	}
	if body = append(body, w.copyBack(namesOf(outputs))...); len(returned) > 0 {
		body = append(body, "return "+join(returned...))
	}
	w.declareMethod(leading, results, body...)
}

// zero returns the zero value of a type.
func (t *translator) zero(typ types.Type) string {
	basic, _ := typ.Underlying().(*types.Basic)
	switch {
	case refers(typ):
		return "nil"
	case isTypeParam(typ):
		return "*new(" + t.goType(typ) + ")"
	case basic == nil:
		return t.goType(typ) + "{}"
	case basic.Info()&types.IsBoolean != 0:
		return "false"
	case basic.Info()&types.IsString != 0:
		return `""`
	}
	return "0"
}
