package gen

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// splice returns the source of n with its children translated, and so keeps its comments and layout.
func (w *writer) splice(n ast.Node) string { return w.spliceWith(n, w.node) }

func (w *writer) spliceWith(n ast.Node, translate func(ast.Node) string) string {
	var b strings.Builder
	at := n.Pos()
	for _, child := range childrenOf(n) {
		b.WriteString(w.f.text(at, child.Pos()))
		b.WriteString(translate(child))
		at = child.End()
	}
	return b.String() + w.f.text(at, n.End())
}

func (w *writer) node(n ast.Node) string {
	switch n := n.(type) {
	case ast.Expr:
		return w.expr(n)
	case ast.Stmt:
		return w.statement(n)
	}
	return w.splice(n)
}

func (w *writer) exprs(list []ast.Expr) (texts []string) {
	for _, e := range list {
		texts = append(texts, w.expr(e))
	}
	return texts
}

func (w *writer) expr(e ast.Expr) string {
	text := w.move(e, w.evaluate(e))
	if _, many := w.f.info.TypeOf(e).(*types.Tuple); w.hoisting && e != w.top && !many && w.isOrdered(e) {
		return w.temporary("v", text)
	}
	return text
}

// move converts the value of e if it goes on in another representation.
func (w *writer) move(e ast.Expr, text string) string {
	from, to := w.f.moved[e], w.f.shapes[e]
	if from == nil {
		return text
	}
	if w.storage(from.region) != plain || is[*types.Pointer](to.typ) && w.storage(to.region) != plain {
		w.f.refuseAt(e, "a local variable is mixed with the object's memory in a way that is not supported", useReplica)
	}
	return w.fromPlain(text, to)
}

func (w *writer) evaluate(e ast.Expr) string {
	info := w.f.info
	switch tv := info.Types[e]; {
	case tv.IsType():
		return w.goType(w.f.typeOf(e))
	case tv.Value != nil && (builtinOf(info, e) == "len" || builtinOf(info, e) == "cap"):
		if w.constant { // Its operand is not evaluated, and may have another type now.
			return "int(" + tv.Value.ExactString() + ")"
		}
		return tv.Value.ExactString()
	case tv.Value != nil && builtinOf(info, e) != "" && types.Universe.Lookup(builtinOf(info, e)) == nil:
		w.f.refuseAt(e, "a use of package unsafe", useReplica)
	case tv.Value != nil && !w.constant:
		w.constant = true
		defer func() { w.constant = false }()
	case tv.Value != nil || w.f.shapes[e] == nil && !isCall(e):
	case w.isPlace(e):
		p := w.place(e)
		if _, commaOK := info.TypeOf(e).(*types.Tuple); commaOK && p.kind == inContainer {
			return p.text + ".Lookup(" + w.ctx + ", " + p.index + ")"
		}
		return w.load(p)
	default:
		if text := w.operation(e); text != "" {
			return text
		}
	}
	return w.name(e)
}

func isCall(e ast.Expr) bool {
	_, ok := e.(*ast.CallExpr)
	return ok
}

// name translates an identifier, qualified or not, and splices anything else.
func (w *writer) name(e ast.Expr) string {
	id, _ := e.(*ast.Ident)
	if sel, ok := e.(*ast.SelectorExpr); ok && w.f.info.Selections[sel] == nil {
		id = sel.Sel
	} else if ok {
		return w.expr(sel.X) + "." + sel.Sel.Name
	} else if id == nil {
		return w.splice(e)
	}
	if obj := w.f.info.Uses[id]; obj != nil && isPackageLevel(obj) && obj.Pkg() != w.pkg {
		return w.file.qualifier(obj.Pkg()) + "." + id.Name
	} else if v, ok := w.f.info.ObjectOf(id).(*types.Var); ok && !v.IsField() && !isPackageLevel(v) {
		return w.local(id.Name)
	} else if c, ok := w.f.info.ObjectOf(id).(*types.Const); ok && c.Pkg() != nil && !isPackageLevel(c) {
		return w.local(id.Name)
	}
	return id.Name
}

// operation translates e, or returns "" if splicing will do.
func (w *writer) operation(e ast.Expr) string {
	s := w.f.shapes[e]
	switch e := e.(type) {
	case *ast.CallExpr:
		return w.call(e)
	case *ast.FuncLit:
		var prologue []string
		signature := w.signature(e, w.f.info.TypeOf(e).(*types.Signature), s, "", &prologue)
		return lines(w.evaluating(false, nil, func() []string { return []string{"func" + signature + " " + withPrologue(w.splice(e.Body), prologue)} })...)
	case *ast.CompositeLit:
		if t := w.f.typeOf(e); is[*types.Pointer](t) {
			return w.allocate(e, w.composite(e, elemOf(t), s.elem()), s)
		}
		return w.composite(e, w.f.typeOf(e), s)
	case *ast.SliceExpr:
		return w.slice(e, s)
	case *ast.UnaryExpr:
		if _, literal := ast.Unparen(e.X).(*ast.CompositeLit); literal && e.Op == token.AND {
			return w.allocate(e, w.expr(e.X), s)
		} else if e.Op == token.AND {
			return w.address(e, w.place(e.X), s)
		}
	case *ast.BinaryExpr:
		return w.binary(e)
	case *ast.ParenExpr:
	default:
		if w.f.info.Types[e].IsNil() {
			return w.fromPlain("nil", s)
		} else if c := w.f.resolve(e); c != nil {
			return w.funcValue(e, c)
		}
	}
	return ""
}

// allocate returns a pointer, of shape s, to a new variable that holds a composite literal.
func (w *writer) allocate(n ast.Node, value string, s *shape) string {
	switch stored := w.storage(s.region); {
	case stored == cells && !w.back.hasForms():
		w.f.refuseAt(n, mixedPointer, useTransactional)
	case stored == cells:
		return w.newCell(value, s.elem())
	case w.storage(s.elem().region) != plain: // It is a literal no longer.
		return w.fromPlain("new("+value+")", s)
	}
	return w.fromPlain("&"+value, s)
}

func (w *writer) composite(e *ast.CompositeLit, t types.Type, s *shape) string {
	text := w.spliceWith(e, func(n ast.Node) string {
		if n == e.Type {
			return ""
		} else if pair, ok := n.(*ast.KeyValueExpr); ok && is[*types.Struct](core(t)) {
			return pair.Key.(*ast.Ident).Name + ": " + w.expr(pair.Value)
		}
		return w.node(n)
	})
	if is[*types.Struct](t) {
		return w.valueType(t, s) + text
	}
	return w.fromPlain(w.plainType(t, s)+text, s)
}

func (w *writer) binary(e *ast.BinaryExpr) string {
	if e.Op == token.LAND || e.Op == token.LOR {
		return w.spliceWith(e, func(n ast.Node) string {
			if n == e.Y {
				return w.isolated(e.Y)
			}
			return w.node(n)
		})
	}
	if name := builtinOf(w.f.info, ast.Unparen(e.X)); (e.Op == token.SHL || e.Op == token.SHR) && name != "" && w.f.info.Types[e.X].Value != nil {
		// As a bare number, the length of an array would take its type from the context of the shift.
		return w.goType(w.f.typeOf(e.X)) + "(" + w.f.info.Types[e.X].Value.ExactString() + ") " + e.Op.String() + " " + w.expr(e.Y)
	}
	operand := e.X
	if w.f.info.Types[e.X].IsNil() {
		operand = e.Y
	} else if !w.f.info.Types[e.Y].IsNil() {
		return ""
	}
	if w.storage(w.f.shapes[operand].region) != elements {
		return ""
	}
	text := primary(w.expr(operand)) + ".IsNil()"
	if e.Op == token.NEQ {
		return "!" + text
	}
	return text
}

// sliceable returns a pointer to an array as the operand of a slice expression. Go 1.26's compiler
// crashes on a slice of a generic function's result, so that passes through an ordinary function.
func (w *writer) sliceable(pointer string, s *shape) string {
	if !strings.HasSuffix(pointer, ")") {
		return pointer
	}
	return fmt.Sprintf("func(p %s) %[1]s { return p }(%s)", w.valueType(s.typ, s), pointer)
}

func (w *writer) slice(e *ast.SliceExpr, s *shape) string {
	of, stored := w.place(e.X), w.storage(s.region)
	if pointer := of.shape; is[*types.Pointer](of.typ) {
		of = w.through(of)
		of.text = w.sliceable(of.text, pointer)
	}
	text, native := of.text, stored != elements
	switch {
	case !is[*types.Array](of.typ):
		text = primary(w.loadMoved(e.X, of))
	case of.kind == inVariable:
		native = true
	case of.kind != inCells:
		w.f.refuseAt(e, "a slice of an array that lies inside an element", "copy the array to a variable first, or "+useTransactional)
	case !w.back.hasForms():
		if text += ".elements"; stored != elements {
			w.f.refuseAt(e, "a slice of an array of the object is kept in the object", "store a copy of it, or "+useTransactional)
		}
	}
	bounds := make([]string, 3)
	for i, bound := range []ast.Expr{e.Low, e.High, e.Max} {
		if bound != nil && native {
			bounds[i] = w.expr(bound)
		} else if bound != nil {
			bounds[i] = w.integer(bound)
		}
	}
	if native {
		if text += "[" + strings.TrimSuffix(strings.Join(bounds, ":"), ":") + "]"; stored == elements {
			return w.fromPlain(text, s)
		}
		return text
	}
	if bounds[0] == "" {
		bounds[0] = "0"
	}
	switch {
	case e.Max != nil:
		return text + ".Slice3(" + join(bounds...) + ")"
	case e.High != nil:
		return text + ".Slice(" + join(bounds...) + ")"
	case e.Low != nil:
		return text + ".From(" + bounds[0] + ")"
	}
	return text
}
