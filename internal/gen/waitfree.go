package gen

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// waitFree is the back end on package universal, whose memory is declared up front. So each field
// has a shape of its own: a Cell, or for a slice, an array or a map a container whose elements are values.
type waitFree struct {
	arrays []*region // those that hold arrays whose elements were used
}

func (b *waitFree) layOut(a *analysis, t types.Type) *shape {
	anyPart(t, func(t types.Type) bool {
		if s, ok := t.Underlying().(*types.Struct); ok && a.isOurs(t) {
			for field := range s.Fields() {
				if anyPart(field.Type(), a.pointsToOurs, func(t types.Type) bool { return a.isCarried(t) || is[*types.Struct](t) }) {
					a.refuse(field.Pos(), "field "+field.Name()+" holds a pointer to a type of this package", useTransactional+", or package replica")
				}
			}
		}
		return false
	}, func(t types.Type) bool { return a.isCarried(t) || is[*types.Pointer](t) })
	return b.fields(a, t)
}

func (b *waitFree) fields(a *analysis, t types.Type) *shape {
	s := newShape(t)
	switch {
	case a.isCarried(t) || is[*types.Pointer](t):
		return a.seed(s, outside)
	case is[*types.Struct](t):
		for i, field := range partsOf(t) {
			s.parts()[i] = b.fields(a, field)
		}
		return s
	case s.region != nil:
		s.region.traits, s.region.fields = inObject|owned, 1
	}
	for i := range s.parts() {
		a.seed(a.complete(s.part(i), nil), frozen|inObject)
	}
	return s
}

func (b *waitFree) arrayElements(r *region) *region {
	if r = r.find(); r.arrays == nil {
		r.arrays = new(region)
		b.arrays = append(b.arrays, r)
	}
	return r.arrays
}

// close makes the elements of an array field a container's. Those of any other array lie where it does.
func (b *waitFree) close(*analysis) {
	for again := true; again; {
		again = false
		for _, r := range b.arrays {
			if r = r.find(); !r.has(located) && r.arrays.find() != r {
				r.merge(r.arrays)
				again = true
			}
		}
	}
	for _, r := range b.arrays {
		if r = r.find(); r.has(located) {
			r.arrays.add(inObject | owned | written)
			r.arrays.find().fields += 2 // It may be any of several, and no slice field can take it.
		}
	}
}

func (*waitFree) storage(t trait) storage {
	switch {
	case t&located != 0:
		return cells
	case t&owned != 0 && t&written != 0 && t&frozen == 0:
		return elements
	}
	return plain
}

func (*waitFree) checkAssignment(f *frame, to, from ast.Expr, l location) {
	f.refuseIf(func() bool { return f.storage(l.region) == cells && !f.keepsOwnership(to, from, l.shape) }, to,
		"two fields may come to share a slice or map, but each owns its own", "assign a copy, from slices.Clone or maps.Clone; or "+useTransactional)
}

func (*waitFree) hasForms() bool { return false }

func (*waitFree) adviceOnEffects() string {
	return "do that in the caller and pass the outcome in, or use //atomkit:transactional with //atomkit:form irrevocable"
}

func (*waitFree) context(t *translator) (name, typ string) {
	return "m", "*" + t.use(universalPath) + ".Mem"
}

func (*waitFree) leafCell(t *translator, s *shape) string {
	if t.storage(s.region) == elements {
		return t.runtime(containerOf(s)+"Field") + "[" + t.partTypes(s) + "]"
	}
	return t.use(universalPath) + ".Cell[" + t.valueType(s.typ, s) + "]"
}

func containerOf(s *shape) string {
	if is[*types.Map](s.typ) {
		return "Map"
	}
	return "Slice"
}

func (*waitFree) arrayCell(t *translator, s *shape) string {
	return "struct{ elements " + t.runtime("Slice") + "[" + t.elemType(s) + "] }"
}

func (*waitFree) arrayMethod(_ *translator, _ *shape, method string) string {
	if method == "Get" {
		return "c.elements.CopyTo(m, v[:])"
	}
	return "c.elements.CopyFrom(m, v[:])"
}

// A leaf is a field of the object that is no struct of ours.
type leaf struct {
	place
	path string // in the source type
}

func (w *writer) leaves(p place, path string) (all []leaf) {
	if p.kind != inCells || is[*types.Array](p.typ) {
		return []leaf{{p, path}}
	}
	for _, i := range fieldsOf(p.typ) {
		all = append(all, w.leaves(w.follow(p, []int{i}), path+"."+fieldOf(p.typ, i).Name())...)
	}
	return all
}

func (w *writer) fieldsAt(self string) []leaf {
	return w.leaves(w.cellAt(self+".state", false, w.target.typ, w.root.shape), "")
}

func (b *waitFree) declareTwin(t *translator) {
	name, at := t.target.name, t.target.typ.Obj().Pos()
	var fields []string
	t.emit(public, at, "") // The type comes first, but its methods decide its fields.
	b.declareConstructor(t.newWriter(nil))
	for _, e := range t.entries {
		if w := t.newWrapper(e); e.visits {
			w.declareVisitor("", "")
		} else {
			fields = append(fields, b.declareMethod(w))
		}
	}
	b.declareSequential(t.newWriter(nil))
	t.decls[0].text = fmt.Sprintf("%stype %s%s struct {\nobject %s\nstate %s\n\n// The methods' operations are bound once, so that a call allocates no closure.\nops struct {\n%s\n}\n}",
		comment(fmt.Sprintf("%s is a wait-free [%s], for any number of goroutines.\nMake one with [%s].", name, t.target.typ.Obj().Name(), t.target.constructor())),
		name, t.typeParams, t.runtime("Object"), t.cellType(t.root.shape), lines(fields...))
}

func (*waitFree) declareConstructor(w *writer) {
	initial, self, v, builder := w.locals.fresh("initial"), w.locals.fresh("t"), w.locals.fresh("v"), w.locals.fresh("b")
	var body []string
	for _, l := range w.fieldsAt(self) {
		to, value, declare := l.text, v+l.path, "NewCell"
		switch container := w.storage(l.shape.region) == elements; {
		case l.kind == inCells:
			to, value, declare = to+".elements", value+"[:]", "NewSlice"
		case container && l.kind == inVariable:
			declare = "New" + containerOf(l.shape)
		case container:
			declare = "New" + containerOf(l.shape) + "Field"
		case l.kind == inVariable:
			body = append(body, to+" = "+value)
			continue
		}
		body = append(body, to+" = "+w.runtime(declare)+"("+builder+", "+value+")")
	}
	var operations []string
	for _, e := range w.entries {
		if name := e.selected.Name(); !e.visits {
			operations = append(operations, self+".ops."+name+" = "+self+".op"+name)
		}
	}
	copied := w.locals.fresh("copied")
	w.emit(public, w.target.typ.Obj().Pos(), "%s\n%s := new(%s)\n%s := %s(%[2]s, %[6]s, %[7]s)\n%[8]s.object.Init(%[4]s, func(%[9]s *%[10]s) {\n%[11]s\n})\n%[12]s\n}",
		w.constructorHead(initial, self), v, w.goType(w.target.typ), copied, w.runtime("Copy"), initial,
		w.copier(within).fillFunc(w.target.typ, w.root.shape, false), self, builder, w.runtime("Builder"), lines(body...), lines(lines(operations...), "return "+self))
}

func (*waitFree) declareSequential(w *writer) {
	self, v, result, source := w.locals.fresh("t"), w.locals.fresh("v"), w.locals.fresh("result"), w.goType(w.target.typ)
	var body []string
	for _, l := range w.fieldsAt(self) {
		value := w.load(l.place)
		if w.storage(l.shape.region) == elements {
			value += map[string]string{"Map": ".Values(", "Slice": ".Clone("}[containerOf(l.shape)] + w.ctx + ")"
		}
		body = append(body, v+l.path+" = "+value)
	}
	w.emit(public, w.target.typ.Obj().Pos(), "%sfunc (%s *%s%s) Sequential() *%s {\n%s, %s := new(%[5]s), new(%[5]s)\n"+
		"%[2]s.object.Get().Read(func(%[8]s) {\n%[9]s\n})\n%[10]s(%[7]s, %[6]s, %[11]s)\nreturn %[7]s\n}",
		sequentialDoc, self, w.target.name, w.typeArgs, source, v, result, w.ctxParam(), lines(body...), w.runtime("Copy"),
		w.copier(within).fillFunc(w.target.typ, w.root.shape, false))
}

// declareMethod declares the method and its operation, and returns the field for that.
func (b *waitFree) declareMethod(w *wrapper) (field string) {
	writes, name := len(w.writes) > 0, w.selected.Name()
	args := namesOf(w.params)
	for i, p := range w.params {
		if slices.Contains(w.scratch, i) && writes { // Another goroutine may still run the operation after the call has returned.
			args[i] = w.runtime("Scratch") + "(" + args[i] + ")"
		} else if writes {
			args[i] = w.copier(within).whole(args[i], p.typ, p.shape)
		}
	}
	arg, result := w.pack(w.params, name+"Args", "a"), w.pack(w.outputs(), name+"Results", "r")
	run := "View"
	if writes {
		run = "Do"
	}
	call := fmt.Sprintf("%s.%s(%s.object.Get(), %[3]s.ops.%s, %s)", w.use(universalPath), run, w.self, name, arg.literal(args))
	switch {
	case len(result.parts) == 0:
		w.declareMethod("", nil, call)
	case len(result.parts) == 1 && len(w.scratch) == 0:
		w.declareMethod("", w.resultTypes(), "return "+call)
	default:
		returned := ""
		if len(w.results) > 0 {
			returned = "return " + join(result.parts[:len(w.results)]...)
		}
		w.declareMethod("", w.resultTypes(), result.name+" := "+call, lines(w.copyBack(result.parts)...), returned)
	}

	body := w.attempt(arg.parts, result.parts, writes)
	for _, l := range w.fieldsAt(w.self) {
		if l.kind == inCell && w.storage(l.shape.region) == elements && w.assigns(l.shape) {
			body = append(body, l.text+".Settle("+w.ctx+")")
		}
	}
	if value, single := strings.CutPrefix(body[0], result.name+" = "); single && len(body) == 1 {
		body[0] = "return " + value
	} else {
		body = append(body, "return "+result.name)
	}
	if len(arg.parts) == 0 {
		arg.name = "_"
	}
	signature := fmt.Sprintf("(%s, %s %s) (%s %s)", w.ctxParam(), arg.name, arg.typeName, result.name, result.typeName)
	w.emit(translated, w.decl.Pos(), "func (%s *%s%s) op%s%s {\n%s\n}", w.self, w.target.name, w.typeArgs, name, signature, lines(body...))
	_, ctx := b.context(w.translator)
	return fmt.Sprintf("%s func(%s, %s) %s", name, ctx, arg.typeName, result.typeName)
}

// assigns reports whether the method may assign a field of shape s.
func (e *entry) assigns(s *shape) bool {
	return slices.ContainsFunc(e.writes, func(l location) bool {
		return l.region.has(located) && l.shape.reaches(func(part *shape) bool { return part.region != nil && part.region.find() == s.region.find() })
	})
}

// A packed is any number of variables as the one argument or result of an operation.
type packed struct {
	name, typeName string
	parts          []string // name each variable in it
}

func (w *wrapper) pack(vars []variable, title, name string) packed {
	switch len(vars) {
	case 0:
		return packed{name: w.locals.fresh(name), typeName: "struct{}"}
	case 1:
		return packed{vars[0].name, vars[0].typeName, []string{vars[0].name}}
	}
	p := packed{name: w.locals.fresh(name)}
	p.typeName = w.declare("pack "+title, w.names, w.prefix+upper(title), func(name string) {
		w.emit(storageTypes, w.decl.Pos(), "type %s%s struct {\n%s\n}", name, w.typeParams, lines(declareAll(vars)...))
	}) + w.typeArgs
	for _, v := range vars {
		p.parts = append(p.parts, p.name+"."+v.name)
	}
	return p
}

func (p packed) literal(values []string) string {
	if len(values) == 1 {
		return values[0]
	}
	return p.typeName + "{" + join(values...) + "}"
}
