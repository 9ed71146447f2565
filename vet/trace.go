package vet

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// times says how often a frame runs when control passes its site.
type times uint8

const (
	once        times = iota
	anyNumber         // A callback of code that cannot be seen.
	alternative       // One of those given to OrElse.
)

// maxFrames is how many frames one function gets in a run. It keeps the work linear in the size of
// the package, where the tree of calls is exponential.
const maxFrames = 16

type tracer struct {
	*checker
	run     *run
	entered map[ast.Node]int
}

// trace fills in r with root and the frames of all that it calls.
func (c *checker) trace(r *run, root *frame) {
	r.root = root
	t := tracer{c, r, map[ast.Node]int{}}
	t.follow(root)
	// A literal that takes a Tx or a Mem is part of the run, even if no call of it was found.
	for i := 0; i < len(r.frames); i++ {
		f := r.frames[i]
		for lit := range nodesOf[*ast.FuncLit](ownNodes(bodyOf(f.fn))) {
			if t.entered[lit] == 0 && takes(c.signature(lit), c.isHandle) && !t.isArgument(lit) {
				t.add(call{code: lit, outer: f}, f, lit, anyNumber, false)
			}
		}
	}
}

// isArgument reports whether lit is given to a call, which then decides what becomes of it.
func (t tracer) isArgument(lit *ast.FuncLit) bool {
	call, ok := t.parents[lit].(*ast.CallExpr)
	return ok && t.builtin(call) == ""
}

func (t tracer) follow(f *frame) {
	f.run, f.calls = t.run, map[ast.Node][]*frame{}
	t.run.frames = append(t.run.frames, f)
	t.entered[f.fn]++
	for n := range ownNodes(bodyOf(f.fn)) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if _, started := t.parents[n].(*ast.GoStmt); !started && t.builtin(n) == "" && !t.isConversion(n) {
				t.followCall(f, n)
			}
		case *ast.RangeStmt:
			if is[*types.Signature](t.info.TypeOf(n.X)) {
				t.add(t.function(f.value(n.X)), f, n.X, once, false)
			}
		}
	}
}

func (t tracer) followCall(f *frame, e *ast.CallExpr) {
	k := t.callOf(e, f)
	if k.code != nil && !t.inspectsScope(k.code) {
		t.add(k, f, e, once, false)
		return
	}
	kind, isRunner := runners[k.name]
	_, startsOwn := t.ownTransaction(k)
	if _, hasScope := t.argumentFor(k, t.isScope); startsOwn || isRunner && !hasScope && kind != exactlyOnce ||
		isConstructor(k.fn) || effects.OfFunc(k.fn) != effects.None {
		return // What it runs is no part of this run.
	}
	irrevocable := t.irrevocable(k)
	for _, callback := range t.callbacks(k) {
		target, n := t.function(callback), anyNumber
		if k.name == "stmlite.Tx.OrElse" {
			n = alternative
		} else if isRunner || target.code != nil && takes(t.signature(target.code), t.isHandle) {
			n = once
		}
		t.add(target, f, e, n, irrevocable)
	}
	if irrevocable && !f.runsOnce(e) {
		f.onceAt = e.End() // By then the whole transaction is irrevocable.
	}
}

// callbacks returns the arguments that code outside the package is likely to call at once. A
// plain func() is more often kept for later, as by OnCommit, and a T or an any is only data.
func (t tracer) callbacks(k call) (all []value) {
	for i, arg := range k.args {
		declared := t.info.TypeOf(arg.expr)
		if k.fn != nil {
			params := parameters(k.fn.Signature())
			if i >= len(params) && !k.fn.Signature().Variadic() {
				break
			}
			if declared = params[min(i, len(params)-1)].Type(); k.fn.Signature().Variadic() && i >= len(params)-1 {
				declared = declared.(*types.Slice).Elem()
			}
		}
		if sig, ok := under(declared).(*types.Signature); ok && sig.Params().Len() > 0 {
			all = append(all, t.spread(arg)...)
		}
	}
	return all
}

// spread returns the elements of a slice of functions, if they are known, or else v.
func (t tracer) spread(v value) (all []value) {
	list := t.resolve(v)
	if lit, ok := list.expr.(*ast.CompositeLit); ok {
		for _, e := range lit.Elts {
			all = append(all, list.in.value(elementValue(e)))
		}
		return all
	}
	if p := t.variable(list.expr); p != nil && is[*types.Slice](p.Type()) && isParameter(p) && list.in.owner(p) != nil {
		return list.in.owner(p).rest
	}
	return []value{v}
}

func (t tracer) add(k call, caller *frame, site ast.Node, n times, irrevocable bool) {
	if k.code == nil || t.entered[k.code] >= maxFrames || caller.isCallingInRun(k.code) {
		return
	}
	f := t.enter(k, caller, site)
	if f.times = n; irrevocable || caller.runsOnce(site) {
		f.onceAt = f.fn.Pos()
	}
	caller.calls[site] = append(caller.calls[site], f)
	t.follow(f)
}

// isCallingInRun stops at the root, for a body may call the function that started it. A wrapper
// may be entered twice, with different bodies.
func (f *frame) isCallingInRun(fn ast.Node) bool {
	for g := f; g.inRun() && g.run == f.run; g = g.caller {
		if g.fn == fn && (g == f || !g.calledBack(f)) {
			return true
		}
	}
	return false
}

// calledBack reports whether a literal from outside f lies on the way from f to its callee.
func (f *frame) calledBack(callee *frame) bool {
	for ; callee != f; callee = callee.caller {
		if _, literal := callee.fn.(*ast.FuncLit); literal && !contains(f.fn, callee.fn.Pos()) {
			return true
		}
	}
	return false
}

// inspectsScope reports whether fn asks if its Scope is a Tx, and acts on the answer. Such a
// function has code for an Engine that a body never reaches, so it is taken on trust, as those of
// other packages are.
func (c *checker) inspectsScope(fn ast.Node) bool {
	return takes(c.signature(fn), c.isScope) && slices.ContainsFunc(
		slices.Collect(nodesOf[*ast.TypeAssertExpr](ownNodes(bodyOf(fn)))),
		func(e *ast.TypeAssertExpr) bool { return c.isScope(c.info.TypeOf(e.X)) }) &&
		c.callsAny(c.plainFrame(fn), func(k call) bool { return k.fn != nil })
}
