package gen

import (
	"fmt"
	"go/types"
	"strings"
)

// A copier writes the code that copies a value deeply: into the twin's representation, out of it,
// or within the source's. What is only carried is assigned.
type copier struct {
	*writer
	direction direction
	c         string // the *twin.Copier, or "nil" for a value without pointers
}

type direction string

const (
	inward  direction = "In"
	outward direction = "Out"
	within  direction = ""
)

func (w *writer) copier(d direction) copier { return copier{w, d, "nil"} }

// whole returns a copy of a value.
func (c copier) whole(value string, t types.Type, s *shape) string {
	if !c.holdsPointers(t) {
		return c.value(value, t, s)
	}
	return c.runtime("Copied") + "(" + value + ", " + c.fillFunc(t, s, false) + ")"
}

// at returns the copier for a value of shape s, and the shape to go on with.
func (c copier) at(t types.Type, s *shape, inCell bool) (copier, *shape) {
	if c.direction == within || !inCell && !c.changed(s) {
		c.direction, s = within, newShape(t)
	}
	return c, s
}

// sides returns the types of the copy and of the original.
func (c copier) sides(t types.Type, s *shape, inCell bool) (dst, src string) {
	source, twin := c.goType(t), ""
	if inCell {
		twin = c.cellType(s)
	} else {
		twin = c.valueType(t, s)
	}
	if c.direction == outward {
		return source, twin
	}
	return twin, source
}

func (c copier) value(value string, t types.Type, s *shape) string {
	c, s = c.at(t, s, false)
	switch {
	case c.direction == within && c.isFlat(t):
		return value
	case c.isOurs(t) || named(t) != nil && !c.isFlat(elemOf(t)): // It may contain itself.
		return c.call(c.helper("Value", t, s, false), value)
	}
	text := c.reference(value, t, s)
	if named(t) != nil && c.direction != inward {
		return c.goType(t) + "(" + text + ")"
	}
	return text
}

// reference copies a pointer, a slice or a map.
func (c copier) reference(value string, t types.Type, s *shape) string {
	stored, parts := c.storage(s.region), partsOf(t)
	shallow := c.c == "nil" && !is[*types.Pointer](t)
	for i, part := range parts {
		shallow = shallow && c.isFlat(part) && !c.changed(s.part(i))
	}
	switch {
	case c.direction == outward && (stored == elements || stored == cells && shallow):
		if value, stored = c.container("Values", value, s), plain; shallow {
			return value
		}
	case c.direction == inward && stored == cells && shallow && is[*types.Slice](t):
		return c.fromPlain(c.use("slices")+".Clip("+value+")", s)
	case c.direction == inward && stored == cells && shallow:
		return c.fromPlain(value, s)
	}
	switch {
	case shallow && is[*types.Slice](t):
		value = c.use("slices") + ".Clone(" + value + ")"
	case shallow:
		value = c.use("maps") + ".Clone(" + value + ")"
	case is[*types.Map](t):
		value = c.entries(value, t, s, stored)
	case is[*types.Slice](t):
		value = c.runtime("CopySlice") + "(" + join(c.c, value, c.fillFunc(parts[0], s.elem(), stored == cells)) + ")"
	default:
		value = c.runtime("CopyPointer") + "(" + join(c.c, value, c.fillFunc(parts[0], s.elem(), stored == cells)) + ")"
	}
	if c.direction == inward && stored == elements {
		return c.fromPlain(value, s)
	}
	return value
}

func (c copier) entries(value string, t types.Type, s *shape, stored storage) string {
	name, ctx := "CopyMap", ""
	if stored == cells && c.direction == inward {
		name = "CopyToTxMap"
	} else if stored == cells {
		name, ctx = "CopyFromTxMap", c.ctx
	}
	key, elem := partsOf(t)[0], partsOf(t)[1]
	dstKey, srcKey := c.sides(key, s.part(0), false)
	dstElem, srcElem := c.sides(elem, s.elem(), false)
	k, v := c.param("k"), c.param("v")
	return fmt.Sprintf("%s(%s, func(%s %s, %s %s) (%s, %s) {\nreturn %s, %s\n})", c.runtime(name), join(c.c, ctx, value),
		k, srcKey, v, srcElem, dstKey, dstElem, c.value(k, key, s.part(0)), c.value(v, elem, s.elem()))
}

// param returns a name for a parameter of a closure that uses no other variable but c and the context.
func (c copier) param(name string) string {
	if c.renamed["."+name] == "" {
		c.renamed["."+name] = c.locals.fresh(name)
	}
	return c.renamed["."+name]
}

// fillFunc returns a function that copies one variable to another.
func (c copier) fillFunc(t types.Type, s *shape, inCell bool) string {
	switch c, s = c.at(t, s, inCell); {
	case c.direction == within && c.isFlat(t):
		return c.runtime("Assign") + "[" + c.goType(t) + "]"
	case c.direction != outward && c.isOurs(t):
		return c.helper("", t, s, inCell)
	}
	c.c = c.param("c")
	dstType, srcType := c.sides(t, s, inCell)
	dst, src := c.param("dst"), c.param("src")
	return fmt.Sprintf("func(%s *%s, %s *%s, %s *%s) {\n%s\n}", c.param("c"), c.runtime("Copier"), dst, dstType, src, srcType,
		c.fill("*"+dst, "*"+src, t, s, inCell))
}

// fill returns the statement that copies variable src to dst.
func (c copier) fill(dst, src string, t types.Type, s *shape, inCell bool) string {
	pointer := func(variable string) string {
		if variable[0] == '*' {
			return variable[1:]
		}
		return "&" + variable
	}
	operand := func(variable string) string { return strings.TrimPrefix(variable, "*") }
	switch c, s := c.at(t, s, inCell); {
	case c.isOurs(t) && (c.direction != within || !c.isFlat(t)):
		return c.call(c.helper("", t, s, inCell), pointer(dst), pointer(src))
	case inCell && c.direction == inward:
		return operand(dst) + ".Init(" + c.value(src, t, s) + ")"
	case inCell:
		src = operand(src) + ".Get(" + c.ctx + ")"
	}
	return dst + " = " + c.value(src, t, s)
}

// helper returns a generated function that copies a type: with kind "Value" one that returns the
// copy, and else one that fills in a struct or an array.
func (c copier) helper(kind string, t types.Type, s *shape, inCell bool) string {
	key := fmt.Sprint("copy ", c.direction, kind, inCell, c.typeKey(t), c.key(s, inCell, false))
	name := c.declare(key, c.names, c.prefix+"Copy"+c.title(t)+kind+string(c.direction), func(name string) {
		body := copier{c.newWriter(nil), c.direction, ""}
		body.c = body.param("c")
		params := body.c + " *" + c.runtime("Copier")
		if c.direction == outward {
			params = join(params, body.ctxParam())
		}
		dstType, srcType := body.sides(t, s, inCell)
		dst, src := body.param("dst"), body.param("src")
		var text string
		switch {
		case kind == "":
			text = fmt.Sprintf("(%s, %s *%s, %s *%s) {\n%s\n}", params, dst, dstType, src, srcType, body.parts(dst, src, t, s, inCell))
		case c.isOurs(t):
			text = fmt.Sprintf("(%s, %s %s) (%s %s) {\n%s\nreturn %[4]s\n}", params, src, srcType, dst, dstType, body.fill(dst, src, t, s, false))
		default:
			text = fmt.Sprintf("(%s, %s %s) %s {\nreturn %s\n}", params, src, srcType, dstType, body.reference(src, t, s))
		}
		c.emit(support, c.target.typ.Obj().Pos(), "func %s%s%s", name, c.typeParams, text)
	})
	return name + c.typeArgs
}

func (c copier) call(helper string, args ...string) string {
	if c.direction == outward {
		return helper + "(" + join(c.c, c.ctx, join(args...)) + ")"
	}
	return helper + "(" + join(c.c, join(args...)) + ")"
}

// parts returns the statements that copy each field or element, between two pointers.
func (c copier) parts(dst, src string, t types.Type, s *shape, inCell bool) string {
	if is[*types.Array](t) {
		i := c.param("i")
		return fmt.Sprintf("for %s := range %s {\n%s\n}", i, src, c.fill(dst+"["+i+"]", src+"["+i+"]", elemOf(t), s.elem(), inCell))
	}
	var body []string
	for _, i := range fieldsOf(t) {
		field := fieldOf(t, i)
		to, from := field.Name(), field.Name()
		if inCell && c.direction == inward {
			to = cellField(s, i)
		} else if inCell {
			from = cellField(s, i)
		}
		body = append(body, c.fill(dst+"."+to, src+"."+from, field.Type(), s.part(i), inCell && !c.isConstant(s, i)))
	}
	return lines(body...)
}
