package gen

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// valueType returns the twin's type for a value of the source's type typ.
func (t *translator) valueType(typ types.Type, s *shape) string {
	if !t.changed(s) {
		return t.goType(typ)
	}
	if is[*types.Struct](typ) {
		return t.valueStruct(s)
	}
	if slices.Contains(t.printing, s.layout()) {
		t.refuse(t.target.typ.Obj().Pos(), "type "+t.goType(typ)+" contains itself with no struct between", "wrap it in a struct")
		return "any"
	}
	t.printing = append(t.printing, s.layout())
	defer func() { t.printing = t.printing[:len(t.printing)-1] }()
	switch stored := t.storage(s.region); {
	case stored == plain:
		return t.plainType(typ, s)
	case is[*types.Map](typ):
		name := t.runtime("Map")
		if stored == cells {
			name = "*" + t.runtime("TxMap")
		}
		return name + "[" + t.partTypes(s) + "]"
	case stored == elements && is[*types.Slice](typ):
		return t.runtime("Slice") + "[" + t.partTypes(s) + "]"
	case stored == elements:
		return t.runtime("Ref") + "[" + t.partTypes(s) + "]"
	case is[*types.Slice](typ):
		return "[]" + t.cellType(s.elem())
	}
	return "*" + t.cellType(s.elem())
}

func (t *translator) partType(s *shape, i int) string {
	return t.valueType(partsOf(s.typ)[i], s.part(i))
}

func (t *translator) elemType(s *shape) string { return t.partType(s, len(s.parts())-1) }

func (t *translator) partTypes(s *shape) string {
	var parts []string
	for i := range s.parts() {
		parts = append(parts, t.partType(s, i))
	}
	return join(parts...)
}

// plainType is valueType as if the region of s itself were plain.
func (t *translator) plainType(typ types.Type, s *shape) string {
	if !slices.ContainsFunc(s.parts(), func(part *shape) bool { return part != nil && t.changed(part) }) {
		return t.goType(typ)
	}
	switch u := typ.Underlying().(type) {
	case *types.Pointer:
		return "*" + t.elemType(s)
	case *types.Slice:
		return "[]" + t.elemType(s)
	case *types.Array:
		return fmt.Sprintf("[%d]%s", u.Len(), t.elemType(s))
	case *types.Map:
		return "map[" + t.partType(s, 0) + "]" + t.elemType(s)
	case *types.Signature:
		params, results := t.parameterTypes(u, s)
		return "func(" + join(params...) + ")" + resultList(results)
	}
	return t.valueType(typ, s)
}

func (t *translator) parameterTypes(sig *types.Signature, s *shape) (params, results []string) {
	for i, typ := range partsOf(sig) {
		switch {
		case i == sig.Params().Len()-1 && t.isVariadic(sig, s):
			params = append(params, "..."+t.valueType(elemOf(typ), s.part(i).elem()))
		case i < sig.Params().Len():
			params = append(params, t.valueType(typ, s.part(i)))
		default:
			results = append(results, t.valueType(typ, s.part(i)))
		}
	}
	return params, results
}

// isVariadic reports whether a translated function is. If its last parameter is no plain slice, callers make it.
func (t *translator) isVariadic(sig *types.Signature, s *shape) bool {
	return sig.Variadic() && t.storage(s.part(sig.Params().Len()-1).region) == plain
}

// valueStruct declares a struct whose fields have other types than the source's. None is embedded.
func (t *translator) valueStruct(s *shape) string {
	key := "value " + t.typeKey(s.typ) + t.key(s, false, false)
	return t.declare(key, t.names, t.prefix+t.title(s.typ)+"Value", func(name string) {
		var fields []string
		for i := range s.parts() {
			fields = append(fields, fieldOf(s.typ, i).Name()+" "+t.partType(s, i))
		}
		t.emit(storageTypes, t.target.typ.Obj().Pos(), "type %s%s struct {\n%s\n}", name, t.typeParams, lines(fields...))
	}) + t.typeArgs
}

// cellType returns the type of a variable of shape s in the object's memory.
func (t *translator) cellType(s *shape) string {
	if !t.isOurs(s.typ) {
		return t.back.leafCell(t, s)
	}
	key := "cell " + t.typeKey(s.typ) + t.key(s, true, false)
	return t.declare(key, t.names, t.prefix+t.title(s.typ), func(name string) {
		var typ string
		if is[*types.Array](s.typ) {
			typ = t.back.arrayCell(t, s)
		} else {
			var fields []string
			for i := range s.parts() {
				fields = append(fields, cellField(s, i)+" "+t.fieldType(s, i))
			}
			typ = "struct {\n" + lines(fields...) + "\n}"
		}
		t.emit(storageTypes, t.target.typ.Obj().Pos(), "type %s%s %s", name, t.typeParams, typ)
	}) + t.typeArgs
}

// isConstant reports whether field i of a struct in the object needs no cell, as nothing writes it.
func (t *translator) isConstant(s *shape, i int) bool {
	field := fieldOf(s.typ, i)
	return field.Name() == "_" || !s.layout().mutable[i] && !t.isOurs(field.Type())
}

func (t *translator) fieldType(s *shape, i int) string {
	if t.isConstant(s, i) {
		return t.partType(s, i)
	}
	return t.cellType(s.part(i))
}

var cellMethods = []string{"Get", "Set", "Init"}

// cellField returns the name of field i in the cell of a struct.
func cellField(s *shape, i int) string {
	name := fieldOf(s.typ, i).Name()
	if slices.Contains(cellMethods, name) {
		name += "_"
	}
	return name
}

func (t *translator) membersOf(s *shape) scope {
	cell := t.cellType(s)
	if t.members[cell] == nil {
		t.members[cell] = scope{}
		for i := range s.parts() {
			t.members[cell][cellField(s, i)] = true
		}
	}
	return t.members[cell]
}

// fieldsOf returns the indexes of a struct's fields, without the blank ones.
func fieldsOf(typ types.Type) (indexes []int) {
	for i := range partsOf(typ) {
		if fieldOf(typ, i).Name() != "_" {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// needMethods declares those of Get, Set and Init on the cell of s, unless it is the library's.
func (t *translator) needMethods(s *shape, methods ...string) {
	if !t.isOurs(s.typ) {
		return
	}
	for _, method := range methods {
		cell := t.cellType(s)
		t.declare(cell+"."+method, scope{}, method, func(string) {
			ctx, typ := t.back.context(t)
			params, result := join(ctx+" "+typ, "v "+t.valueType(s.typ, s)), ""
			switch method {
			case "Get":
				params, result = ctx+" "+typ, "(v "+t.valueType(s.typ, s)+")"
			case "Init":
				params = "v " + t.valueType(s.typ, s)
			}
			body := t.cellMethodBody(s, method)
			if method == "Get" {
				body = lines(body, "return v")
			}
			t.emit(support, t.target.typ.Obj().Pos(), "func (c *%s) %s(%s) %s {\n%s\n}", cell, method, params, result, body)
		})
	}
}

func (t *translator) cellMethodBody(s *shape, method string) string {
	if is[*types.Array](s.typ) {
		return t.back.arrayMethod(t, s, method)
	}
	var body []string
	for _, i := range fieldsOf(s.typ) {
		cell, value := "c."+cellField(s, i), "v."+fieldOf(s.typ, i).Name()
		switch {
		case !t.isConstant(s, i):
			body = append(body, t.transfer(s.part(i), method, cell, value))
		case method == "Get":
			body = append(body, value+" = "+cell)
		default:
			body = append(body, cell+" = "+value)
		}
	}
	return lines(body...)
}

// transfer returns the statement that calls Get, Set or Init on a cell of shape s, to or from value.
func (t *translator) transfer(s *shape, method, cell, value string) string {
	t.needMethods(s, method)
	ctx, _ := t.back.context(t)
	return strings.NewReplacer("CELL", cell, "CTX", ctx, "VALUE", value).Replace(map[string]string{
		"Get": "VALUE = CELL.Get(CTX)", "Set": "CELL.Set(CTX, VALUE)", "Init": "CELL.Init(VALUE)",
	}[method])
}

// fromPlain turns a plain slice, map or pointer that nothing else refers to into a value of shape s.
func (t *translator) fromPlain(value string, s *shape) string {
	name, args := "", ""
	switch stored := t.storage(s.region); {
	case stored == plain, stored == cells && value == "nil":
		return value
	case stored == cells && is[*types.Map](s.typ):
		name = "TxMapOf"
	case stored == cells:
		t.needMethods(s.elem(), "Init")
		name, args = "Cells", "["+t.cellType(s.elem())+"]"
	case is[*types.Map](s.typ):
		name = "MapOf"
	case is[*types.Slice](s.typ):
		name = "SliceOf"
	default:
		name = "RefOf"
	}
	if value == "nil" {
		args = "[" + t.partTypes(s) + "]"
	}
	return t.runtime(name) + args + "(" + value + ")"
}

// newCell returns a pointer to a new cell that holds value.
func (t *translator) newCell(value string, s *shape) string {
	t.needMethods(s, "Init")
	args := t.cellType(s)
	if !is[*types.Struct](s.typ) { // The value may be a constant, or only assignable.
		args = join(args, t.valueType(s.typ, s))
	}
	return t.runtime("New") + "[" + args + "](" + value + ")"
}

// container calls one of the run time's operations on a slice or map that is not plain.
func (w *writer) container(operation, value string, s *shape, args ...string) string {
	if w.storage(s.region) == elements || is[*types.Map](s.typ) {
		return primary(value) + "." + operation + "(" + join(w.ctx, join(args...)) + ")"
	}
	if w.needMethods(s.elem(), "Get"); !slices.Contains([]string{"All", "Values", "CopyTo"}, operation) {
		w.needMethods(s.elem(), "Set", "Init")
	}
	return w.runtime(operation) + "[" + w.elemType(s) + "](" + join(w.ctx, value, join(args...)) + ")"
}

// primary puts parentheses around an expression that a selector or an index could not follow.
func primary(text string) string {
	if strings.ContainsAny(text[:1], "*&<") {
		return "(" + text + ")"
	}
	return text
}
