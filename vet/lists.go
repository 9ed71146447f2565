package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// A list that was filled from a map has the map's order. That is harmless if it is sorted, counted,
// or walked by a loop that would be right over the map itself.

const sorters = "sort.* slices.Sort* *.[sS]ort* heap.Init"

// isSortedAfter reports whether the function of f gives list to a sorting function, after node n.
func (c *checker) isSortedAfter(list ast.Expr, n ast.Node, f *frame) bool {
	root, _ := c.pathOf(list)
	for e := range nodesOf[*ast.CallExpr](ownNodes(bodyOf(f.fn))) {
		if e.Pos() > n.End() && c.calls(e, f, sorters) && c.names(e, c.variable(root)) {
			return true
		}
	}
	return false
}

// isUsedAsSet reports whether list is sorted after node n, or is a local variable whose order no later use depends on.
func (c *checker) isUsedAsSet(list ast.Expr, n ast.Node, f *frame) bool {
	if c.isSortedAfter(list, n, f) {
		return true
	}
	v := c.variable(list)
	if v == nil || !contains(f.fn, v.Pos()) {
		return false
	}
	for id := range nodesOf[*ast.Ident](ast.Preorder(f.fn)) {
		if id.Pos() > n.End() && c.variable(id) == v && (c.enclosingFunc(id) != f.fn || !c.ignoresOrder(id, 0, f)) {
			return false
		}
	}
	return v.Kind() != types.ResultVar || c.callerIgnoresOrder(f, slices.Index(slices.Collect(c.signature(f.fn).Results().Variables()), v))
}

// ignoresOrder reports whether what takes the nth value of e, a list, does the same for any order.
func (c *checker) ignoresOrder(e ast.Expr, nth int, f *frame) bool {
	switch user := c.parents[e].(type) {
	case *ast.CallExpr:
		return c.builtin(user) == "len" || c.calls(user, f, sorters)
	case *ast.RangeStmt:
		numbered := user.Key != nil && text(user.Key) != "_"
		return !numbered && mapLoop{checker: c, stmt: user, in: f, key: c.variable(user.Value)}.whyOrderMatters() == ""
	case *ast.ReturnStmt:
		return c.callerIgnoresOrder(f, slices.Index(user.Results, e)+nth)
	}
	return slices.ContainsFunc(assignments(c.parents[e]), func(a assignment) bool {
		return a.rhs == e && a.nth == nth && c.isUsedAsSet(a.lhs, e, f)
	})
}

// callerIgnoresOrder is ignoresOrder for the nth result of f. That of the operation itself counts as used.
func (c *checker) callerIgnoresOrder(f *frame, nth int) bool {
	site, ok := f.site.(*ast.CallExpr)
	return ok && f != f.run.root && c.callOf(site, f.caller).code == f.fn && c.ignoresOrder(site, nth, f.caller)
}
