package vet

import (
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"strings"
)

// A run is a body or an operation, with all that it calls in the package.
type run struct {
	kind   kind
	start  call // The call of the kit. It is zero for a function that only takes a Tx or a Mem.
	root   *frame
	frames []*frame // The root, and all below it.

	written []origin // The captured places that it writes. They are set by checkStale.
}

// nodes yields the nodes that the rules bind.
func (r *run) nodes() iter.Seq2[*frame, ast.Node] {
	return func(yield func(*frame, ast.Node) bool) {
		for _, f := range r.frames {
			for n := range ownNodes(bodyOf(f.fn)) {
				if !f.runsOnce(n) && !yield(f, n) {
					return
				}
			}
		}
	}
}

func (f *frame) runsOnce(n ast.Node) bool { return f.onceAt.IsValid() && n.Pos() >= f.onceAt }

// has reports whether fn is part of r.
func (r *run) has(fn ast.Node) bool {
	return slices.ContainsFunc(r.frames, func(f *frame) bool { return f.fn == fn })
}

// object returns the object that the run acts on, if it has one.
func (r *run) object() (value, bool) {
	if acts, _ := objectCall(r.start.name); !acts {
		return value{}, false
	}
	return r.start.args[0], true
}

// argument returns what an operation gets as its second parameter.
func (r *run) argument() (value, bool) {
	if _, ok := r.object(); !ok || !r.kind.isOperation() || len(r.start.args) != 3 {
		return value{}, false
	}
	return r.start.args[2], true
}

// hasStmliteTx reports whether advice to use stmlite's Do, OnCommit or Irrevocable fits r.
func (c *checker) hasStmliteTx(r *run) bool {
	return takes(c.signature(r.root.fn), func(t types.Type) bool { return c.isKit(t, "stmlite.Tx") })
}

// wrapperDepth is how many of the package's functions may pass a body on to the kit.
const wrapperDepth = 4

// findRuns returns those that the package starts. A function that takes a Tx or a Mem, and that
// none of them reaches, is a run too: another package may call it.
func (c *checker) findRuns() (runs []*run) {
	for _, file := range c.pass.Files {
		for _, decl := range file.Decls {
			if body := bodyOf(decl); body != nil {
				runs = c.appendRuns(runs, body, c.plainFrame(decl), wrapperDepth)
			} else {
				runs = c.appendRuns(runs, decl, nil, wrapperDepth)
			}
		}
	}
	reached := map[ast.Node]bool{}
	for _, r := range runs {
		for _, f := range r.frames {
			reached[f.fn] = true
		}
	}
	var others []*run
	for _, fn := range c.functions {
		if reached[fn] || !takes(c.signature(fn), c.isHandle) {
			continue
		}
		r := &run{kind: body}
		if takes(c.signature(fn), c.isMem) {
			r.kind = operation
		}
		c.trace(r, &frame{fn: fn, outer: c.plainFrame(c.enclosingFunc(fn))})
		for _, f := range r.frames { // A caller knows more of a function than the function alone does.
			reached[f.fn] = true
			others = slices.DeleteFunc(others, func(o *run) bool { return o.root.fn == f.fn })
		}
		others = append(others, r)
	}
	return slices.DeleteFunc(append(runs, others...), func(r *run) bool { return r.kind == exactlyOnce })
}

// appendRuns adds the runs that code starts in frame f, itself or through wrappers.
func (c *checker) appendRuns(runs []*run, code ast.Node, f *frame, depth int) []*run {
	for n := range ownNodes(code) {
		switch n := n.(type) {
		case *ast.FuncLit:
			runs = c.appendRuns(runs, n.Body, &frame{fn: n, outer: f, caller: f, site: n}, depth)
		case *ast.CallExpr:
			k := c.callOf(n, f)
			if r := c.runOf(k, f, n); r != nil {
				runs = append(runs, r)
			} else if k.code != nil && depth > 0 && !f.isCalling(k.code) && takes(c.signature(k.code), c.shapesARun) {
				runs = c.appendRuns(runs, bodyOf(k.code), c.enter(k, f, n), depth-1)
			}
		}
	}
	return runs
}

// shapesARun reports whether a parameter of type t can decide what a wrapper runs, or in what form.
func (c *checker) shapesARun(t types.Type) bool {
	if list, ok := under(t).(*types.Slice); ok {
		t = list.Elem()
	}
	return is[*types.Signature](t) || c.choosesForm(t)
}

// runOf returns nil unless k starts a run of one of the package's functions.
func (c *checker) runOf(k call, f *frame, site *ast.CallExpr) *run {
	kind, ok := runners[k.name]
	given, found := c.argumentFor(k, is[*types.Signature])
	if !ok || !found || c.joins(k) {
		return nil
	}
	target := c.function(given)
	if target.code == nil {
		return nil
	}
	if c.irrevocable(k) {
		kind = exactlyOnce
	}
	r, root := &run{kind: kind, start: k}, c.enter(target, f, site)
	if arg, ok := r.argument(); ok && len(c.givenTo(root)) == 2 {
		root.args[c.givenTo(root)[1]] = arg
	}
	c.trace(r, root)
	return r
}

// givenTo returns the parameters of a run's root that the kit fills: all but a bound receiver.
func (c *checker) givenTo(root *frame) []*types.Var {
	params := parameters(c.signature(root.fn))
	if len(params) > 0 && root.args[params[0]].via != nil {
		return params[1:]
	}
	return params
}

// argumentFor returns the argument of the first parameter whose declared type satisfies match.
func (c *checker) argumentFor(k call, match func(types.Type) bool) (value, bool) {
	if k.fn != nil {
		for i, p := range parameters(k.fn.Signature()) {
			if i < len(k.args) && match(p.Type()) {
				return k.args[i], true
			}
		}
	}
	return value{}, false
}

// joins reports whether k's Scope is known to be a Tx.
func (c *checker) joins(k call) bool {
	scope, ok := c.argumentFor(k, c.isScope)
	return ok && c.isTx(c.info.TypeOf(c.resolve(scope).expr))
}

// irrevocable reports whether k's options or form may ask for that form. One that cannot be traced
// counts as Irrevocable if the package names it anywhere.
func (c *checker) irrevocable(k call) bool {
	form, ok := c.argumentFor(k, c.choosesForm)
	if !ok {
		return false
	}
	form = c.resolve(form)
	if options, ok := form.expr.(*ast.CompositeLit); ok {
		in := form.in
		form = value{}
		for field, e := range c.fieldValues(options) {
			if field.Name() == "Form" {
				form = c.resolve(in.value(e))
			}
		}
		if form.expr == nil {
			return false
		}
	}
	if t := c.info.Types[form.expr]; t.Value != nil && c.choosesForm(t.Type) {
		return c.isConstant(form.expr, typeName(t.Type).Pkg().Scope().Lookup("Irrevocable").(*types.Const).Val())
	}
	if v := c.variable(form.expr); v != nil && v.Pkg() != c.pass.Pkg {
		return true // Another package chose.
	}
	return c.kitUses["stmlite.Irrevocable"]
}

func (c *checker) choosesForm(t types.Type) bool {
	return c.isKit(t, "stmlite.Options", "stmlite.Form")
}

func isConstructor(fn *types.Func) bool { return fn != nil && strings.HasPrefix(fn.Name(), "New") }
