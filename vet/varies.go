package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/cfg"

	"github.com/atomkit/atomkit/internal/effects"
)

// branchVaries reports whether two attempts may leave block b by different ways.
func (c *checker) branchVaries(f *frame, b *cfg.Block) bool {
	var deciding []ast.Expr
	switch s := b.Succs[0].Stmt.(type) {
	case *ast.IfStmt:
		if c.isRequiredLater(f, s) {
			return false
		}
		deciding = []ast.Expr{s.Cond}
	case *ast.ForStmt:
		deciding = []ast.Expr{s.Cond}
	case *ast.RangeStmt:
		deciding = []ast.Expr{s.X}
	case *ast.CaseClause:
		switch whole := c.parents[c.parents[s]].(type) {
		case *ast.SwitchStmt:
			deciding = append([]ast.Expr{whole.Tag}, s.List...)
		case *ast.TypeSwitchStmt:
			deciding = []ast.Expr{switchedOn(whole)}
		}
	default:
		return true
	}
	return slices.ContainsFunc(deciding, func(e ast.Expr) bool { return c.varies(f.value(e)) })
}

// isRequiredLater reports whether the statement after s lets an attempt go on only if the condition
// of s held, as tx.Await(ok) does after "if ok", and "return err" after "if err == nil". All attempts
// that succeed then went the same way.
func (c *checker) isRequiredLater(f *frame, s *ast.IfStmt) bool {
	block, ok := c.parents[s].(*ast.BlockStmt)
	if !ok || s == block.List[len(block.List)-1] {
		return false
	}
	next := block.List[slices.Index(block.List, ast.Stmt(s))+1]
	if ret, ok := next.(*ast.ReturnStmt); ok && len(ret.Results) > 0 && s.Else == nil {
		err := c.variable(ret.Results[len(ret.Results)-1])
		test, ok := s.Cond.(*ast.BinaryExpr)
		return ok && err != nil && isError(err.Type()) && c.variable(test.X) == err && test.Op == token.EQL && c.info.Types[test.Y].IsNil()
	}
	if s.Init != nil || c.variable(s.Cond) == nil {
		return false
	}
	switch next := next.(type) {
	case *ast.ExprStmt:
		e, ok := next.X.(*ast.CallExpr)
		return ok && c.isAwait(e) && sameText(e.Args[len(e.Args)-1], s.Cond)
	case *ast.IfStmt:
		if next.Init != nil || types.ExprString(next.Cond) != "!"+types.ExprString(s.Cond) || len(next.Body.List) == 0 {
			return false
		}
		ret, returns := next.Body.List[0].(*ast.ReturnStmt)
		return returns && c.fails(f, ret) || c.isRetryStmt(next.Body.List[0])
	}
	return false
}

// varies reports whether v may differ between attempts: whether it depends on the shared state, a
// clock or chance. What a body captures is taken to stay the same, unless the body writes it.
func (c *checker) varies(v value) bool { return variance{c, map[binding]bool{}}.of(v) }

type variance struct {
	*checker
	seen map[binding]bool
}

type binding struct {
	variable *types.Var
	in       *frame
}

func (s variance) of(v value) bool {
	if v.expr == nil {
		return false
	}
	for e := range nodesOf[*ast.CallExpr](ast.Preorder(v.expr)) {
		if acts, _ := objectCall(s.callOf(e, v.in).name); acts || effects.OfNode(s.info, e) != effects.None {
			return true
		}
	}
	return s.readsWritten(v) || s.mentions(v.expr, func(x *types.Var) bool {
		return s.isHandle(x.Type()) || !contains(v.expr, x.Pos()) && s.ofVariable(x, v.in.owner(x))
	})
}

// readsWritten reports whether v uses a captured place that its run writes.
func (c *checker) readsWritten(v value) bool {
	if !v.in.inRun() {
		return false
	}
	for e := range nodesOf[ast.Expr](ownNodes(v.expr)) {
		if !c.isRead(e) {
			continue
		}
		for _, o := range c.origins(v.in.value(e), nil) {
			if slices.ContainsFunc(v.in.run.written, o.holds) {
				return true
			}
		}
	}
	return false
}

func (s variance) ofVariable(v *types.Var, home *frame) bool {
	if !home.inRun() || s.seen[binding{v, home}] {
		return false
	}
	s.seen[binding{v, home}] = true
	all := s.assigned[v]
	if isParameter(v) {
		arg, bound := home.args[v]
		// With no caller in sight, only the Tx is known to bring the shared state in.
		unseen := home == home.run.root && home.run.start.fn == nil
		return len(all) > 0 || bound && s.of(arg) || !bound && !unseen
	}
	if len(all) == 0 {
		return true
	}
	// A variable with several assignments may vary by which of them ran, unless it counts a loop.
	if loop, ok := s.parents[all[0].stmt].(*ast.ForStmt); ok && len(all) == 2 && all[1].stmt == ast.Node(loop.Post) {
		return s.of(home.value(all[0].rhs)) || s.of(home.value(all[1].rhs)) || s.of(home.value(loop.Cond))
	}
	return len(all) > 1 || s.of(home.value(all[0].rhs)) || s.isFilled(v, home)
}

// isFilled reports whether v's function writes through it, so that its first value is not all of it.
func (c *checker) isFilled(v *types.Var, home *frame) bool {
	for n := range ast.Preorder(bodyOf(home.fn)) {
		for _, a := range assignments(n) {
			if root, steps := c.pathOf(a.lhs); len(steps) > 0 && c.variable(root) == v {
				return true
			}
		}
	}
	return false
}
