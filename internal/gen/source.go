package gen

import (
	_ "embed" // The prelude is translated from its source.
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
)

// A source is a package with its syntax and types.
type source struct {
	fset      *token.FileSet
	pkg       *types.Package
	info      *types.Info
	files     []*ast.File
	texts     map[*token.File][]byte
	functions map[*types.Func]*function
}

// A function is a declaration with a body.
type function struct {
	*source
	obj   *types.Func
	decl  *ast.FuncDecl
	form  form
	guard ast.Expr

	moves map[*ast.Ident]bool // see lastUses
}

// A unit is a user's package, and all that is known of it beside any one twin.
type unit struct {
	*source
	prelude *source
	helpers map[string]*function // of the prelude, by the name of what they stand for

	changing     map[*types.Var]ast.Node // package variables, and a place that changes each
	impureFuncs  map[*types.Var]ast.Node // fields and package variables, and a function with an effect that each may hold
	selfPointers map[*types.Var]ast.Node // fields, and a place that points each into its own struct
	paramWrites  map[*types.Var]bool

	names        scope // for declarations, which no local name may hide
	packageNames scope // for imports; a local variable that hides one is renamed
	importNames  map[string]string
}

func newUnit(s, prelude *source) *unit {
	u := &unit{source: s, prelude: prelude, helpers: map[string]*function{}, paramWrites: map[*types.Var]bool{}, importNames: map[string]string{}}
	s.findFunctions()
	for _, fn := range prelude.functions {
		if pkg, name := fn.helper(); pkg != "" {
			u.helpers[pkg+"."+name] = fn
		}
	}
	u.names, u.packageNames = u.newScope(), scope{}
	for _, name := range slices.Concat(s.pkg.Scope().Names(), types.Universe.Names()) {
		u.packageNames[name] = true
	}
	u.findState()
	return u
}

func (s *source) findFunctions() {
	s.functions = map[*types.Func]*function{}
	for _, file := range s.files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				if obj, ok := s.info.Defs[decl.Name].(*types.Func); ok {
					s.functions[obj] = &function{source: s, obj: obj, decl: decl}
				}
			}
		}
	}
}

func (s *source) text(from, to token.Pos) string {
	file := s.fset.File(from)
	return string(s.texts[file][file.Offset(from):file.Offset(to)])
}

func (s *source) shortPosition(n ast.Node) string {
	p := s.fset.Position(n.Pos())
	return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line)
}

func newInfo() *types.Info {
	return &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{}, Implicits: map[ast.Node]types.Object{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
	}
}

//go:embed prelude/prelude.go
var preludeText []byte

const preludePath = kit + "/internal/gen/prelude"

func loadPrelude(fset *token.FileSet, importer types.Importer) (*source, error) {
	file, err := parser.ParseFile(fset, "prelude.go", preludeText, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	s := &source{fset: fset, info: newInfo(), files: []*ast.File{file}, texts: map[*token.File][]byte{fset.File(file.Pos()): preludeText}}
	s.pkg, err = (&types.Config{Importer: importer}).Check(preludePath, fset, s.files, s.info)
	s.findFunctions()
	return s, err
}

// helper returns the function of the standard library that one of the prelude stands for, or "".
func (fn *function) helper() (pkg, name string) {
	for _, pkg := range []string{"slices", "maps", "sort", "bytes", "cmp"} {
		if name, ok := strings.CutPrefix(fn.obj.Name(), pkg); ok && fn.pkg.Path() == preludePath {
			return pkg, name
		}
	}
	return "", ""
}

func (fn *function) isRebuilder() bool {
	pkg, name := fn.helper()
	return pkg == "slices" && slices.Contains(rebuilders, name)
}

func (fn *function) typeParams() []*types.TypeParam {
	sig := fn.obj.Signature()
	return slices.AppendSeq(slices.Collect(sig.RecvTypeParams().TypeParams()), sig.TypeParams().TypeParams())
}

// receiverName returns the name of a method's type, and "" for a function.
func (fn *function) receiverName() string {
	recv := fn.obj.Signature().Recv()
	if recv == nil {
		return ""
	}
	return namedBase(recv.Type()).Obj().Name()
}

func (fn *function) title() string {
	return strings.TrimPrefix(fn.receiverName()+"."+fn.obj.Name(), ".")
}

func (fn *function) syntax() []ast.Node {
	if fn.guard != nil {
		return []ast.Node{fn.decl, fn.guard}
	}
	return []ast.Node{fn.decl}
}
