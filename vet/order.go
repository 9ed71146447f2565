package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// checkMapOrder reports where a replica's operation depends on the order of a Go map, which differs
// between the copies.
func (c *checker) checkMapOrder(r *run) {
	for f, n := range r.nodes() {
		switch n := n.(type) {
		case *ast.RangeStmt:
			if !is[*types.Map](c.info.TypeOf(n.X)) && !c.isMapIterator(f.value(n.X)) {
				continue
			}
			if why := c.newMapLoop(n, f).whyOrderMatters(); why != "" {
				c.reportf(f, n, "the order of this range over a map differs between copies, and the loop %s: range over slices.Sorted(maps.Keys(…))", why)
			}
		case *ast.CallExpr:
			if c.calls(n, f, "slices.Collect slices.AppendSeq") && c.isMapIterator(f.value(n.Args[len(n.Args)-1])) && !c.ignoresOrder(n, 0, f) {
				c.reportf(f, n, "the order of a map differs between copies: use slices.Sorted")
			}
		}
	}
}

// calls reports whether e calls a function whose qualified name fits one of the patterns.
func (c *checker) calls(e *ast.CallExpr, f *frame, patterns string) bool {
	fn := c.callOf(e, f).fn
	return fn != nil && effects.Matches(patterns, qualified(fn))
}

func (c *checker) isMapIterator(v value) bool {
	v = c.resolve(v)
	e, ok := v.expr.(*ast.CallExpr)
	return ok && c.calls(e, v.in, "maps.Keys maps.Values maps.All")
}

func (c *checker) names(n ast.Node, v *types.Var) bool {
	return c.mentions(n, func(x *types.Var) bool { return x == v })
}

// A mapLoop is a range over a map. Its order cannot matter if every round writes only to its own
// entry, or in a way that commutes, and no round sees what another has done.
type mapLoop struct {
	*checker
	stmt *ast.RangeStmt
	in   *frame
	key  *types.Var
}

func (c *checker) newMapLoop(stmt *ast.RangeStmt, f *frame) mapLoop {
	l := mapLoop{checker: c, stmt: stmt, in: f}
	if e, ok := ast.Unparen(stmt.X).(*ast.CallExpr); !ok || !c.calls(e, f, "maps.Values") {
		l.key = c.variable(stmt.Key)
	}
	return l
}

// whyOrderMatters completes "the loop …", or returns "".
func (l mapLoop) whyOrderMatters() string {
	changes := false // Whether it matters how many rounds have run.
	for n := range ownNodes(l.stmt.Body) {
		if slices.ContainsFunc(l.in.calls[n], l.appendsToState) {
			return "appends in that order"
		}
		for _, w := range l.writes(n, l.in) {
			if why := l.judge(w, n); why != "" {
				return why
			}
			changes = changes || l.outlivesRound(w) && (w.how != replaces || l.isPerRound(w.stored) || l.isPerRound(w.target.expr) || len(w.steps) > 0)
		}
		if stmt, ok := n.(*ast.ExprStmt); ok && l.isPerRound(stmt.X) && len(l.in.calls[stmt.X]) > 0 {
			changes = true
		}
	}
	for n := range ownNodes(l.stmt.Body) {
		if !l.leaves(n) || l.comparesKey(n, token.EQL) {
			continue
		}
		if changes && !l.isOnlyCounting() || l.isPerRound(n) {
			return "stops at whichever entry comes first"
		}
	}
	return ""
}

// isPerRound reports whether n names a variable of the loop.
func (l mapLoop) isPerRound(n ast.Node) bool {
	return l.mentions(n, func(v *types.Var) bool {
		return contains(l.stmt, v.Pos()) || v == l.key || v == l.variable(l.stmt.Value)
	})
}

func (l mapLoop) outlivesRound(w write) bool {
	root, steps := l.pathFrom(w.target, w.steps)
	v := l.variable(root)
	return v != nil && (!contains(l.stmt, v.Pos()) || indirect(steps) && v == l.variable(l.stmt.Value))
}

// isOnlyCounting reports whether all that the loop changes is local counters, as in "are there at least three?".
func (l mapLoop) isOnlyCounting() bool {
	for n := range ownNodes(l.stmt.Body) {
		_, counts := n.(*ast.IncDecStmt)
		for _, w := range l.writes(n, l.in) {
			if l.outlivesRound(w) && (!counts || l.variable(w.target.expr) == nil) {
				return false
			}
		}
		if stmt, ok := n.(*ast.ExprStmt); ok && len(l.in.calls[stmt.X]) > 0 {
			return false
		}
	}
	return true
}

// judge returns why the order matters to write w, which n makes, or "".
func (l mapLoop) judge(w write, n ast.Node) string {
	root, steps := l.pathFrom(w.target, w.steps)
	v, target := l.variable(root), w.target.expr
	ownEntry := slices.ContainsFunc(steps, func(s step) bool { return s.inMap && l.namesKey(s.index.expr) })
	_, isCall := n.(*ast.CallExpr)
	switch {
	case v == nil || contains(l.stmt, v.Pos()) || l.isSortedAfter(target, l.stmt, l.in) || l.isScratch(v):
	case ownEntry:
		if isCall && l.testsLength(n, target) {
			return "stops at whichever entry comes first"
		}
	case isCall:
		e := n.(*ast.CallExpr)
		if l.builtin(e) == "append" && l.isUsedAsSet(target, l.stmt, l.in) {
			break
		}
		if !l.calls(e, l.in, "maps.* big.* list.List.Remove") && l.builtin(e) != "delete" && l.builtin(e) != "clear" && l.isPerRound(e) {
			return "appends in that order"
		}
	case w.how == builds:
		if basic, ok := under(l.info.TypeOf(target)).(*types.Basic); ok && basic.Info()&types.IsInteger == 0 && l.isPerRound(w.stored) {
			return "adds up " + text(target) + " in that order"
		}
		if l.isReadElsewhere(target, n) {
			return "uses " + text(target) + " as far as it has got"
		}
	case l.isPerRound(w.stored) && !l.commutes(w) && !l.selects(w, n):
		return "leaves in " + text(target) + " whichever entry comes last, or first among equals"
	}
	return ""
}

// isScratch reports whether each round empties v, as it does a buffer.
func (l mapLoop) isScratch(v *types.Var) bool {
	return slices.ContainsFunc(l.stmt.Body.List, func(stmt ast.Stmt) bool {
		var n ast.Node = stmt
		if e, ok := stmt.(*ast.ExprStmt); ok {
			n = e.X
		}
		return slices.ContainsFunc(l.writes(n, l.in), func(w write) bool {
			return w.how == replaces && !hasStep(w.steps, element) && l.variable(w.target.expr) == v && !l.isPerRound(n)
		})
	})
}

// namesKey reports whether e is made from the key, itself or through a variable of the loop.
func (l mapLoop) namesKey(e ast.Expr) bool {
	return e != nil && l.key != nil && (l.names(e, l.key) || l.names(l.resolve(l.in.value(e)).expr, l.key))
}

// testsLength reports whether n is decided by the length of the map that it changes.
func (l mapLoop) testsLength(n ast.Node, m ast.Expr) bool {
	for e := range nodesOf[*ast.CallExpr](ownNodes(l.stmt.Body)) {
		if l.builtin(e) == "len" && sameText(e.Args[0], m) && e.Pos() < n.Pos() {
			return true
		}
	}
	return false
}

// isReadElsewhere reports whether a round uses a running total for more than to stop or to fill a
// list that is then sorted.
func (l mapLoop) isReadElsewhere(total ast.Expr, update ast.Node) bool {
	if l.isOnlyCounting() {
		return false
	}
	for e := range nodesOf[ast.Expr](ownNodes(l.stmt.Body)) {
		if contains(update, e.Pos()) || !l.isRead(e) || !sameText(e, total) {
			continue
		}
		if list, ok := l.parents[e].(*ast.IndexExpr); !ok || !l.isSortedAfter(list.X, l.stmt, l.in) {
			return true
		}
	}
	return false
}

// commutes reports whether w is x = x op y for an op such as max, integer +, or ||. An append is
// judged as a call.
func (l mapLoop) commutes(w write) bool {
	isTarget := func(e ast.Expr) bool { return sameText(e, w.target.expr) }
	switch e := ast.Unparen(w.stored).(type) {
	case *ast.CallExpr:
		if sel, ok := e.Fun.(*ast.SelectorExpr); ok && sel.Sel.Name == "Add" && isTarget(sel.X) {
			return true
		}
		return (slices.Contains([]string{"min", "max", "append"}, l.builtin(e)) || l.calls(e, l.in, "math.Min math.Max")) &&
			slices.ContainsFunc(e.Args, isTarget)
	case *ast.BinaryExpr:
		basic, ok := under(l.info.TypeOf(e)).(*types.Basic)
		return ok && basic.Info()&(types.IsInteger|types.IsBoolean) != 0 && (isTarget(e.X) || isTarget(e.Y))
	}
	return false
}

// selects reports whether the conditions around n leave no ties: they compare the key, or else the
// very value that w stores with the one that it replaces.
func (l mapLoop) selects(w write, n ast.Node) bool {
	if l.comparesKey(n, token.EQL, token.LSS, token.GTR, token.LEQ, token.GEQ) {
		return true
	}
	return l.compares(n, func(x, y ast.Expr, _ token.Token) bool { return sameText(x, w.stored) && sameText(y, w.target.expr) })
}

// comparesKey reports whether n stands under a test that picks one key: equality, or an order
// against a variable that the loop assigns.
func (l mapLoop) comparesKey(n ast.Node, ops ...token.Token) bool {
	return l.compares(n, func(x, y ast.Expr, op token.Token) bool {
		return l.key != nil && l.variable(x) == l.key && slices.Contains(ops, op) && (op == token.EQL || l.isAssigned(y))
	})
}

func (l mapLoop) isAssigned(e ast.Expr) bool {
	return l.mentions(e, func(v *types.Var) bool {
		return slices.ContainsFunc(l.assigned[v], func(a assignment) bool { return a.lhs != nil && contains(l.stmt.Body, a.lhs.Pos()) })
	})
}

// compares tries match on both orders of the operands of each comparison in the conditions around
// n. A call such as cmp.Less(x, y) or x.Before(y) counts as <.
func (l mapLoop) compares(n ast.Node, match func(x, y ast.Expr, op token.Token) bool) bool {
	for _, cond := range l.conditions(n, l.stmt) {
		for part := range ownNodes(cond) {
			var operands []ast.Expr
			op := token.LSS
			switch e := part.(type) {
			case *ast.BinaryExpr:
				operands, op = []ast.Expr{e.X, e.Y}, e.Op
			case *ast.CallExpr:
				for _, arg := range l.callOf(e, l.in).args {
					operands = append(operands, arg.expr)
				}
			}
			for i, x := range operands {
				for j, y := range operands {
					if i != j && match(x, y, op) {
						return true
					}
				}
			}
		}
	}
	return false
}

// leaves reports whether n ends the loop early.
func (l mapLoop) leaves(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		if n.Label != nil {
			label, labelled := l.parents[l.stmt].(*ast.LabeledStmt)
			continuesIt := labelled && n.Tok == token.CONTINUE && label.Label.Name == n.Label.Name
			return !continuesIt && !contains(l.stmt.Body, l.info.Uses[n.Label].Pos())
		}
		for p := range l.ancestors(n) {
			switch p.(type) {
			case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
				return n.Tok == token.BREAK && p == ast.Node(l.stmt)
			}
		}
	}
	return false
}

// appendsToState reports whether f, which a round calls, adds to the end of a list that the round
// did not make.
func (l mapLoop) appendsToState(f *frame) bool {
	for n := range ownNodes(bodyOf(f.fn)) {
		for _, w := range l.writes(n, f) {
			e, ok := w.stored.(*ast.CallExpr)
			root, steps := l.pathOf(w.target.expr)
			if v := l.variable(root); ok && l.builtin(e) == "append" && sameText(e.Args[0], w.target.expr) &&
				v != nil && isParameter(v) && indirect(steps) && !hasStep(steps, element) && f.args[v].expr != nil && !l.isPerRound(f.args[v].expr) {
				return !l.isSortedAfter(f.args[v].expr, l.stmt, l.in)
			}
		}
	}
	return false
}
