package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"

	"golang.org/x/tools/go/cfg"
)

// An index answers questions about the package as a whole.
type index struct {
	kitUses   map[string]bool // The kit's names that it mentions.
	parents   map[ast.Node]ast.Node
	functions []ast.Node // Declarations with a body, and literals, in source order.
	decls     map[*types.Func]*ast.FuncDecl

	// assigned has all that gives a value to each variable, and to each field in any struct.
	// Taking the address counts, as an assignment with no statement.
	assigned map[*types.Var][]assignment

	graphs      map[ast.Node]*cfg.CFG // Filled on demand, as is plainFrames.
	plainFrames map[ast.Node]*frame
}

// An assignment gives one operand a value.
type assignment struct {
	stmt ast.Node
	lhs  ast.Expr
	rhs  ast.Expr // It is nil for ++, for -- and for a declaration of a zero value.
	nth  int      // Which of the values of rhs. In a range, 0 is the key and 1 the element.
}

// updates reports whether the operator uses the old value, as += does.
func (a assignment) updates() bool {
	if s, ok := a.stmt.(*ast.AssignStmt); ok {
		return s.Tok != token.ASSIGN && s.Tok != token.DEFINE
	}
	_, ok := a.stmt.(*ast.IncDecStmt)
	return ok
}

func (a assignment) ranges() bool {
	_, ok := a.stmt.(*ast.RangeStmt)
	return ok
}

func (a assignment) declaresZero() bool {
	_, ok := a.stmt.(*ast.ValueSpec)
	return ok && a.rhs == nil
}

// assignments returns those that n itself makes.
func assignments(n ast.Node) (all []assignment) {
	var lhs, rhs []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		lhs, rhs = n.Lhs, n.Rhs
	case *ast.IncDecStmt:
		lhs = []ast.Expr{n.X}
	case *ast.RangeStmt:
		lhs, rhs = []ast.Expr{n.Key, n.Value}, []ast.Expr{n.X}
	case *ast.ValueSpec:
		for _, name := range n.Names {
			lhs = append(lhs, name)
		}
		rhs = n.Values
	}
	for i, e := range lhs {
		if id, ok := e.(*ast.Ident); e == nil || ok && id.Name == "_" {
			continue
		}
		a := assignment{stmt: n, lhs: e}
		if len(rhs) == len(lhs) {
			a.rhs = rhs[i]
		} else if len(rhs) > 0 {
			a.rhs, a.nth = rhs[0], i
		}
		all = append(all, a)
	}
	return all
}

func (c *checker) findKitUses() {
	c.kitUses = map[string]bool{}
	for _, obj := range c.info.Uses {
		if name := c.kitName(obj); name != "" {
			c.kitUses[name] = true
		}
	}
}

func (c *checker) buildIndex() {
	c.parents, c.decls = map[ast.Node]ast.Node{}, map[*types.Func]*ast.FuncDecl{}
	c.assigned = map[*types.Var][]assignment{}
	c.graphs, c.plainFrames = map[ast.Node]*cfg.CFG{}, map[ast.Node]*frame{}
	for _, file := range c.pass.Files {
		ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
			if len(stack) > 0 {
				c.parents[n] = stack[len(stack)-1]
			}
			c.indexNode(n)
			return true
		})
	}
}

func (c *checker) indexNode(n ast.Node) {
	if bodyOf(n) != nil {
		c.functions = append(c.functions, n)
	}
	for _, a := range assignments(n) {
		c.indexAssignment(a)
	}
	switch n := n.(type) {
	case *ast.FuncDecl:
		if fn, ok := c.info.Defs[n.Name].(*types.Func); ok && n.Body != nil {
			c.decls[fn] = n
		}
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			c.indexAssignment(assignment{lhs: n.X})
		}
	case *ast.CompositeLit:
		for field, e := range c.fieldValues(n) {
			c.assigned[field] = append(c.assigned[field], assignment{stmt: n, rhs: e})
		}
	case *ast.TypeSwitchStmt:
		for _, clause := range n.Body.List {
			if v, ok := c.info.Implicits[clause].(*types.Var); ok {
				c.assigned[v] = append(c.assigned[v], assignment{stmt: n, rhs: switchedOn(n)})
			}
		}
	}
}

func (c *checker) indexAssignment(a assignment) {
	root, steps := c.pathOf(a.lhs)
	if v := c.variable(root); v != nil && len(steps) == 0 {
		c.assigned[v] = append(c.assigned[v], a)
	} else if v != nil && !indirect(steps) { // A part of v changes, so no one expression is its value.
		c.assigned[v] = append(c.assigned[v], assignment{lhs: a.lhs})
	}
	if len(steps) > 0 && steps[len(steps)-1].kind == field {
		f := steps[len(steps)-1].field
		c.assigned[f] = append(c.assigned[f], a)
	}
}

// switchedOn returns the x of x.(type).
func switchedOn(s *ast.TypeSwitchStmt) ast.Expr {
	for assertion := range nodesOf[*ast.TypeAssertExpr](ownNodes(s.Assign)) {
		return assertion.X
	}
	return nil
}

// soleValue returns the only assignment to v, not counting a declaration without a value.
func (c *checker) soleValue(v *types.Var) (sole assignment, ok bool) {
	for _, a := range c.assigned[v] {
		if a.declaresZero() {
			continue
		}
		if ok || a.rhs == nil || a.updates() || a.ranges() {
			return sole, false
		}
		sole, ok = a, true
	}
	return sole, ok
}

// ancestors yields the nodes around n, from the nearest outward.
func (c *checker) ancestors(n ast.Node) iter.Seq[ast.Node] {
	return func(yield func(ast.Node) bool) {
		for p := c.parents[n]; p != nil && yield(p); p = c.parents[p] {
		}
	}
}

// enclosingFunc returns nil for a node outside all functions.
func (c *checker) enclosingFunc(n ast.Node) ast.Node {
	for p := range c.ancestors(n) {
		if bodyOf(p) != nil {
			return p
		}
	}
	return nil
}

// conditions returns those of the if statements and cases around n, up to but without limit.
func (c *checker) conditions(n, limit ast.Node) (all []ast.Expr) {
	for p := range c.ancestors(n) {
		if p == limit {
			break
		}
		switch p := p.(type) {
		case *ast.IfStmt:
			all = append(all, p.Cond)
		case *ast.CaseClause:
			all = append(all, p.List...)
		}
	}
	return all
}
