package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A definition is an assignment that may have made a pointer, slice or map on the way to a place.
type definition struct {
	assignment // With no statement, it is a call that may have replaced the pointer.
	in         *frame
	rest       []step // From the value assigned to the place.
}

// definitions returns those that reach use, in frame f, for the place that steps lead to from v.
// It also reports whether the value that v started with does.
func (c *checker) definitions(v *types.Var, use ast.Node, f *frame, steps []step) (all []definition, initial bool) {
	for {
		initial = c.before(f.fn, use, func(n ast.Node) bool {
			d, ok := c.defines(n, v, steps)
			if d.in = f; ok {
				all = append(all, d)
			}
			return !ok
		})
		if !initial || f == f.owner(v) {
			break
		}
		use, f = f.fn, f.outer // A literal sees v as it was where the literal stands.
	}
	// Code that copies element by element, or on some paths, is trusted to copy what it then changes.
	for _, trusted := range []func(definition) bool{c.setsElement, isCopy} {
		if slices.ContainsFunc(all, trusted) {
			return slices.DeleteFunc(all, func(d definition) bool { return !trusted(d) }), false
		}
	}
	return all, initial
}

func (c *checker) defines(n ast.Node, v *types.Var, steps []step) (definition, bool) {
	// leadsOn reports whether e, followed by more, holds a pointer on the way to the place.
	leadsOn := func(e value, more []step) ([]step, bool) {
		root, prefix := c.pathFrom(e, more)
		if c.variable(root) != v || !hasPrefix(steps, prefix, sameStep) {
			return nil, false
		}
		return steps[len(prefix):], indirect(steps[len(prefix):])
	}
	for _, a := range assignments(n) {
		if rest, ok := leadsOn(value{expr: a.lhs}, nil); ok {
			return definition{assignment: a, rest: rest}, true
		}
	}
	for e := range nodesOf[*ast.CallExpr](slices.Values(partsOf(n))) {
		callee := c.declCalled(e)
		if callee == nil {
			continue
		}
		for _, arg := range c.callOf(e, nil).args {
			more := toTarget
			if address, ok := arg.expr.(*ast.UnaryExpr); ok && address.Op == token.AND {
				arg.expr, more = address.X, nil
			} else if arg.via != nil && !hasPointerReceiver(arg.via) {
				continue
			}
			if rest, ok := leadsOn(arg, more); ok && c.mayRedirect(callee, rest, map[ast.Node]bool{}) {
				return definition{assignment: assignment{lhs: arg.expr}}, true
			}
		}
	}
	return definition{}, false
}

// declCalled returns nil unless e names one of the package's functions.
func (c *checker) declCalled(e *ast.CallExpr) *ast.FuncDecl {
	if fn := typeutil.StaticCallee(c.info, e); fn != nil {
		return c.decls[fn.Origin()]
	}
	return nil
}

// mayRedirect reports whether fn, or what it calls, assigns something that may hold a pointer among steps.
func (c *checker) mayRedirect(fn *ast.FuncDecl, steps []step, seen map[ast.Node]bool) bool {
	if fn == nil || seen[fn] {
		return false
	}
	seen[fn] = true
	for n := range ast.Preorder(fn.Body) {
		for _, a := range assignments(n) {
			if _, to := c.pathOf(a.lhs); indirect(to) {
				last := to[len(to)-1]
				i := slices.IndexFunc(steps, func(s step) bool { return sameStep(s, last) })
				if last.kind == deref || i >= 0 && indirect(steps[i:]) {
					return true
				}
			}
		}
		if e, ok := n.(*ast.CallExpr); ok && c.mayRedirect(c.declCalled(e), steps, seen) {
			return true
		}
	}
	return false
}

func (c *checker) setsElement(d definition) bool {
	_, steps := c.pathOf(d.lhs)
	return hasStep(steps, element)
}

// isCopy goes by the name of the function that made the value.
func isCopy(d definition) bool {
	e, ok := d.rhs.(*ast.CallExpr)
	if !ok {
		return false
	}
	name := strings.ToLower(types.ExprString(e.Fun))
	return strings.Contains(name, "clone") || strings.Contains(name, "copy")
}
