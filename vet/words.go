package vet

import (
	"go/ast"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// checkPlainAccess reports a plain read or write of a variable that the same body gives to package
// words. With a Var, the compiler rules that out.
func (c *checker) checkPlainAccess(r *run) {
	var managed []origin
	for f, n := range r.nodes() {
		if e, ok := n.(*ast.CallExpr); ok {
			if k := c.callOf(e, f); effects.Matches("words.Load* words.Store*", k.name) && len(k.args) > 1 {
				managed = append(managed, c.origins(k.args[1], toTarget)...)
			}
		}
	}
	if len(managed) == 0 {
		return
	}
	check := func(v value, steps []step) {
		for _, o := range c.origins(v, steps) {
			if o.owner == captured && slices.ContainsFunc(managed, o.isSamePlace) {
				c.reportf(v.in, v.expr, "this plain access to %s is no part of the transaction: use Load or Store of package words", text(v.expr))
			}
		}
	}
	for f, n := range r.nodes() {
		if e, ok := n.(ast.Expr); ok && c.isRead(e) {
			check(f.value(e), nil)
		}
		for _, w := range c.writes(n, f) {
			check(w.target, w.steps)
		}
	}
}
