package gen

import (
	"go/ast"
	"go/token"
)

// statement translates n where it stands in a list.
func (w *writer) statement(n ast.Stmt) string {
	label := w.label
	w.label = ""
	switch n := n.(type) {
	case *ast.LabeledStmt:
		w.label = n.Label.Name + ":\n"
		text := w.statement(n.Stmt)
		return label + text
	case *ast.IfStmt:
		return w.compound(n, n.Init, label)
	case *ast.ForStmt:
		w.refuseCellVariables(n.Init)
		return w.compound(n, n.Init, label)
	case *ast.SwitchStmt:
		return w.compound(n, n.Init, label)
	case *ast.TypeSwitchStmt:
		return w.compound(n, n.Init, label)
	case *ast.RangeStmt:
		return label + w.rangeLoop(n)
	case *ast.CaseClause:
		return w.compound(n, nil, "")
	case *ast.BlockStmt, *ast.BranchStmt, *ast.EmptyStmt, *ast.SelectStmt, *ast.CommClause:
		return label + w.splice(n)
	}
	all := w.simple(n)
	if w.jumps && len(all) > 1 && !declares(n) { // A goto may not jump over the declaration of a temporary.
		return label + "{\n" + lines(all...) + "\n}"
	}
	return label + lines(all...)
}

func declares(n ast.Stmt) bool {
	assign, _ := n.(*ast.AssignStmt)
	_, declaration := n.(*ast.DeclStmt)
	return declaration || assign != nil && assign.Tok == token.DEFINE
}

// compound translates a statement with a header. What its init statement needs before it goes in a block around it.
func (w *writer) compound(n ast.Stmt, init ast.Stmt, label string) string {
	var before []string
	text := label + w.spliceWith(n, func(child ast.Node) string {
		loop, _ := n.(*ast.ForStmt)
		typeSwitch, _ := n.(*ast.TypeSwitchStmt)
		switch e, isExpr := child.(ast.Expr); {
		case isExpr:
			return w.isolated(e)
		case child == init:
			all := w.simple(init)
			before = all[:len(all)-1]
			return all[len(all)-1]
		case loop != nil && child == loop.Post:
			if all := w.simple(loop.Post); len(all) > 1 {
				w.refuseRecover(loop.Post)
				return "func() {\n" + lines(all...) + "\n}()"
			} else {
				return all[0]
			}
		case typeSwitch != nil && child == typeSwitch.Assign:
			return w.typeSwitchGuard(typeSwitch.Assign)
		}
		return w.node(child)
	})
	if len(before) == 0 {
		return text
	}
	return "{\n" + lines(before...) + "\n" + text + "\n}"
}

func (w *writer) typeSwitchGuard(n ast.Stmt) string {
	exprs := exprsOf(n)
	text := w.isolated(ast.Unparen(exprs[len(exprs)-1]).(*ast.TypeAssertExpr).X) + ".(type)"
	if len(exprs) > 1 {
		return w.local(exprs[0].(*ast.Ident).Name) + " := " + text
	}
	return text
}

// refuseCellVariables refuses a loop's variables that are cells, which would not be new in each iteration.
func (w *writer) refuseCellVariables(init ast.Stmt) {
	if assign, ok := init.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
		for _, e := range assign.Lhs {
			if w.isCell(w.f.places[e]) {
				w.f.refuseAt(e, "the object may keep the address of a loop variable", "copy it to a new variable first")
			}
		}
	}
}

// simple translates a statement that holds no others, to one or more.
func (w *writer) simple(n ast.Stmt) []string {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return w.assignment(n.Lhs, n.Tok, n.Rhs)
	case *ast.IncDecStmt:
		return w.assignment([]ast.Expr{n.X}, n.Tok, nil)
	case *ast.DeclStmt:
		if decl := n.Decl.(*ast.GenDecl); decl.Tok == token.VAR {
			var all []string
			for _, spec := range decl.Specs {
				all = append(all, w.variables(spec.(*ast.ValueSpec))...)
			}
			return all
		}
		w.constant = true
		defer func() { w.constant = false }()
		return []string{w.splice(n.Decl)}
	}
	operands := exprsOf(n)
	return w.evaluating(w.misordered(operands, false), only(operands), func() []string { return []string{w.splice(n)} })
}

func only(list []ast.Expr) ast.Expr {
	if len(list) == 1 {
		return list[0]
	}
	return nil
}
