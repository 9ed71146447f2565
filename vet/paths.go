package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// A step leads from a value to a part of it, or to what it points to. With a pointer p and a slice
// s, p.s[i] is p and the steps deref, field s, deref, element i.
type step struct {
	kind  stepKind
	field *types.Var
	index value // That of an element, if known.
	inMap bool
}

type stepKind uint8

const (
	deref stepKind = iota
	field
	element
	spare // A slice's capacity beyond its length, where append writes.
)

var (
	toTarget   = []step{{kind: deref}}
	toElements = []step{{kind: deref}, {kind: element}}
	toSpare    = []step{{kind: deref}, {kind: spare}}
)

// sameStep takes any two elements for the same.
func sameStep(a, b step) bool { return a.kind == b.kind && a.field == b.field }

// sameIndex is sameStep for elements whose indexes are written alike.
func sameIndex(a, b step) bool {
	return sameStep(a, b) && (a.index.expr == nil || b.index.expr == nil || sameText(a.index.expr, b.index.expr))
}

func sameText(a, b ast.Expr) bool { return types.ExprString(a) == types.ExprString(b) }

func hasPrefix(steps, prefix []step, same func(a, b step) bool) bool {
	return len(prefix) <= len(steps) && slices.EqualFunc(steps[:len(prefix)], prefix, same)
}

func hasStep(steps []step, kind stepKind) bool {
	return slices.ContainsFunc(steps, func(s step) bool { return s.kind == kind })
}

// indirect reports whether steps leave the memory of the value that they start from.
func indirect(steps []step) bool { return hasStep(steps, deref) }

// pathOf splits e into the operand that it starts from, and the steps from there.
func (c *checker) pathOf(e ast.Expr) (root ast.Expr, steps []step) {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		root, steps = c.pathOf(e.X)
		return root, append(steps, toTarget...)
	case *ast.SelectorExpr:
		if s := c.info.Selections[e]; s != nil && s.Kind() == types.FieldVal {
			root, steps = c.pathOf(e.X)
			fields, _ := fieldSteps(s.Recv(), s.Index())
			return root, append(steps, fields...)
		}
	case *ast.IndexExpr:
		if t := c.info.TypeOf(e.X); t != nil && !is[*types.Signature](t) {
			if root, steps = c.pathOf(e.X); !is[*types.Array](t) {
				steps = append(steps, toTarget...)
			}
			return root, append(steps, step{kind: element, index: value{expr: e.Index}, inMap: is[*types.Map](t)})
		}
	}
	return ast.Unparen(e), nil
}

// fieldSteps follows the fields with these indexes from a t, and returns the type of the last.
func fieldSteps(t types.Type, indexes []int) (steps []step, last types.Type) {
	for _, i := range indexes {
		if pointer, ok := under(t).(*types.Pointer); ok {
			steps, t = append(steps, toTarget...), pointer.Elem()
		}
		f := under(t).(*types.Struct).Field(i)
		steps, t = append(steps, step{kind: field, field: f.Origin()}), f.Type()
	}
	return steps, t
}

// pathFrom is pathOf for v, followed by more. For a receiver it spells out what the method's
// call leaves implicit: embedded fields, and a * or an &.
func (c *checker) pathFrom(v value, more []step) (root ast.Expr, steps []step) {
	root, steps = c.pathOf(v.expr)
	for i := range steps {
		steps[i].index.in = v.in
	}
	if v.via != nil {
		embedded, t := fieldSteps(v.via.Recv(), v.via.Index()[:len(v.via.Index())-1])
		steps = append(steps, embedded...)
		switch has, wants := is[*types.Pointer](t), hasPointerReceiver(v.via); {
		case has && !wants:
			steps = append(steps, toTarget...)
		case wants && !has && len(more) > 0:
			more = more[1:]
		}
	}
	return root, append(steps, more...)
}

func hasPointerReceiver(method *types.Selection) bool {
	recv := method.Obj().(*types.Func).Origin().Signature().Recv()
	return recv != nil && is[*types.Pointer](recv.Type())
}
