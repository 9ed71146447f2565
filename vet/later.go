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
			change := c.laterChange(r, dependency{origin: o}).expr
			if change == nil {
				change = c.countedElsewhere(r, o)
			}
			if change != nil {
				c.reportf(f, e, "%s changes after Do, at %s, and the operation runs again later on another copy: pass it in the argument",
					text(e), c.lineOf(change))
			}
		}
	}
	arg, _ := r.argument()
	for _, d := range c.pointedTo(arg) {
		if change := c.laterChange(r, d); change.expr != nil && !c.isUnreadField(r, change.expr) {
			c.reportf(change.in, change.expr, "this write to %s changes the argument of the Do at %s, whose operation runs again later on another copy: give Do a copy",
				text(change.expr), c.lineOf(arg.expr))
		}
	}
}

// A dependency is a place that must not change.
type dependency struct {
	origin
	isArgument bool
	copied     bool // The argument has a copy of the place, so only what that points to matters.
}

// pointedTo returns the places that an argument shares with its caller.
func (c *checker) pointedTo(arg value) (all []dependency) {
	var steps []step
	switch e := ast.Unparen(arg.expr).(type) {
	case nil:
		return nil
	case *ast.CompositeLit:
		for _, part := range e.Elts {
			all = append(all, c.pointedTo(arg.in.value(elementValue(part)))...)
		}
		return all
	case *ast.UnaryExpr, *ast.SliceExpr:
		steps = toTarget
	}
	for _, o := range c.origins(arg, steps) {
		all = append(all, dependency{o, true, steps == nil})
	}
	return all
}

// laterChange returns the target of a write to d that may follow the call that starts r, in the
// function that makes the call or in a caller of that one.
func (c *checker) laterChange(r *run, d dependency) (change value) {
	for f := r.root; d.variable != nil && f.caller != nil && change.expr == nil; f = f.caller {
		if _, isCall := f.site.(*ast.CallExpr); !isCall {
			continue
		}
		first := true
		c.after(f.caller.fn, f.site, func(n ast.Node) bool {
			parts := partsOf(n)
			if first {
				parts, first = slices.DeleteFunc(parts, func(p ast.Node) bool { return p == f.site || p.End() < f.site.End() }), false
			}
			if change.expr != nil || c.renews(n, d.variable) {
				return false
			}
			for _, w := range c.writesBelow(parts, f.caller, r) {
				changes, releases := c.affects(w, d)
				if changes {
					change = w.target
				}
				if changes || releases {
					return false
				}
			}
			return true
		})
	}
	return change
}

// writesBelow returns the writes of the nodes, and those that the literals and the functions called
// there make themselves. It leaves out r's own.
func (c *checker) writesBelow(nodes []ast.Node, f *frame, r *run) (all []write) {
	for _, n := range nodes {
		all = append(all, c.writes(n, f)...)
		var k call
		switch n := n.(type) {
		case *ast.FuncLit:
			k = call{code: n, outer: f}
		case *ast.CallExpr:
			k = c.callOf(n, f)
		}
		if k.code != nil && !r.has(k.code) {
			callee := c.enter(k, f, n)
			callee.run = r // So that its parameters lead on to the caller's variables.
			for below := range ownNodes(bodyOf(k.code)) {
				all = append(all, c.writes(below, callee)...)
			}
		}
	}
	return all
}

// affects reports whether w changes d, or else makes d's variable let go of what an argument points to.
func (c *checker) affects(w write, d dependency) (changes, releases bool) {
	for _, x := range c.origins(w.target, w.steps) {
		above, below := hasPrefix(d.steps, x.steps, sameIndex), hasPrefix(x.steps, d.steps, sameIndex)
		switch {
		case x.variable != d.variable:
		case above && d.isArgument && (d.copied || indirect(d.steps[len(x.steps):])):
			releases = !c.names(w.stored, d.variable) // Not if it is only sliced again.
		case isSpare(w.steps):
			changes = changes || below && c.isTruncated(w.target)
		default:
			changes = changes || above || below && (!d.copied || indirect(x.steps[len(d.steps):]))
		}
	}
	return changes, releases
}

// renews reports whether n makes a new variable v: by its declaration, or by starting the next round
// of the loop that declares it.
func (c *checker) renews(n ast.Node, v *types.Var) bool {
	if loop, ok := c.parents[n].(*ast.ForStmt); ok && n == ast.Node(loop.Post) && loop.Init != nil {
		n = loop.Init
	}
	return slices.ContainsFunc(assignments(n), func(a assignment) bool { return c.declares(a) && c.variable(a.lhs) == v })
}

// isTruncated reports whether its function cuts a slice to length 0, so that appending overwrites elements.
func (c *checker) isTruncated(slice value) bool {
	for e := range nodesOf[*ast.SliceExpr](ownNodes(bodyOf(slice.in.fn))) {
		if e.High != nil && c.isZero(e.High) && !e.Slice3 && (e == slice.expr || sameText(e.X, slice.expr)) {
			return true
		}
	}
	return false
}

// countedElsewhere returns where an exported function counts or adds in o, if o is a package's variable
// or a receiver's field. A plain assignment may be set-up code, but a counter goes on changing.
func (c *checker) countedElsewhere(r *run, o origin) ast.Expr {
	v := o.variable
	if indirect(o.steps) {
		v = o.steps[len(o.steps)-1].field
	} else if v.Kind() != types.PackageVar {
		return nil
	}
	for _, a := range c.assigned[v] {
		if !a.updates() {
			continue
		}
		fn := c.enclosingFunc(a.stmt)
		root, _ := c.pathOf(a.lhs)
		decl, _ := fn.(*ast.FuncDecl)
		if decl != nil && decl.Name.IsExported() && !r.has(fn) && c.variable(root) != nil &&
			(c.variable(root) == v || c.variable(root).Kind() == types.RecvVar && o.variable.Kind() == types.RecvVar) {
			return a.lhs
		}
	}
	return nil
}

// isUnreadField reports whether target is a field that r never names, of an argument that it only
// selects from. So it is when a method passes its receiver.
func (c *checker) isUnreadField(r *run, target ast.Expr) bool {
	sel, ok := target.(*ast.SelectorExpr)
	given := c.givenTo(r.root)
	if !ok || len(given) != 2 {
		return false
	}
	for _, n := range r.nodes() {
		if id, ok := n.(*ast.Ident); ok {
			_, selected := c.parents[id].(*ast.SelectorExpr)
			if id.Name == sel.Sel.Name || c.variable(id) == given[1] && !selected {
				return false
			}
		}
	}
	return true
}
