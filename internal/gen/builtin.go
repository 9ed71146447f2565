package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// builtin translates a call of one, or returns "" if splicing will do.
func (w *writer) builtin(name string, e *ast.CallExpr) string {
	if len(e.Args) == 0 || w.f.countArgs(e) != len(e.Args) {
		return ""
	}
	switch name {
	case "make":
		return w.make(e)
	case "new":
		return w.new(e)
	case "append":
		return w.append(e)
	case "copy":
		return w.copy(e)
	case "panic", "print", "println":
		args := w.exprs(e.Args)
		for i, arg := range e.Args {
			args[i] = w.copyOut(args[i], w.f.typeOf(arg), w.f.shapes[arg])
		}
		return name + "(" + join(args...) + ")"
	}
	s := w.f.shapes[e.Args[0]]
	switch stored, t := w.storage(s.region), s.typ; {
	case stored == plain:
	case name == "delete" || name == "clear" || is[*types.Map](t):
		args := w.exprs(e.Args)
		return w.container(upper(name), args[0], s, args[1:]...)
	case is[*types.Pointer](t):
		return name + "(" + w.load(w.through(w.place(e.Args[0]))) + ")"
	case stored == elements:
		return primary(w.expr(e.Args[0])) + "." + upper(name) + "()"
	}
	return ""
}

func (w *writer) make(e *ast.CallExpr) string {
	t, s, sizes := w.f.typeOf(e), w.f.shapes[e], join(w.exprs(e.Args[1:])...)
	if w.storage(s.region) == cells && is[*types.Slice](t) { // A zero cell holds the zero value.
		return "make(" + join(w.valueType(t, s), sizes) + ")"
	}
	return w.fromPlain("make("+join(w.plainType(t, s), sizes)+")", s)
}

func (w *writer) new(e *ast.CallExpr) string {
	s, arg := w.f.shapes[e], e.Args[0]
	zero := w.f.info.Types[arg].IsType()
	switch inCell := w.storage(s.region) == cells; {
	case inCell && !w.back.hasForms():
		w.f.refuseAt(e, mixedPointer, useTransactional)
	case inCell && zero:
		return "new(" + w.cellType(s.elem()) + ")"
	case inCell:
		return w.newCell(w.expr(arg), s.elem())
	case zero:
		return w.fromPlain("new("+w.valueType(w.f.typeOf(arg), s.elem())+")", s)
	}
	return w.fromPlain("new("+w.expr(arg)+")", s)
}

func (w *writer) append(e *ast.CallExpr) string {
	s, first := w.f.shapes[e.Args[0]], w.expr(e.Args[0])
	if e.Ellipsis.IsValid() && w.storage(s.region) != plain && w.storage(w.f.shapes[e.Args[1]].region) != plain {
		return w.container("AppendSlice", first, s, w.expr(e.Args[1]))
	} else if w.storage(s.region) != plain {
		return w.container("Append", first, s, w.appendedValues(e)...)
	}
	if isTypeParam(s.typ) || w.f.mustCopy(s) {
		first = w.use("slices") + ".Clip(" + first + ")"
	}
	return "append(" + join(first, join(w.appendedValues(e)...)) + ")"
}

// appendedValues translates the arguments of append after the first, as plain values.
func (w *writer) appendedValues(e *ast.CallExpr) []string {
	if !e.Ellipsis.IsValid() {
		return w.exprs(e.Args[1:])
	}
	return []string{w.plainSlice(e.Args[1], w.f.shapes[e.Args[0]]) + "..."}
}

// plainSlice translates the source of an append or a copy to dst, as a plain slice.
func (w *writer) plainSlice(e ast.Expr, dst *shape) string {
	switch s := w.f.shapes[e]; {
	case w.storage(s.region) != plain:
		return w.container("Values", w.expr(e), s)
	case isString(s.typ) && w.storage(dst.region) != plain:
		return "[]byte(" + w.expr(e) + ")"
	}
	return w.expr(e)
}

func (w *writer) copy(e *ast.CallExpr) string {
	dst, src := w.f.shapes[e.Args[0]], w.f.shapes[e.Args[1]]
	toPlain, fromPlain := w.storage(dst.region) == plain, w.storage(src.region) == plain
	if toPlain && fromPlain {
		return ""
	}
	switch to := w.expr(e.Args[0]); {
	case toPlain:
		return w.container("CopyTo", w.expr(e.Args[1]), src, to)
	case fromPlain:
		return w.container("CopyFrom", to, dst, w.plainSlice(e.Args[1], dst))
	default:
		return w.container("CopyCells", to, dst, w.expr(e.Args[1]))
	}
}

// appendInPlace translates `field = append(field, values...)` so that the field grows with no copy,
// if no method that runs it could tell. It returns "" otherwise.
func (w *writer) appendInPlace(to, from ast.Expr) string {
	call, _ := ast.Unparen(from).(*ast.CallExpr)
	if builtinOf(w.f.info, ast.Unparen(from)) != "append" || types.ExprString(call.Args[0]) != types.ExprString(to) || w.mayWrite(to) {
		return ""
	}
	l, isPlace := w.f.places[to]
	if !isPlace || w.storage(l.region) != cells || w.storage(l.shape.region) != elements || slices.ContainsFunc(call.Args[1:], w.mayWrite) ||
		call.Ellipsis.IsValid() && w.storage(w.f.shapes[call.Args[1]].region) != plain ||
		slices.ContainsFunc(w.frames, func(f *frame) bool { return f.function == w.f.function && f.entry.holds(f.places[to].shape.region) }) {
		return ""
	}
	return w.place(to).text + ".Append(" + join(w.ctx, join(w.appendedValues(call)...)) + ")"
}
