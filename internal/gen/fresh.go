package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A slice or map is often made, filled, and only then stored. If nothing refers to it afterwards
// but the place where it is stored, it is moved there: it is filled as plain Go, and its writes do
// not count as writes to the object. This file finds such moves from the syntax.

// isFresh reports whether e gives memory that nothing else will refer to.
func (f *frame) isFresh(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Ident:
		return f.lastUses()[e]
	case *ast.CallExpr: // Its first operand is moved already, and the rest are written to the copy.
		return builtinOf(f.info, e) == "append" && f.allocates(e) && is[*types.Slice](f.typeOf(e))
	}
	return false
}

// allocates reports whether e makes a new slice or map, or is nil.
func (s *source) allocates(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.CompositeLit:
		return true
	case *ast.UnaryExpr:
		return e.Op == token.AND && s.allocates(e.X)
	case *ast.CallExpr:
		if s.info.Types[e.Fun].IsType() {
			return isString(s.info.TypeOf(e.Args[0])) || s.allocates(e.Args[0])
		}
		if fn, ok := s.info.Uses[identOf(s.info, e.Fun)].(*types.Func); ok {
			return fn.Pkg() != nil && (fn.Pkg().Path() == "strings" || slices.Contains(allocators, fn.Name()) &&
				slices.Contains([]string{"slices", "maps", "bytes", "math/big", preludePath}, fn.Pkg().Path()))
		}
		name := builtinOf(s.info, e)
		return name == "make" || name == "new" || name == "append" && s.allocates(e.Args[0])
	}
	return s.info.Types[e].IsNil()
}

var allocators = []string{
	"Clone", "Collect", "Concat", "Repeat", "Sorted", "SortedFunc", "SortedStableFunc", "NewInt", "slicesClone", "slicesCollect",
}

// A localUse is one place where a local variable stands.
type localUse struct {
	id    *ast.Ident
	stack []ast.Node // from the function's body down to id's parent
}

// lastUses returns the identifiers at which a local slice or map is moved.
func (fn *function) lastUses() map[*ast.Ident]bool {
	if fn.moves != nil {
		return fn.moves
	}
	fn.moves = map[*ast.Ident]bool{}
	uses, jumps := map[*types.Var][]localUse{}, false
	ast.PreorderStack(fn.decl.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok {
			if v, ok := fn.info.ObjectOf(id).(*types.Var); ok && v.Kind() == types.LocalVar && fn.canMove(v.Type()) {
				uses[v] = append(uses[v], localUse{id, slices.Clone(stack)})
			}
		}
		branch, _ := n.(*ast.BranchStmt)
		jumps = jumps || branch != nil && branch.Tok == token.GOTO
		return true
	})
	for _, uses := range uses {
		moves := slices.DeleteFunc(slices.Clone(uses), fn.keepsPrivate)
		if !jumps && fn.info.Defs[uses[0].id] != nil && !slices.ContainsFunc(uses, func(u localUse) bool { return fn.isCapturedBy(u, uses[0]) }) &&
			!slices.ContainsFunc(moves, func(u localUse) bool { return !fn.isLast(u, uses) }) {
			for _, u := range moves {
				fn.moves[u.id] = true
			}
		}
	}
	return fn.moves
}

func (s *source) canMove(t types.Type) bool {
	return is[*types.Slice](t) || is[*types.Map](t) || is[*types.Pointer](t) && named(elemOf(t)) != nil && named(elemOf(t)).Obj().Pkg() != s.pkg
}

// keepsPrivate reports whether a use leaves the variable as the only way to its memory.
func (fn *function) keepsPrivate(u localUse) bool {
	var e ast.Expr = u.id
	for i := len(u.stack) - 1; ; i-- {
		switch parent := u.stack[i].(type) {
		case *ast.ParenExpr, *ast.SliceExpr:
			e = parent.(ast.Expr)
		case *ast.IndexExpr:
			return parent.X == e && !fn.isAddressed(parent, u.stack[:i])
		case *ast.SelectorExpr: // A method of another package's type, whose result is dropped or is plain data.
			call, called := u.stack[i-1].(*ast.CallExpr)
			_, dropped := u.stack[max(0, i-2)].(*ast.ExprStmt)
			return called && call.Fun == parent && fn.info.Uses[parent.Sel].Pkg() != fn.pkg && (dropped || !hasRegions(fn.info.TypeOf(call)))
		case *ast.RangeStmt:
			return parent.X == e
		case *ast.BinaryExpr:
			return true
		case *ast.ValueSpec:
			at := slices.Index(parent.Names, u.id)
			return at >= 0 && (len(parent.Values) == 0 || len(parent.Values) == len(parent.Names) && fn.allocates(parent.Values[at]))
		case *ast.AssignStmt:
			if len(parent.Lhs) != len(parent.Rhs) {
				return false
			}
			if at := slices.Index(parent.Lhs, e); at >= 0 {
				return fn.allocates(parent.Rhs[at]) || fn.derivesFrom(parent.Rhs[at], u.id)
			}
			to, ok := parent.Lhs[slices.Index(parent.Rhs, e)].(*ast.Ident)
			return ok && fn.info.ObjectOf(to) == fn.info.ObjectOf(u.id)
		case *ast.CallExpr:
			if fn.extends(parent) && parent.Args[0] == e {
				e = parent
			} else {
				return fn.onlyBorrows(parent, e, u.stack[i-1])
			}
		default:
			return false
		}
	}
}

// extends reports whether a call returns its first argument, changed: append, slices.Insert and the like.
func (fn *function) extends(call *ast.CallExpr) bool {
	callee, _ := fn.info.Uses[identOf(fn.info, call.Fun)].(*types.Func)
	return len(call.Args) > 0 && (builtinOf(fn.info, call) == "append" ||
		callee != nil && callee.Pkg() != nil && callee.Pkg().Path() == "slices" && slices.Contains(rebuilders, callee.Name()))
}

// rebuilders are the helpers of package slices that write their argument and return it, as append does.
var rebuilders = []string{"AppendSeq", "Compact", "CompactFunc", "Delete", "DeleteFunc", "Grow", "Insert", "Replace"}

func (fn *function) derivesFrom(e ast.Expr, v *ast.Ident) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return fn.info.ObjectOf(e) == fn.info.ObjectOf(v)
	case *ast.SliceExpr:
		return fn.derivesFrom(e.X, v)
	case *ast.CallExpr:
		return fn.extends(e) && fn.derivesFrom(e.Args[0], v)
	}
	return false
}

// onlyBorrows reports whether a call is done with arg when it returns, and returns now.
func (fn *function) onlyBorrows(call *ast.CallExpr, arg ast.Expr, parent ast.Node) bool {
	switch parent.(type) {
	case *ast.DeferStmt, *ast.GoStmt:
		return false
	}
	switch builtinOf(fn.info, call) {
	case "len", "cap", "copy", "clear":
		return true
	case "delete":
		return call.Args[0] == arg
	case "append":
		return call.Ellipsis.IsValid()
	}
	if fn.info.Types[call.Fun].IsType() {
		return isString(fn.info.TypeOf(call))
	}
	callee, ok := fn.info.Uses[identOf(fn.info, call.Fun)].(*types.Func)
	return ok && callee.Pkg() != fn.pkg && callee.Signature().Recv() == nil && !hasRegions(fn.info.TypeOf(call))
}

// isAddressed reports whether a pointer or a slice may be made into the element e.
func (fn *function) isAddressed(e ast.Expr, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		if refers(fn.info.TypeOf(e)) && !isUnary(parent, token.AND) && !is[*types.Slice](fn.info.TypeOf(e)) {
			return false
		}
		switch parent := parent.(type) {
		case *ast.ParenExpr:
		case *ast.IndexExpr:
			if parent.X != e || !is[*types.Array](fn.info.TypeOf(e)) {
				return false
			}
		case *ast.SelectorExpr:
			if sel := fn.info.Selections[parent]; sel == nil || sel.Kind() != types.FieldVal {
				return true
			}
		case *ast.SliceExpr:
			return parent.X == e && is[*types.Array](fn.info.TypeOf(e))
		default:
			return isUnary(parent, token.AND)
		}
		e = parent.(ast.Expr)
	}
	return false
}

func isUnary(n ast.Node, op token.Token) bool {
	unary, ok := n.(*ast.UnaryExpr)
	return ok && unary.Op == op
}

// isCapturedBy reports whether u lies in a closure that could run after a move.
func (fn *function) isCapturedBy(u, declaration localUse) bool {
	for i, n := range u.stack {
		if literal, ok := n.(*ast.FuncLit); ok && !slices.Contains(declaration.stack, n) {
			call, passed := u.stack[i-1].(*ast.CallExpr)
			if !passed || !fn.onlyBorrows(call, literal, u.stack[i-2]) || !fn.keepsPrivate(u) {
				return true
			}
		}
	}
	return false
}

// isLast reports whether u reads the variable, and none of its uses can run after it or beside it.
func (fn *function) isLast(u localUse, uses []localUse) bool {
	var statement ast.Stmt
	repeats := false
	for _, n := range u.stack {
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			repeats = repeats || !slices.Contains(uses[0].stack, n) || !inBody(uses[0].id, n)
		case *ast.DeferStmt:
			return false
		}
		if s, ok := n.(ast.Stmt); ok {
			statement = s
		}
	}
	_, returns := statement.(*ast.ReturnStmt)
	if parent := u.stack[len(u.stack)-1]; repeats && !returns || fn.info.Defs[u.id] != nil || isUnary(parent, token.AND) || !isRead(u.id, parent) {
		return false
	}
	return !slices.ContainsFunc(uses, func(other localUse) bool {
		if slices.Contains(other.stack, ast.Node(statement)) {
			return other.id != u.id
		}
		return !returns && other.id.Pos() > u.id.Pos()
	})
}

func inBody(n, loop ast.Node) bool {
	children := childrenOf(loop)
	return n.Pos() > children[len(children)-1].Pos()
}

// isRead reports whether id is an operand that is used as a whole value.
func isRead(id *ast.Ident, parent ast.Node) bool {
	switch parent := parent.(type) {
	case *ast.AssignStmt:
		return !slices.Contains(parent.Lhs, ast.Expr(id))
	case *ast.IndexExpr:
		return parent.X != id
	case *ast.SelectorExpr, *ast.RangeStmt, *ast.ParenExpr:
		return false
	}
	return true
}
