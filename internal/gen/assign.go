package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// arePlain reports whether Go itself can assign all of the expressions.
func (w *writer) arePlain(list []ast.Expr) bool {
	return !slices.ContainsFunc(list, func(e ast.Expr) bool {
		l := w.f.places[e]
		if _, isVariable := ast.Unparen(e).(*ast.Ident); isVariable || rootOf(w.f.info, e) != nil {
			return w.isCell(l)
		}
		return w.storage(l.region) != plain
	})
}

func (w *writer) assignment(lhs []ast.Expr, tok token.Token, rhs []ast.Expr) []string {
	operands, single := slices.Concat(lhs, rhs), len(lhs) == 1
	if single && tok == token.ASSIGN && w.isDirect(lhs[0]) {
		operands = slices.Concat(exprsOf(ast.Unparen(lhs[0])), rhs)
	}
	if w.arePlain(lhs) {
		return w.evaluating(w.misordered(operands, false), w.lastStep(lhs, rhs), func() []string {
			return []string{join(w.exprs(lhs)...) + " " + tok.String() + " " + join(w.exprs(rhs)...)}
		})
	}
	if single && tok == token.ASSIGN {
		if all := w.evaluating(false, nil, func() []string { return []string{w.appendInPlace(lhs[0], rhs[0])} }); all[len(all)-1] != "" {
			return all
		}
	}
	return w.evaluating(w.misordered(operands, !single), nil, func() []string {
		places := w.targets(lhs)
		switch {
		case !single:
			return w.assignTuple(lhs, places, rhs)
		case tok == token.DEFINE:
			return w.assignEach(lhs, places, w.exprs(rhs))
		}
		return w.update(places[0], tok, join(w.exprs(rhs)...))
	})
}

// lastStep returns the right side, if nothing on the left is read.
func (w *writer) lastStep(lhs, rhs []ast.Expr) ast.Expr {
	if slices.ContainsFunc(lhs, func(e ast.Expr) bool { return len(exprsOf(e)) > 0 }) {
		return nil
	}
	return only(rhs)
}

// isDirect reports whether a store to e needs no read of it.
func (w *writer) isDirect(e ast.Expr) bool {
	l := w.f.places[e]
	if sel, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		return w.storage(l.region) == cells && l.owner != nil && fieldOf(l.owner.typ, l.field).Name() == sel.Sel.Name
	}
	index, ok := ast.Unparen(e).(*ast.IndexExpr)
	return !ok || !is[*types.Array](w.f.typeOf(index.X))
}

func (w *writer) targets(lhs []ast.Expr) []place {
	places := make([]place, len(lhs))
	for i, e := range lhs {
		if places[i].text = "_"; !isBlank(e) {
			places[i] = w.place(e)
		}
	}
	return places
}

// assignTuple evaluates the operands on the left and the values, and only then assigns, from left to right.
func (w *writer) assignTuple(lhs []ast.Expr, places []place, rhs []ast.Expr) []string {
	values, varies := w.exprs(rhs), affectedBy(places)
	w.pinAll(places)
	return w.assignEach(lhs, places, w.snapshot(rhs, values, len(lhs), varies))
}

// pinAll evaluates those operands of a tuple's places that an assignment to their left may affect.
func (w *writer) pinAll(places []place) {
	original := slices.Clone(places)
	replacesSlice := slices.ContainsFunc(places, func(p place) bool { return p.shape != nil && w.changed(p.shape) && !p.isPlain() })
	for i, p := range places {
		if p.kind == inField && replacesSlice {
			p = place{kind: inContainer, text: p.text + ".Get(" + w.ctx + ")", index: p.index, path: p.path, outer: p.outer, typ: p.typ, shape: p.shape}
		}
		places[i] = w.pin(p, affectedBy(original[:i]))
	}
}

// affectedBy returns a test for the expressions whose value may change when the places are assigned.
func affectedBy(places []place) func(string) bool {
	var names []string
	for _, p := range places {
		if p.isPlain() && !p.isName() {
			return func(text string) bool { return text != "" && !isNumber.MatchString(text) }
		} else if p.isPlain() || p.pointer && token.IsIdentifier(p.text) {
			names = append(names, p.text)
		}
	}
	return func(text string) bool {
		return strings.Contains(text, "*") || slices.ContainsFunc(words.FindAllString(text, -1), func(word string) bool { return slices.Contains(names, word) })
	}
}

var isNumber, words = regexp.MustCompile(`^[0-9]+$`), regexp.MustCompile(`[\pL\pN_]+`)

// snapshot evaluates n values into variables, but for those that cannot change.
func (w *writer) snapshot(rhs []ast.Expr, values []string, n int, varies func(string) bool) []string {
	if len(rhs) != n {
		names := make([]string, n)
		for i := range names {
			names[i] = w.locals.fresh("v")
		}
		w.before = append(w.before, join(names...)+" := "+values[0])
		return names
	}
	var names, saved []string
	for i, e := range rhs {
		tv := w.f.info.Types[e]
		if tv.Value != nil || tv.IsNil() || token.IsIdentifier(values[i]) && !varies(values[i]) {
			continue
		}
		if t := w.f.typeOf(e); w.isUntyped(e) && !types.Identical(types.Default(t), types.Typ[types.Bool]) {
			values[i] = w.goType(t) + "(" + values[i] + ")"
		}
		saved, values[i] = append(saved, values[i]), w.locals.fresh("v")
		names = append(names, values[i])
	}
	if len(names) > 0 {
		w.before = append(w.before, join(names...)+" := "+join(saved...))
	}
	return values
}

// isUntyped reports whether e takes its type from its context, as 1<<n and a < b do.
func (w *writer) isUntyped(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return e.Op != token.AND && e.Op != token.ARROW && w.isUntyped(e.X)
	case *ast.BinaryExpr:
		if e.Op == token.SHL || e.Op == token.SHR {
			return w.isUntyped(e.X)
		}
		return e.Op.Precedence() == token.EQL.Precedence() || w.isUntyped(e.X) && w.isUntyped(e.Y)
	}
	return w.f.info.Types[e].Value != nil
}

// assignEach assigns values that are evaluated already, and declares the variables that are new.
func (w *writer) assignEach(lhs []ast.Expr, places []place, values []string) (all []string) {
	for i, p := range places {
		id, _ := lhs[i].(*ast.Ident)
		switch {
		case isBlank(lhs[i]) && (values[i] == "_" || values[i] == "nil"):
		case isBlank(lhs[i]) || id == nil || w.f.info.Defs[id] == nil:
			all = append(all, w.update(p, token.ASSIGN, values[i])...)
		case p.isPlain():
			all = append(all, p.text+" := "+values[i])
		default:
			all = append(all, p.text+" := "+w.newCell(values[i], p.shape))
		}
	}
	return all
}

// variables translates one line of a var declaration.
func (w *writer) variables(spec *ast.ValueSpec) []string {
	lhs := identsAsExprs(spec.Names)
	return w.evaluating(w.misordered(spec.Values, false), only(spec.Values), func() (all []string) {
		places, values := w.targets(lhs), w.exprs(spec.Values)
		names, typeNames := make([]string, len(lhs)), make([]string, len(lhs))
		for i, p := range places {
			if names[i] = p.text; spec.Type != nil && p.shape != nil {
				typeNames[i] = w.valueType(p.typ, p.shape)
			} else if spec.Type != nil && len(values) == 0 {
				typeNames[i] = w.goType(w.f.typeOf(spec.Type))
			}
		}
		declare := func(names, typ, values string) string {
			return strings.TrimSuffix("var "+names+" "+typ+" = "+values, " = ")
		}
		if w.arePlain(lhs) && len(slices.Compact(slices.Clone(typeNames))) == 1 {
			return []string{declare(join(names...), typeNames[0], join(values...))}
		}
		if len(values) > 0 && len(lhs) > 1 {
			values = w.snapshot(spec.Values, values, len(lhs), func(string) bool { return true })
		}
		values = append(values, make([]string, len(lhs)-len(values))...)
		for i, p := range places {
			switch {
			case p.isPlain():
				all = append(all, declare(names[i], typeNames[i], values[i]))
			case values[i] == "":
				all = append(all, names[i]+" := new("+w.cellType(p.shape)+")")
			default:
				all = append(all, names[i]+" := "+w.newCell(values[i], p.shape))
			}
		}
		return all
	})
}
