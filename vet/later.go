package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// checkLaterChanges reports what a replica's operation depends on and its caller goes on to change.
// The operation runs on the other copy during some later Do, and would see the new value.
func (c *checker) checkLaterChanges(r *run) {
	for f, n := range r.nodes() {
		e, ok := n.(ast.Expr)
		if !ok || !c.isRead(e) {
			continue
		}
		for _, o := range c.origins(f.value(e), nil) {
			if o.owner != captured || o.viaArgument {
				continue
			}
			if change := c.laterChange(r, o, false); change.expr != nil {
				c.reportf(f, e, "%s changes after Do, at %s, and the operation runs again later on another copy: pass it in the argument",
					text(e), c.lineOf(change.expr))
			}
		}
	}
	if arg, ok := r.argument(); ok {
		for _, o := range c.pointedTo(arg) {
			if change := c.laterChange(r, o, true); change.expr != nil {
				c.reportf(change.in, change.expr, "this write to %s changes the argument of the Do at %s, whose operation runs again later on another copy: give Do a copy",
					text(change.expr), c.lineOf(arg.expr))
			}
		}
	}
}

// pointedTo returns places below which lies all that v points to. For a struct that is the struct
// itself, of which only what lies behind a pointer is shared.
func (c *checker) pointedTo(v value) (all []origin) {
	switch e := ast.Unparen(v.expr).(type) {
	case *ast.CompositeLit:
		for _, part := range e.Elts {
			all = append(all, c.pointedTo(v.in.value(elementValue(part)))...)
		}
		return all
	case *ast.UnaryExpr, *ast.SliceExpr:
		for _, o := range c.origins(v, toTarget) {
			o.viaArgument = true
			all = append(all, o)
		}
		return all
	}
	return c.origins(v, nil)
}

// laterChange returns the target of a write to place o, or to what it points to, that may follow the
// call that starts r. If the place was copied into the argument, only what it points to matters.
func (c *checker) laterChange(r *run, o origin, isArgument bool) (change value) {
	if o.variable == nil {
		return change
	}
	copied := isArgument && !o.viaArgument
	for f := r.root; f.caller != nil && change.expr == nil; f = f.caller {
		if _, isCall := f.site.(*ast.CallExpr); !isCall {
			continue
		}
		first := true
		c.after(f.caller.fn, f.site, func(n ast.Node) bool {
			defer func() { first = false }()
			if c.renews(n, o.variable) {
				return false
			}
			for _, part := range partsOf(n) {
				if first && part.End() < f.site.End() {
					continue
				}
				for _, w := range c.writes(part, f.caller) {
					for _, x := range c.origins(w.target, w.steps) {
						switch {
						case x.variable != o.variable || change.expr != nil:
						case hasPrefix(o.steps, x.steps, sameIndex) && (copied || isArgument && indirect(o.steps[len(x.steps):])):
							// The variable lets go of what the argument points to, unless it is sliced again.
							if !c.mentions(w.stored, func(v *types.Var) bool { return v == o.variable }) {
								return false
							}
						case isSpare(w.steps):
							if c.isTruncated(w.target, f.caller.fn) && hasPrefix(x.steps, o.steps, sameIndex) {
								change = w.target
							}
						case hasPrefix(o.steps, x.steps, sameIndex),
							hasPrefix(x.steps, o.steps, sameIndex) && (!copied || indirect(x.steps[len(o.steps):])):
							change = w.target
						}
					}
				}
			}
			return true
		})
	}
	return change
}

// renews reports whether n makes a new variable v: by its declaration, or by starting the next round
// of the loop that declares it.
func (c *checker) renews(n ast.Node, v *types.Var) bool {
	if loop, ok := c.parents[n].(*ast.ForStmt); ok && n == ast.Node(loop.Post) && loop.Init != nil {
		n = loop.Init
	}
	return slices.ContainsFunc(assignments(n), func(a assignment) bool { return c.declares(a) && c.variable(a.lhs) == v })
}

// isTruncated reports whether fn cuts a slice to length 0, so that appending overwrites its elements.
func (c *checker) isTruncated(slice value, fn ast.Node) bool {
	for e := range nodesOf[*ast.SliceExpr](ownNodes(bodyOf(fn))) {
		if e.High != nil && c.isZero(e.High) && !e.Slice3 && (e == slice.expr || sameText(e.X, slice.expr)) {
			return true
		}
	}
	return false
}
