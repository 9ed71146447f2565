// Package gen translates a sequential Go type into its wait-free or transactional twin.
//
// It has the shape of a compiler:
//
//   - load.go and directives.go read the packages and find the types.
//   - analysis.go decides what is the object's memory and what each method does to it, by
//     following values through the code (shape.go, flow*.go). What cannot be translated is refused.
//   - translator.go copies the source of each function that touches that memory, with its loads and
//     stores replaced (place.go, expr.go, stmt.go). Other functions are called as they are.
//   - waitfree.go and transactional.go are the two back ends.
//   - output.go formats the result, and type-checks it before anything is written.
//
// Generated code runs on package twin.
package gen

import (
	"errors"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/packages"
)

// A File is an output. Its Text is nil if it is left from an earlier run, and should go.
type File struct {
	Path string
	Text []byte
}

// Generate returns the outputs for the packages that the patterns name, as seen from dir. It writes
// nothing. If any source cannot be translated, the error is [Refusals], with all such places.
func Generate(dir string, patterns ...string) ([]File, error) {
	p, err := load(dir, patterns)
	if err != nil {
		return nil, err
	}
	prelude, err := loadPrelude(p.fset, p.imported)
	if err != nil {
		return nil, err
	}
	var files []File
	var refused Refusals
	for _, pkg := range p.roots {
		outputs, err := p.generate(pkg, prelude, &refused)
		if err != nil {
			return nil, err
		}
		files = append(files, outputs...)
	}
	if refused.sort(); len(refused) > 0 {
		return nil, refused
	}
	return files, nil
}

func (p *program) generate(pkg *packages.Package, prelude *source, refused *Refusals) ([]File, error) {
	for _, err := range pkg.Errors {
		if err.Kind == packages.ParseError || err.Kind == packages.ListError && len(pkg.Syntax) == 0 && len(pkg.IgnoredFiles) == 0 {
			return nil, err
		}
	}
	before := len(*refused)
	u := newUnit(&source{fset: p.fset, pkg: pkg.Types, info: pkg.TypesInfo, files: pkg.Syntax, texts: p.texts}, prelude)
	refuseTestFiles(pkg.Dir, refused)
	targets := u.findTargets(refused)
	if len(targets) > 0 && p.imported[twinPath] == nil {
		return nil, errors.New("generated code needs " + kit + ": run go get " + twinPath)
	}
	var outputs []*output
	for _, t := range targets {
		if len(outputs) == 0 || outputs[len(outputs)-1].source != t.file {
			outputs = append(outputs, &output{source: t.file, imports: imports{u, map[string]string{}}})
		}
		o := outputs[len(outputs)-1]
		o.decls = append(o.decls, u.twin(t, pkg.TypeErrors, o.imports, refused)...)
	}
	u.refuseIdleDirectives(targets, refused)
	if len(*refused) > before {
		return nil, nil
	}
	return p.finish(u, pkg, outputs, refused)
}

// twin returns the declarations of one twin.
func (u *unit) twin(t *target, typeErrors []types.Error, file imports, refused *Refusals) []declaration {
	methods := u.methodsOf(t, refused)
	if broken := u.brokenCode(t, methods, typeErrors); len(broken) > 0 {
		refused.add(broken...)
		return nil
	}
	var visitors []*entry
	for _, m := range methods {
		if m.visits = mayVisit(m); m.visits { // It is analyzed by itself, as it runs untranslated if it writes nothing.
			alone := analyze(u, t, []*method{m})
			if m.visits = len(alone.entries[0].writes) == 0; m.visits {
				visitors = append(visitors, alone.entries[0])
				refused.add(alone.refusals...)
			}
		}
	}
	a := analyze(u, t, slices.DeleteFunc(slices.Clone(methods), func(m *method) bool { return m.visits }))
	a.entries = append(a.entries, visitors...)
	slices.SortFunc(a.entries, func(x, y *entry) int { return slices.Index(methods, x.method) - slices.Index(methods, y.method) })
	decls := translate(a, file) // Even if something is refused, as it may refuse more.
	refused.add(a.refusals...)
	return decls
}

// mayVisit reports whether a method returns a function, or takes one that may be there for its effects.
func mayVisit(m *method) bool {
	sig := m.selected.Signature()
	isFunc := func(t types.Type) bool { return is[*types.Signature](t) }
	return m.guard == nil && m.form != irrevocable && (slices.ContainsFunc(partsOf(sig.Results()), isFunc) ||
		slices.ContainsFunc(partsOf(sig.Params()), func(t types.Type) bool {
			callback, ok := t.Underlying().(*types.Signature)
			return ok && (onlyForEffect(callback) || callback.Results().Len() == 1 && types.Identical(callback.Results().At(0).Type(), types.Typ[types.Bool]))
		}))
}

// brokenCode returns the type errors in all that a twin is made from. Those elsewhere do not
// matter, and are to be expected where the package uses the twin.
func (u *unit) brokenCode(t *target, methods []*method, typeErrors []types.Error) (broken Refusals) {
	decls := map[types.Object]ast.Node{}
	for _, file := range u.files {
		for _, decl := range file.Decls {
			for _, n := range append(childrenOf(decl), decl) {
				switch n := n.(type) {
				case *ast.FuncDecl:
					decls[u.info.Defs[n.Name]] = n
				case *ast.TypeSpec:
					decls[u.info.Defs[n.Name]] = n
				case *ast.ValueSpec:
					for _, name := range n.Names {
						decls[u.info.Defs[name]] = n
					}
				}
			}
		}
	}
	var visit func(types.Object)
	visit = func(obj types.Object) {
		if fn, ok := obj.(*types.Func); ok {
			obj = fn.Origin()
		}
		decl := decls[obj]
		if delete(decls, obj); decl == nil || obj == nil {
			return
		}
		for _, err := range typeErrors {
			if decl.Pos() <= err.Pos && err.Pos < decl.End() {
				broken.add(&Refusal{Position: u.fset.Position(err.Pos), Reason: err.Msg})
			}
		}
		ast.Inspect(decl, func(n ast.Node) bool {
			if id, ok := n.(*ast.Ident); ok {
				if pkg, imported := u.info.Uses[id].(*types.PkgName); imported && !pkg.Imported().Complete() {
					broken.add(&Refusal{Position: u.fset.Position(id.Pos()), Reason: "package " + pkg.Imported().Path() + " could not be loaded"})
				}
				visit(u.info.Uses[id])
			}
			return true
		})
	}
	visit(t.typ.Obj())
	for _, m := range methods {
		visit(m.obj)
	}
	return broken
}

// refuseIdleDirectives refuses a form or a guard that would do nothing.
func (u *unit) refuseIdleDirectives(targets []*target, refused *Refusals) {
	for _, fn := range u.functions {
		if (fn.form != "" || fn.guard != nil) && !slices.ContainsFunc(targets, func(t *target) bool { return t.transactional }) {
			refused.add(&Refusal{Position: u.fset.Position(fn.decl.Pos()), Reason: "forms and guards concern transactional twins only, and the package has none",
				Advice: "give the type //atomkit:transactional"})
		}
	}
}
