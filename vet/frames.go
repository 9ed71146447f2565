package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A frame is one call of one of the package's functions. A nil frame is the package's own scope.
type frame struct {
	fn    ast.Node
	outer *frame // For a literal, the frame whose variables it captures.
	args  map[*types.Var]value
	rest  []value // The arguments of a variadic parameter.

	caller *frame
	site   ast.Node // The call, in caller.

	// run is nil for a frame that is outside the body or operation. The variables of such a
	// frame outlive an attempt, and those of any other do not.
	run *run

	// These are set by trace.
	calls  map[ast.Node][]*frame
	times  times
	onceAt token.Pos // If valid, the function's code from here on runs exactly once.
}

// A value is an expression, and the frame that gives its variables their meaning.
type value struct {
	expr ast.Expr
	in   *frame
	via  *types.Selection // For a receiver, the selection of the method, which may go through embedded fields.
}

func (f *frame) value(e ast.Expr) value { return value{expr: e, in: f} }

func (f *frame) inRun() bool { return f != nil && f.run != nil }

// owner returns the frame that declares v, of f and those that it captures from.
func (f *frame) owner(v *types.Var) *frame {
	for f != nil && !contains(f.fn, v.Pos()) {
		f = f.outer
	}
	return f
}

// isCalling reports whether fn is f's function or that of a caller.
func (f *frame) isCalling(fn ast.Node) bool {
	return f != nil && (f.fn == fn || f.caller.isCalling(fn))
}

// plainFrame returns a frame of fn with unknown arguments.
func (c *checker) plainFrame(fn ast.Node) *frame {
	if fn != nil && c.plainFrames[fn] == nil {
		c.plainFrames[fn] = &frame{fn: fn, outer: c.plainFrame(c.enclosingFunc(fn))}
	}
	return c.plainFrames[fn]
}

// A call is a function, as far as it is known, and its arguments.
type call struct {
	fn    *types.Func // It is nil for a literal.
	name  string      // That of fn, if it is the kit's.
	code  ast.Node    // The declaration or literal, if it is in this package.
	outer *frame
	args  []value // With the receiver first.
}

// enter returns the frame of a call whose code is known.
func (c *checker) enter(k call, caller *frame, site ast.Node) *frame {
	f := &frame{fn: k.code, outer: k.outer, args: map[*types.Var]value{}, caller: caller, site: site}
	if caller != nil {
		f.run = caller.run
	}
	sig := c.signature(k.code)
	params := parameters(sig)
	written, _ := site.(*ast.CallExpr)
	for i, arg := range k.args[:min(len(k.args), len(params))] {
		if is[*types.Tuple](c.info.TypeOf(arg.expr)) {
			break
		}
		if sig.Variadic() && i == len(params)-1 && (written == nil || !written.Ellipsis.IsValid()) {
			f.rest = k.args[i:]
		} else {
			f.args[params[i]] = arg
		}
	}
	return f
}

// callOf returns what e calls in frame f.
func (c *checker) callOf(e *ast.CallExpr, f *frame) call { return c.resolver().callOf(e, f) }

// function returns the function that v stands for, with no argument but a bound receiver.
func (c *checker) function(v value) call { return c.resolver().function(v) }

// resolve follows v back to the expression that made it, through parameters, variables and fields
// that are assigned once, and functions with one return statement.
func (c *checker) resolve(v value) value { return c.resolver().resolve(v) }

// A resolver has a budget of steps, for definitions can be circular.
type resolver struct {
	*checker
	budget int
}

func (c *checker) resolver() *resolver { return &resolver{c, 64} }

func (r *resolver) callOf(e *ast.CallExpr, f *frame) (k call) {
	if !r.isConversion(e) {
		k = r.function(f.value(e.Fun))
	}
	for _, arg := range e.Args {
		k.args = append(k.args, f.value(arg))
	}
	return k
}

func (r *resolver) function(v value) (k call) {
	v = r.resolve(v)
	e := v.expr
	switch generic := e.(type) {
	case *ast.FuncLit:
		return call{code: e, outer: v.in}
	case *ast.IndexExpr:
		e = generic.X
	case *ast.IndexListExpr:
		e = generic.X
	}
	obj := r.objectOf(e)
	if sel, ok := e.(*ast.SelectorExpr); ok && obj == nil {
		selection := r.info.Selections[sel]
		if obj = selection.Obj(); selection.Kind() == types.MethodVal {
			var receiver value
			obj, receiver = r.method(value{sel.X, v.in, selection})
			k.args = []value{receiver}
		}
	}
	if fn, ok := obj.(*types.Func); ok {
		k.fn, k.name = fn.Origin(), r.kitName(fn)
		if decl := r.decls[k.fn]; decl != nil {
			k.code = decl
		}
	}
	return k
}

// method looks through an interface, if it is known to hold one of the package's types.
func (r *resolver) method(receiver value) (types.Object, value) {
	m := receiver.via.Obj()
	if types.IsInterface(receiver.via.Recv()) {
		held := r.resolve(receiver)
		if t := r.info.TypeOf(held.expr); t != nil {
			if s := types.NewMethodSet(t).Lookup(m.Pkg(), m.Name()); s != nil && r.decls[s.Obj().(*types.Func).Origin()] != nil {
				return s.Obj(), value{held.expr, held.in, s}
			}
		}
	}
	return m, receiver
}

func (r *resolver) resolve(v value) value {
	for {
		v.expr = ast.Unparen(v.expr)
		if r.budget--; r.budget < 0 {
			return v
		}
		next := r.definition(v)
		if next.expr == nil {
			return v
		}
		v = next
	}
}

// definition takes one step of resolve, or returns the zero value.
func (r *resolver) definition(v value) value {
	if variable := r.variable(v.expr); variable != nil {
		owner := v.in.owner(variable)
		if isParameter(variable) {
			if owner == nil || len(r.assigned[variable]) > 0 {
				return value{}
			}
			return owner.args[variable]
		}
		return r.assignedOnce(variable, v.in)
	}
	switch e := v.expr.(type) {
	case *ast.SelectorExpr:
		if s := r.info.Selections[e]; s != nil && s.Kind() == types.FieldVal {
			field, of := s.Obj().(*types.Var).Origin(), r.resolve(v.in.value(e.X))
			if lit, ok := of.expr.(*ast.CompositeLit); ok && r.fieldValue(lit, field) != nil {
				return of.in.value(r.fieldValue(lit, field))
			}
			return r.assignedOnce(field, v.in)
		}
	case *ast.CallExpr:
		if r.isConversion(e) {
			return v.in.value(e.Args[0])
		}
		if k := r.callOf(e, v.in); k.code != nil {
			returns := slices.Collect(nodesOf[*ast.ReturnStmt](ownNodes(bodyOf(k.code))))
			if len(returns) == 1 && len(returns[0].Results) > 0 {
				return r.enter(k, v.in, e).value(returns[0].Results[0])
			}
		}
	}
	return value{}
}

func (r *resolver) assignedOnce(v *types.Var, user *frame) value {
	a, ok := r.soleValue(v)
	if !ok || a.nth != 0 || v.Pkg() != r.pass.Pkg {
		return value{}
	}
	return r.frameOf(a.rhs, user).value(a.rhs)
}

// frameOf returns the frame for n: one that user captures from, or else a plain one.
func (c *checker) frameOf(n ast.Node, user *frame) *frame {
	fn := c.enclosingFunc(n)
	for f := user; f != nil; f = f.outer {
		if f.fn == fn {
			return f
		}
	}
	return c.plainFrame(fn)
}

func isParameter(v *types.Var) bool { return v.Kind() == types.ParamVar || v.Kind() == types.RecvVar }
