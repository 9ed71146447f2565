package gen

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/atomkit/atomkit/internal/effects"
)

// statement walks n, and unifies the shapes of what it assigns.
func (f *frame) statement(n ast.Node) {
	if kind := effects.OfNode(f.info, n); kind != effects.None {
		f.effect(n, kind.String())
	}
	switch n := n.(type) {
	case *ast.AssignStmt:
		f.assignment(n.Lhs, n.Rhs)
	case *ast.IncDecStmt:
		f.write(n.X, f.place(n.X))
	case *ast.ValueSpec:
		f.assignment(identsAsExprs(n.Names), n.Values)
	case *ast.ReturnStmt:
		f.flowAll(n.Results, f.returns)
	case *ast.RangeStmt:
		f.rangeLoop(n)
	case *ast.SwitchStmt:
		f.valueSwitch(n)
	case *ast.TypeSwitchStmt:
		f.typeSwitch(n)
	case *ast.SendStmt:
		f.value(n.Chan)
		f.handOver(n.Value, f.value(n.Value), "a channel")
	case *ast.GoStmt:
		f.goroutine(n)
	case *ast.LabeledStmt:
		f.statement(n.Stmt)
	case *ast.BranchStmt, *ast.TypeSpec:
	case ast.Expr:
		f.values(n)
	default:
		if decl, ok := n.(*ast.GenDecl); ok && decl.Tok != token.VAR {
			return
		}
		for _, child := range childrenOf(n) {
			if e, ok := child.(ast.Expr); ok {
				f.values(e)
			} else {
				f.statement(child)
			}
		}
	}
}

func identsAsExprs(names []*ast.Ident) (exprs []ast.Expr) {
	for _, name := range names {
		exprs = append(exprs, name)
	}
	return exprs
}

func (f *frame) assignment(lhs, rhs []ast.Expr) {
	to := make([]*shape, len(lhs))
	for i, e := range lhs {
		var from ast.Expr
		if len(rhs) == len(lhs) {
			from = rhs[i]
		}
		to[i] = f.assignTo(e, from)
	}
	f.flowAll(rhs, to)
}

// assignTo returns the shape of the left side of an assignment, or nil for the blank.
func (f *frame) assignTo(e, from ast.Expr) *shape {
	if isBlank(e) {
		return nil
	}
	l := f.place(e)
	if id, ok := e.(*ast.Ident); !ok || f.info.Defs[id] == nil {
		f.write(e, l)
		f.back.checkAssignment(f, e, from, l)
	}
	return l.shape
}

// write records a store to l, which n makes.
func (f *frame) write(n ast.Expr, l location) {
	root := rootOf(f.info, n)
	if root == nil || f.isCaptured(root) {
		f.mutates = true
	}
	if l.region.add(written); root != nil && !isPackageLevel(root) {
		f.refuseIf(func() bool { return l.region.has(frozen) }, n, "a variable is written while the object refers to it", "store a copy of it")
	} else {
		f.checks = append(f.checks, func() { f.checkWrite(n, l.region) })
	}
	f.recordWrite(n, l)
}

func (f *frame) recordWrite(n ast.Node, l location) {
	f.stores = append(f.stores, l)
	f.marks = append(f.marks, func() {
		if f.storage(l.region) == cells {
			f.markWritten(l)
		}
	})
	f.checks = append(f.checks, func() {
		if f.storage(l.region) != plain {
			f.entry.writes = append(f.entry.writes, l)
			if f.back.hasForms() && f.entry.form == snapshot {
				f.refuseAt(n, "a write, in a method whose form is snapshot", "remove //atomkit:form snapshot")
			}
		}
	})
}

func (f *frame) checkWrite(n ast.Node, r *region) {
	switch {
	case f.storage(r) != plain || f.rebuilds && f.isImmutable(r):
	case r.has(frozen):
		f.refuseAt(n, "a write to a slice or map that lies inside an element, and so is a value",
			"change a copy and store that, or use //atomkit:transactional")
	case r.has(outside):
		f.effect(n, "a write to memory that is not the object's")
	}
}

func (f *frame) isCaptured(v *types.Var) bool {
	return f.literal != nil && (v.Pos() < f.literal.Pos() || v.Pos() >= f.literal.End())
}

// rootOf returns the variable that e is a part of, or nil if a reference lies between them.
func rootOf(info *types.Info, e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v, _ := info.ObjectOf(e).(*types.Var)
		return v
	case *ast.SelectorExpr:
		if sel := info.Selections[e]; sel == nil {
			return rootOf(info, e.Sel)
		} else if !sel.Indirect() {
			return rootOf(info, e.X)
		}
	case *ast.IndexExpr:
		if t := info.TypeOf(e.X); t != nil && is[*types.Array](t) {
			return rootOf(info, e.X)
		}
	}
	return nil
}

func (f *frame) rangeLoop(n *ast.RangeStmt) {
	over, yields := f.operand(n.X), make([]*shape, 2)
	switch t := over.typ.Underlying().(type) {
	case *types.Slice:
		yields[1] = over.elem()
		f.entry.held = append(f.entry.held, over)
	case *types.Array:
		yields[1] = over.elem()
	case *types.Pointer:
		yields[1] = over.elem().elem()
	case *types.Map:
		yields[0], yields[1] = over.part(0), over.elem()
	case *types.Chan:
		yields[0] = f.unknown(t.Elem(), n, "a value from a channel")
	case *types.Signature:
		yield := over.part(0)
		for i := range len(yield.parts()) - 1 {
			yields[i] = yield.part(i)
		}
		f.callValue(n.X, over)
	}
	for i, e := range []ast.Expr{n.Key, n.Value} {
		if to := f.assignTo(e, nil); to != nil && yields[i] != nil {
			f.pass(e, yields[i], to)
		}
	}
	f.statement(n.Body)
}

func (f *frame) valueSwitch(n *ast.SwitchStmt) {
	if n.Init != nil {
		f.statement(n.Init)
	}
	var tag *shape
	if n.Tag != nil {
		tag = f.value(n.Tag)
	}
	for _, clause := range n.Body.List {
		clause := clause.(*ast.CaseClause)
		for _, e := range clause.List {
			if s := f.value(e); tag != nil {
				f.compare(n.Tag, tag, e, s)
			}
		}
		f.statement(&ast.BlockStmt{List: clause.Body})
	}
}

func (f *frame) typeSwitch(n *ast.TypeSwitchStmt) {
	if n.Init != nil {
		f.statement(n.Init)
	}
	exprs := exprsOf(n.Assign)
	of := f.value(ast.Unparen(exprs[len(exprs)-1]).(*ast.TypeAssertExpr).X)
	for _, clause := range n.Body.List {
		clause := clause.(*ast.CaseClause)
		if v, ok := f.info.Implicits[clause].(*types.Var); ok {
			l := f.variable(v)
			l.shape.unify(f.asserted(l.shape.typ, of, clause))
			f.refuseIf(func() bool { return f.storage(l.region) == cells }, clause, "the object keeps the address of "+v.Name(), "copy it to a new variable first")
		}
		f.statement(&ast.BlockStmt{List: clause.Body})
	}
}

// goroutine checks a go statement, which only an irrevocable method gets this far with.
func (f *frame) goroutine(n *ast.GoStmt) {
	f.values(n.Call)
	f.refuseIf(func() (touches bool) {
		ast.Inspect(n.Call, func(n ast.Node) bool {
			if e, ok := n.(ast.Expr); ok && f.shapes[e] != nil && (f.changed(f.shapes[e]) || f.shapes[e].reachesTrait(inObject)) {
				touches = true
			}
			return true
		})
		return touches && f.irrevocable
	}, n, "a new goroutine gets the object's memory", "copy what it needs to variables first")
}
