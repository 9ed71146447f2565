package gen

import (
	"cmp"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// A form is the argument of //atomkit:form.
type form string

const (
	opaque       form = "opaque"
	handOverHand form = "handoverhand"
	snapshot     form = "snapshot"
	irrevocable  form = "irrevocable"
)

var formNames = map[form]string{opaque: "Opaque", handOverHand: "HandOverHand", snapshot: "Snapshot", irrevocable: "Irrevocable"}

// A target is a twin to be written.
type target struct {
	typ           *types.Named // with its own type parameters as arguments
	name          string
	transactional bool
	file          *ast.File
	directive     token.Pos
	listed        []string // the methods that the directive names
}

func (t *target) newBackend() backend {
	if t.transactional {
		return new(transactional)
	}
	return new(waitFree)
}

func (t *target) constructor() string {
	if token.IsExported(t.name) {
		return "New" + t.name
	}
	return "new" + upper(t.name)
}

// isMethod reports whether fn is, or could be, a method of a twin: it then has a form of its own.
func (t *target) isMethod(fn *types.Func) bool {
	return fn.Exported() || slices.Contains(t.listed, fn.Name())
}

// A method is one of a twin's.
type method struct {
	*function
	selected *types.Func // as the method set of the type has it
	path     []int       // of the embedded fields that it is promoted through
	visits   bool        // it only reads, and hands what it finds to the caller's code
}

// directivePattern also matches what was meant as a directive, but has a slip.
var directivePattern = regexp.MustCompile(`^(?i)(//|/\*)(\s*)(atomkit)(\s*):(\s*)(\w+)(.*)`)

var verbs = []string{"waitfree", "transactional", "form", "await"}

// directiveOf returns the verb of a comment and what follows it, or "" if it is none of the generator's.
func directiveOf(c *ast.Comment) (verb, rest string, err error) {
	m := directivePattern.FindStringSubmatch(c.Text)
	if m == nil {
		return "", "", nil
	}
	exact, known := strings.HasPrefix(c.Text, "//atomkit:"+m[6]), slices.Contains(verbs, strings.ToLower(m[6]))
	switch {
	case exact && m[6] == "ignore": // It is the analyzer's.
		return "", "", nil
	case strings.HasPrefix(m[2], "\t") || !known && m[5] != "": // An example in a doc comment, or prose.
		return "", "", nil
	case !slices.Contains(verbs, m[6]) || m[7] != "" && !strings.ContainsAny(m[7][:1], " \t*"):
		return "", "", errors.New("unknown directive " + strings.TrimSpace(c.Text) + ": the generator has " + strings.Join(verbs, ", "))
	case !exact:
		return "", "", errors.New("a directive is written //atomkit:" + m[6] + ", with no space")
	}
	return m[6], m[7], nil
}

// findTargets reads the directives of the package.
func (u *unit) findTargets(mistakes *Refusals) (targets []*target) {
	for _, file := range u.files {
		owners := commentOwners(file)
		for _, group := range file.Comments {
			for _, c := range group.List {
				verb, rest, err := directiveOf(c)
				var t *target
				switch {
				case verb == "waitfree" || verb == "transactional":
					if t, err = u.newTarget(owners[group], verb, rest, targets); err == nil {
						t.file, t.directive = file, c.Pos()
						targets = append(targets, t)
					}
				case verb != "":
					err = u.annotate(owners[group], c, verb, rest)
				}
				if err != nil {
					mistakes.add(&Refusal{Position: u.fset.Position(c.Pos()), Reason: err.Error()})
				}
			}
		}
	}
	return targets
}

// commentOwners maps each doc comment of a type or a function to its declaration.
func commentOwners(file *ast.File) map[*ast.CommentGroup]ast.Node {
	owners := map[*ast.CommentGroup]ast.Node{}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			owners[decl.Doc] = decl
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					if owners[spec.Doc] = spec; len(decl.Specs) == 1 {
						owners[decl.Doc] = spec
					}
				}
			}
		}
	}
	return owners
}

func withoutComment(text string) string {
	text, _, _ = strings.Cut(text, "//")
	return strings.TrimSpace(text)
}

func (u *unit) newTarget(owner ast.Node, verb, rest string, earlier []*target) (*target, error) {
	spec, _ := owner.(*ast.TypeSpec)
	if spec == nil {
		return nil, errors.New("//atomkit:" + verb + " must stand in the comment directly above a type of the package")
	}
	typ, ok := u.info.Defs[spec.Name].Type().(*types.Named)
	if !ok || spec.Assign.IsValid() || !is[*types.Struct](typ) || spec.Name.Name == "_" {
		return nil, errors.New(spec.Name.Name + " is not a struct type: wrap it in one")
	}
	var params []types.Type
	for p := range typ.TypeParams().TypeParams() {
		params = append(params, p)
	}
	t := &target{typ: instantiate(typ, params).(*types.Named), name: "WaitFree", transactional: verb == "transactional"}
	if t.transactional {
		t.name = "Tx"
	}
	if t.name += upper(spec.Name.Name); !spec.Name.IsExported() {
		t.name = lower(t.name)
	}
	t.listed = strings.FieldsFunc(withoutComment(rest), func(r rune) bool { return strings.ContainsRune(" \t,", r) })
	for _, name := range []string{t.name, t.constructor()} {
		if u.pkg.Scope().Lookup(name) != nil {
			return nil, errors.New("the package already declares " + name)
		}
		u.names[name] = true
	}
	if slices.ContainsFunc(earlier, func(other *target) bool { return other.name == t.name }) {
		return nil, errors.New("//atomkit:" + verb + " stands twice")
	}
	return t, nil
}

// annotate gives a method its form or its guard.
func (u *unit) annotate(owner ast.Node, c *ast.Comment, verb, rest string) error {
	decl, _ := owner.(*ast.FuncDecl)
	if decl == nil || decl.Recv == nil || decl.Body == nil {
		return errors.New("//atomkit:" + verb + " must stand in the comment directly above a method")
	}
	obj, _ := u.info.Defs[decl.Name].(*types.Func)
	switch fn := u.functions[obj]; {
	case fn == nil:
		return errors.New("the method is declared twice")
	case verb == "form" && fn.form != "" || verb == "await" && fn.guard != nil:
		return errors.New("//atomkit:" + verb + " stands twice")
	case verb == "form":
		if fn.form = form(withoutComment(rest)); formNames[fn.form] == "" {
			fn.form = ""
			return errors.New("a form is snapshot, handoverhand, irrevocable or opaque")
		}
		return nil
	default:
		return u.parseGuard(fn, c, rest)
	}
}

func (u *unit) parseGuard(fn *function, c *ast.Comment, text string) error {
	guard, err := parser.ParseExprFrom(u.fset, "", text, parser.SkipObjectResolution)
	if err != nil {
		return errors.New("//atomkit:await needs a condition, as a Go expression")
	}
	file, at := u.fset.File(guard.Pos()), u.fset.Position(c.End())
	file.AddLineColumnInfo(0, at.Filename, at.Line, at.Column-len(text))
	u.texts[file] = []byte(text)
	var mistake types.Error
	if err := types.CheckExpr(u.fset, u.pkg, fn.decl.Body.Lbrace+1, guard, u.info); errors.As(err, &mistake) {
		return errors.New("the condition is wrong: " + mistake.Msg)
	} else if err != nil || !types.Identical(types.Default(u.info.TypeOf(guard)), types.Typ[types.Bool]) {
		return errors.New("the condition is not a bool")
	}
	fn.guard = guard
	return nil
}

// methodsOf returns the methods of a twin, in the order of the source.
func (u *unit) methodsOf(t *target, mistakes *Refusals) (methods []*method) {
	refuse := func(reason, advice string) {
		mistakes.add(&Refusal{Position: u.fset.Position(t.directive), Twin: t.name, Reason: reason, Advice: advice})
	}
	missing := slices.Clone(t.listed)
	for sel := range types.NewMethodSet(types.NewPointer(t.typ)).Methods() {
		obj := sel.Obj().(*types.Func)
		if len(t.listed) == 0 && !obj.Exported() || len(t.listed) > 0 && !slices.Contains(t.listed, obj.Name()) {
			continue
		}
		missing = slices.DeleteFunc(missing, func(name string) bool { return name == obj.Name() })
		switch fn := u.functions[obj.Origin()]; {
		case obj.Name() == "Sequential":
			refuse("the twin has a method Sequential of its own", "rename the method, or list the others after the directive")
		case fn == nil:
			refuse("method "+obj.Name()+" is promoted from another package's type or an interface", "list the twin's methods after the directive")
		default:
			methods = append(methods, &method{function: fn, selected: obj, path: sel.Index()[:len(sel.Index())-1]})
		}
	}
	if len(missing) > 0 {
		refuse(t.typ.Obj().Name()+" has no method "+strings.Join(missing, " or "), "")
	}
	slices.SortFunc(methods, func(a, b *method) int {
		p, q := u.fset.Position(a.decl.Pos()), u.fset.Position(b.decl.Pos())
		return cmp.Or(cmp.Compare(p.Filename, q.Filename), p.Offset-q.Offset)
	})
	return methods
}
