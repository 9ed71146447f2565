package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"
)

// An attempt is the control-flow graph of a body with its calls spliced in, cut down to what it
// does with captured variables. Paths that end in an error or a panic lead nowhere: their caller
// knows that there is no result.
type attempt struct {
	*checker
	points            []*point
	start             *point
	succeeds, retries *point // Where paths end.
	accesses          []*access
}

// A point is an access, a branch, or only a joint between other points.
type point struct {
	next, previous []*point
	access         *access
	varies         bool // Two attempts may go different ways here.
	loop           bool // The first of next is a loop's body.
}

// An access reads or writes a captured place.
type access struct {
	origin
	isWrite bool
	how     how
	in      *frame
	expr    ast.Expr
}

func (c *checker) attemptOf(r *run) *attempt {
	a := &attempt{checker: c}
	a.start, a.succeeds, a.retries = a.newPoint(), a.newPoint(), a.newPoint()
	a.splice(r.root, a.start, a.succeeds)
	for _, p := range a.points {
		for _, next := range p.next {
			next.previous = append(next.previous, p)
		}
	}
	return a
}

func (a *attempt) newPoint() *point {
	a.points = append(a.points, new(point))
	return a.points[len(a.points)-1]
}

// then adds a point after p.
func (a *attempt) then(p *point) *point {
	next := a.newPoint()
	p.next = append(p.next, next)
	return next
}

// splice adds the graph of frame f between two points.
func (a *attempt) splice(f *frame, from, to *point) {
	g := a.graph(f.fn)
	heads := make([]*point, len(g.Blocks))
	for i := range heads {
		heads[i] = a.newPoint()
	}
	from.next = append(from.next, heads[0])
	// A helper that seems always to fail is one that makes errors, and its caller goes on.
	canFail := f == f.run.root || slices.ContainsFunc(g.Blocks, func(b *cfg.Block) bool {
		return b.Live && b.Return() != nil && !a.fails(f, b.Return())
	})
	for _, b := range g.Blocks {
		p := heads[b.Index]
		for _, n := range b.Nodes {
			p = a.addNode(f, n, p)
		}
		p = a.then(p)
		for _, next := range b.Succs {
			p.next = append(p.next, heads[next.Index])
		}
		if len(b.Succs) == 2 {
			p.varies, p.loop = a.branchVaries(f, b), b.Kind == cfg.KindRangeLoop || b.Kind == cfg.KindForLoop
		} else if ret := b.Return(); ret != nil && (!canFail || !a.fails(f, ret)) {
			p.next = append(p.next, to)
		} else if len(b.Nodes) > 0 && a.isRetryStmt(b.Nodes[len(b.Nodes)-1]) {
			p.next = append(p.next, a.retries)
		}
	}
}

// addNode adds what n does after p, operands first, and returns the last point.
func (a *attempt) addNode(f *frame, n ast.Node, p *point) *point {
	add := func(v value, steps []step, isWrite bool, how how) {
		for _, o := range a.origins(v, steps) {
			if o.owner == captured {
				p = a.then(p)
				p.access = &access{o, isWrite, how, f, v.expr}
				a.accesses = append(a.accesses, p.access)
			}
		}
	}
	parts := partsOf(n)
	slices.Reverse(parts) // Of those that end together, the innermost comes first.
	slices.SortStableFunc(parts, func(x, y ast.Node) int { return int(x.End() - y.End()) })
	for _, part := range parts {
		if e, ok := part.(ast.Expr); ok && a.isRead(e) {
			add(f.value(e), nil, false, 0)
		}
		p = a.addCalls(f.calls[part], p)
		for _, w := range a.writes(part, f) {
			if w.how != rearranges && !a.holdsHandle(f.value(w.stored)) {
				add(w.target, w.steps, true, w.how)
			}
		}
	}
	return p
}

func (a *attempt) addCalls(frames []*frame, p *point) *point {
	if len(frames) > 0 && frames[0].times == alternative {
		fork, join := a.then(p), a.newPoint()
		fork.varies = true
		for _, f := range frames {
			a.splice(f, fork, join)
		}
		return join
	}
	for _, f := range frames {
		from, to := a.then(p), a.newPoint()
		if f.times == anyNumber {
			a.splice(f, from, from)
			from.next, from.varies = append(from.next, to), true
		} else {
			a.splice(f, from, to)
		}
		p = to
	}
	return p
}

// isRead reports whether e is a whole path from a variable, whose value is used.
func (c *checker) isRead(e ast.Expr) bool {
	root, _ := c.pathOf(e)
	if v := c.variable(root); v == nil || v.IsField() {
		return false
	}
	switch parent := c.parents[e].(type) {
	case *ast.ParenExpr, *ast.StarExpr, *ast.IncDecStmt:
		return false
	case *ast.SelectorExpr:
		s := c.info.Selections[parent]
		return s != nil && s.Kind() == types.MethodVal && (!hasPointerReceiver(s) || is[*types.Pointer](s.Recv()))
	case *ast.IndexExpr:
		return e == parent.Index
	case *ast.UnaryExpr:
		return parent.Op != token.AND
	case *ast.SliceExpr: // Neither x[:0] nor a slice of an array uses what x holds.
		return e != parent.X || (parent.High == nil || !c.isZero(parent.High)) && !is[*types.Array](c.info.TypeOf(e))
	case *ast.RangeStmt:
		return parent.Value != nil || !is[*types.Array](c.info.TypeOf(e))
	case *ast.CallExpr:
		return c.builtin(parent) != "cap" && c.info.Types[parent].Value == nil
	case *ast.AssignStmt:
		return !slices.Contains(parent.Lhs, e)
	}
	return true
}

// fails reports whether ret tells the caller that there is no result: by an error, or by false
// from Update's function.
func (c *checker) fails(f *frame, ret *ast.ReturnStmt) bool {
	results := c.signature(f.fn).Results()
	if results.Len() == 0 {
		return false
	}
	last := results.At(results.Len() - 1)
	if !isError(last.Type()) {
		return f.run.kind == update && !c.isDropped(f.run.root.site) && len(ret.Results) == 1 && c.isFalse(ret.Results[0])
	}
	if len(ret.Results) == 0 {
		return c.isTested(ret, f, func(v *types.Var) bool { return v == last })
	}
	e := ast.Unparen(ret.Results[len(ret.Results)-1])
	if c.info.Types[e].IsNil() {
		return false
	}
	if c.isTested(ret, f, func(v *types.Var) bool { return c.mentions(e, func(x *types.Var) bool { return x == v }) }) {
		return true
	}
	made := c.resolve(f.value(e))
	if v := c.variable(made.expr); v != nil {
		return !made.in.owner(v).inRun() // A sentinel, and not a variable that may be nil.
	}
	if c.makesError(made) {
		return true
	}
	// Of other calls, one that is given the Tx does more work, and any other makes an error.
	return !c.info.Types[made.expr].IsNil() && !c.mentions(e, c.isTxVariable) && !c.mentions(made.expr, c.isTxVariable)
}

// makesError reports whether v is an error that cannot be nil.
func (c *checker) makesError(v value) bool {
	switch e := v.expr.(type) {
	case *ast.CompositeLit, *ast.UnaryExpr:
		return true
	case *ast.CallExpr:
		return c.calls(e, v.in, "errors.New fmt.Errorf")
	}
	return false
}

// isDropped reports whether nothing takes the result of a call.
func (c *checker) isDropped(call ast.Node) bool {
	switch stmt := c.parents[call].(type) {
	case *ast.ExprStmt:
		return true
	case *ast.AssignStmt:
		return len(assignments(stmt)) == 0
	}
	return false
}

// isTested reports whether ret stands under a test that an error is not nil.
func (c *checker) isTested(ret *ast.ReturnStmt, f *frame, match func(*types.Var) bool) bool {
	return slices.ContainsFunc(c.conditions(ret, f.fn), func(cond ast.Expr) bool {
		test, ok := cond.(*ast.BinaryExpr)
		isNilTest := ok && test.Op == token.EQL && c.info.Types[test.Y].IsNil()
		return !isNilTest && c.mentions(cond, func(v *types.Var) bool { return isError(v.Type()) && match(v) })
	})
}
