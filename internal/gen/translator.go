package gen

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A translator writes one twin. It declares each type and function when code first needs it.
type translator struct {
	*analysis
	file       imports
	prefix     string // of the names that it declares
	typeParams string // every declaration has the type parameters of the source type
	typeArgs   string
	reserved   scope

	declared map[string]string // names, by what they stand for
	members  map[string]scope  // the fields and methods of each cell type
	waiting  []func()
	decls    []declaration
	printing []*layout // the shapes whose types are being written
}

// A declaration is generated text, and the place in the source that it comes from.
type declaration struct {
	text   string
	origin token.Pos
	rank   rank
}

// A rank orders the output: what users call comes first.
type rank int

const (
	public rank = iota
	storageTypes
	translated
	support
)

func translate(a *analysis, file imports) []declaration {
	t := &translator{analysis: a, file: file, prefix: lower(a.target.name), declared: map[string]string{}, members: map[string]scope{}}
	t.reserved = t.reservedNames()
	var params, args []string
	for p := range a.target.typ.Origin().TypeParams().TypeParams() {
		params, args = append(params, p.Obj().Name()+" "+t.goType(p.Constraint())), append(args, p.Obj().Name())
	}
	if len(args) > 0 {
		t.typeParams, t.typeArgs = "["+join(params...)+",]", "["+join(args...)+"]"
	}
	t.back.declareTwin(t)
	for i := 0; i < len(t.waiting); i++ {
		t.waiting[i]()
	}
	slices.SortStableFunc(t.decls, func(a, b declaration) int { return int(a.rank - b.rank) })
	return t.decls
}

func (t *translator) emit(r rank, origin token.Pos, format string, args ...any) {
	t.decls = append(t.decls, declaration{fmt.Sprintf(format, args...), origin, r})
}

// declare returns the name that stands for key. The first time, it takes one from names, and
// has write declare it later.
func (t *translator) declare(key string, names scope, wanted string, write func(name string)) string {
	if t.declared[key] == "" {
		name := names.fresh(wanted)
		t.declared[key] = name
		t.waiting = append(t.waiting, func() { write(name) })
	}
	return t.declared[key]
}

func (t *translator) use(pkg string) string { return t.file.use(pkg) }

// runtime returns a name of package twin.
func (t *translator) runtime(name string) string { return t.use(twinPath) + "." + name }

func (t *translator) goType(typ types.Type) string {
	return types.TypeString(types.Default(typ), t.file.qualifier)
}

// typeKey tells types apart, even those that two functions declare by one name.
func (t *translator) typeKey(typ types.Type) string {
	key := t.goType(typ)
	anyPart(typ, func(part types.Type) bool {
		if n := named(part); n != nil && !isPackageLevel(n.Obj()) {
			key += fmt.Sprint("@", n.Obj().Pos())
		}
		return false
	}, t.isCarried)
	return key
}

// title returns a word for a type, for use in a name.
func (t *translator) title(typ types.Type) string {
	switch n := named(typ); {
	case types.Identical(typ, t.target.typ):
		return "State"
	case n != nil:
		name, outer := n.Obj().Name(), t.target.typ.Obj().Name()
		if len(name) > len(outer) && strings.EqualFold(name[:len(outer)], outer) { // The prefix has it already.
			name = name[len(outer):]
		}
		return upper(name)
	case is[*types.Array](typ):
		return "Array"
	}
	return "Struct"
}

// key is the same for two shapes of one type if the twin gives them one type too. With appends it
// also tells which slices an append must copy.
func (t *translator) key(s *shape, inCell, appends bool) string {
	var open []*layout
	var walk func(s *shape, inCell bool) string
	walk = func(s *shape, inCell bool) string {
		if s == nil || !inCell && !t.changed(s) && (!appends || !s.reachesTrait(frozen|outside)) {
			return "-"
		}
		stored := t.storage(s.region)
		if at := slices.Index(open, s.layout()); at >= 0 {
			return fmt.Sprint("^", len(open)-at)
		} else if t.back.hasForms() && (inCell || stored == cells) { // It has the one shape that the object has for its type.
			return "cell"
		}
		open = append(open, s.layout())
		key := fmt.Sprint(stored, appends && t.isImmutable(s.region))
		if inCell = inCell && t.isOurs(s.typ); inCell {
			key += fmt.Sprint(s.layout().mutable)
		}
		for _, part := range s.parts() {
			key += "(" + walk(part, stored == cells || inCell && is[*types.Struct](s.typ)) + ")"
		}
		open = open[:len(open)-1]
		return key
	}
	return walk(s, inCell)
}

// function returns the name of the translation of f.
func (t *translator) function(f *frame) string {
	key, names, wanted := "func "+f.obj.FullName()+" "+string(f.need()), t.names, t.prefix+upper(f.obj.Name())
	for _, arg := range f.typeArgs {
		key += " " + t.typeKey(arg)
	}
	for _, s := range []*shape{f.receiver, f.signature} {
		if s != nil {
			key += " " + t.valueType(s.typ, s)
			if f.clips {
				key += t.key(s, false, true)
			}
		}
	}
	if t.isMethod(f) {
		names, wanted = t.membersOf(f.receiver.elem()), lower(f.obj.Name())
	} else if f.receiver != nil {
		wanted = t.prefix + upper(f.receiverName()) + upper(f.obj.Name())
	}
	return t.declare(key, names, wanted, func(name string) { t.newWriter(f).function(name) })
}

// isMethod reports whether the translation of f is a method, of the cell of a struct.
func (t *translator) isMethod(f *frame) bool {
	return f.receiver != nil && is[*types.Pointer](f.receiver.typ) && t.storage(f.receiver.region) == cells &&
		is[*types.Struct](elemOf(f.receiver.typ)) && t.isOurs(elemOf(f.receiver.typ))
}

// A writer translates one function.
type writer struct {
	*translator
	f       *frame
	ctx     string // the name of the Tx or Mem
	locals  scope
	renamed map[string]string
	loaded  map[loadKey]string // the variables that hold fields; see reuse.go

	before   []string // statements that must precede the one being written
	hoisting bool     // whether its calls go there; see order.go
	top      ast.Expr // but for this one
	label    string   // of that statement
	constant bool     // a constant expression is being written
	jumps    bool     // the function has a goto
}

func (t *translator) newWriter(f *frame) *writer {
	w := &writer{translator: t, f: f, locals: scope{}, renamed: map[string]string{}, loaded: map[loadKey]string{}}
	maps.Copy(w.locals, t.reserved)
	if f != nil {
		for _, root := range f.syntax() {
			ast.Inspect(root, func(n ast.Node) bool {
				if id, ok := n.(*ast.Ident); ok {
					if v, ok := f.info.ObjectOf(id).(*types.Var); !ok || !v.IsField() {
						w.locals[id.Name] = true
					}
				}
				branch, _ := n.(*ast.BranchStmt)
				w.jumps = w.jumps || branch != nil && branch.Tok == token.GOTO
				return true
			})
		}
	}
	ctx, _ := t.back.context(t)
	w.ctx = w.locals.fresh(ctx)
	return w
}

func (w *writer) ctxParam() string {
	_, typ := w.back.context(w.translator)
	return w.ctx + " " + typ
}

// reservedNames are those that generated code may use where the source does not.
func (t *translator) reservedNames() scope {
	reserved := scope{}
	for _, name := range strings.Fields("len make new append nil context maps slices stmlite twin universal") {
		reserved[name] = true
	}
	for _, in := range []*types.Scope{t.pkg.Scope(), types.Universe} {
		for _, name := range in.Names() {
			if _, isType := in.Lookup(name).(*types.TypeName); isType {
				reserved[name] = true
			}
		}
	}
	for _, imported := range t.pkg.Imports() {
		reserved[imported.Name()] = true
	}
	for p := range t.target.typ.Origin().TypeParams().TypeParams() {
		reserved[p.Obj().Name()] = true
	}
	return reserved
}

// local returns the name of a local variable, which is another if it would hide a reserved one.
func (w *writer) local(name string) string {
	if !w.reserved[name] {
		return name
	}
	if w.renamed[name] == "" {
		w.renamed[name] = w.locals.fresh(name)
	}
	return w.renamed[name]
}

func (w *writer) function(name string) {
	f, doc := w.f, ""
	if name == f.obj.Name() {
		doc = comment(f.decl.Doc.Text())
	}
	var prologue []string
	if f.guard != nil && w.back.hasForms() {
		prologue = append(prologue, w.ctx+".Await("+w.isolated(f.guard)+")")
	}
	if form := f.need(); form != "" {
		prologue = append(prologue, fmt.Sprintf("%s(%s, %s)", w.runtime("Need"), w.ctx, w.formName(form)))
	}
	head, leading := name+w.typeParams, w.ctxParam()
	var cellParams []string
	if recv := f.obj.Signature().Recv(); w.isMethod(f) {
		head = "(" + w.parameter(recv, w.valueType(f.receiver.typ, f.receiver), &cellParams) + ") " + name
	} else if recv != nil {
		leading = join(leading, w.parameter(recv, w.valueType(f.receiver.typ, f.receiver), &cellParams))
	}
	signature := w.signature(f.decl, f.obj.Signature(), f.signature, leading, &cellParams)
	w.emit(translated, f.origin(), "%sfunc %s%s %s", doc, head, signature, withPrologue(w.functionBody(), append(cellParams, prologue...)))
}

// origin returns the place in the user's code that f stands for.
func (f *frame) origin() token.Pos {
	for f.inPrelude() && f.caller.inPrelude() {
		f = f.caller
	}
	if f.inPrelude() {
		return f.site.Pos()
	}
	return f.decl.Pos()
}

func (t *translator) formName(f form) string { return t.use(stmlitePath) + "." + formNames[f] }

// parameter declares v. If it has to be a cell, it adds the statement that makes one.
func (w *writer) parameter(v *types.Var, typ string, prologue *[]string) string {
	name := w.local(v.Name())
	if l := w.f.variable(v); w.isCell(l) {
		cell := name
		name = w.locals.fresh(name)
		*prologue = append(*prologue, cell+" := "+w.newCell(name, l.shape))
	} else if name == "" {
		name = "_"
	}
	return name + " " + typ
}

// signature writes the parameters, after the leading ones, and the results.
func (w *writer) signature(n ast.Node, sig *types.Signature, s *shape, leading string, prologue *[]string) string {
	params, results := w.parameterTypes(w.f.subst.apply(sig).(*types.Signature), s)
	for i := range params {
		params[i] = w.parameter(sig.Params().At(i), params[i], prologue)
	}
	for i := range results {
		if v := sig.Results().At(i); w.isCell(w.f.variable(v)) {
			w.f.refuseAt(n, "the object may keep the address of result "+v.Name(), "copy it to a new variable first")
		} else if v.Name() != "" {
			results[i] = w.local(v.Name()) + " " + results[i]
		}
	}
	return "(" + join(leading, join(params...)) + ")" + resultList(results)
}

func resultList(results []string) string {
	if len(results) == 0 {
		return ""
	}
	return " (" + join(results...) + ")"
}

func withPrologue(block string, prologue []string) string {
	if len(prologue) == 0 {
		return block
	}
	return "{\n" + lines(prologue...) + "\n" + strings.TrimLeft(block[1:], " \t\n")
}
