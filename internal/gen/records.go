package gen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A transactional twin gives each field of a struct a Var. But a small record in a slice, such as a
// heap's entry, is mostly moved as a whole. It gets one Var, as a person would give it.

const mostRecordFields = 4

// isOurs is false for a record, which the translation does not take apart.
func (a *analysis) isOurs(t types.Type) bool {
	return a.unit.isOurs(t) && !slices.ContainsFunc(a.records, func(r types.Type) bool { return types.Identical(r, t) })
}

// findRecords returns the element types, of the slices in an object of type t, that are records.
func (u *unit) findRecords(t types.Type) (records []types.Type) {
	var nodes []types.Type // A struct that pointers lead to has an identity, and stays where it is.
	anyPart(t, func(t types.Type) bool {
		if is[*types.Slice](t) && u.isRecord(elemOf(t)) {
			records = append(records, elemOf(t))
		} else if is[*types.Pointer](t) {
			nodes = append(nodes, elemOf(t))
		}
		return false
	}, u.isCarried)
	return slices.DeleteFunc(records, func(r types.Type) bool {
		return slices.ContainsFunc(nodes, func(n types.Type) bool { return types.Identical(n, r) })
	})
}

// isRecord reports whether t is a struct of a few simple fields, to none of which the package makes a pointer.
func (u *unit) isRecord(t types.Type) bool {
	s, ok := t.Underlying().(*types.Struct)
	if !ok || !u.isOurs(t) || s.NumFields() < 2 || s.NumFields() > mostRecordFields {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(s.Fields()), func(field *types.Var) bool {
		hasPointerMethods := types.NewMethodSet(types.NewPointer(field.Type())).Len() > types.NewMethodSet(field.Type()).Len()
		return !is[*types.Basic](field.Type()) && !isTypeParam(field.Type()) || hasPointerMethods || u.takesAddressOf(field)
	})
}

func (u *unit) takesAddressOf(field *types.Var) bool {
	for _, file := range u.files {
		for n := range ast.Preorder(file) {
			if isUnary(n, token.AND) {
				if v, ok := u.info.Uses[identOf(u.info, exprsOf(n)[0])].(*types.Var); ok && v.Origin() == field.Origin() {
					return true
				}
			}
		}
	}
	return false
}
