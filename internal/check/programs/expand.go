package programs

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A scope is what code may use and do at one place in a function.
type scope struct {
	readable, writable []string // int variables; a loop's counter is only readable
	labels             []string // of the loops around it
	callable           int      // how many of the helpers it may call
	depth              int      // of blocks
	nesting            int      // of expressions
	pinned             bool     // A range or a local holds part of a field's slice, so none may be assigned.
}

func (s scope) with(variable string, writable bool) scope {
	s.readable = append(slices.Clip(s.readable), variable)
	if writable {
		s.writable = append(slices.Clip(s.writable), variable)
	}
	return s
}

var hole = regexp.MustCompile(`«[a-z]+»`)

// expand fills each «hole» of a template with random code of that kind.
func (g *generator) expand(s scope, template string) string {
	s.nesting++
	return hole.ReplaceAllStringFunc(template, func(h string) string {
		return g.expand(s, g.production(s, strings.Trim(h, "«»")))
	})
}

// line writes a template, filled so that it assigns no place to itself, which vet would report.
func (g *generator) line(s scope, template string) {
	code := g.expand(s, template)
	for assignsToItself(code) {
		code = g.expand(s, template)
	}
	g.printf("%s", code)
}

func assignsToItself(code string) bool {
	for line := range strings.SplitSeq(code, "\n") {
		left, right, _ := strings.Cut(line, " = ")
		places, values := operands(left), operands(right)
		for i, place := range places {
			if place != "" && i < len(values) && place == values[i] {
				return true
			}
		}
	}
	return false
}

// operands splits a list of expressions at the commas that are outside all brackets.
func operands(list string) (parts []string) {
	depth, start := 0, 0
	for i, c := range list {
		switch {
		case strings.ContainsRune("([{", c):
			depth++
		case strings.ContainsRune(")]}", c):
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, list[start:i]), i+len(", ")
		}
	}
	return append(parts, list[start:])
}

// production returns a template for one kind of hole.
func (g *generator) production(s scope, kind string) string {
	// either picks from the first list, or in a transactional program now and then from the second.
	either := func(owned, shared []string) string {
		if g.transactional && g.chance(3) {
			return g.pick(shared...)
		}
		return g.pick(owned...)
	}
	switch kind {
	case "digit":
		return fmt.Sprint(g.rng.IntN(10))
	case "local":
		return g.pick(s.writable...)
	case "op":
		return g.pick("=", "+=", "+=", "-=", "^=", "|=", "*=", "&^=")
	case "int":
		if s.nesting > 3 || s.nesting > 1 && g.chance(2) {
			return g.pick("«digit»", "t.n", "t.tick(«digit»)", g.pick(s.readable...), g.pick(s.readable...))
		}
		return g.pick(ints...)
	case "bool":
		return g.pick("«int» < «int»", "«int»&1 == 0", "«cell» == «cell»", "t.queue == nil",
			"(«int» > «digit» && t.tick(«int») < 4)", "(«int» <= «digit» || t.tick(«int») > 2)")
	case "place":
		return g.pick("«variable»", "«variable»", "«variable»", "«local»", "«map»[«int»&7]")
	case "variable":
		return either(variables, sharedVariables)
	case "cell":
		return either([]string{"t.cell§", "t.cells[«int»&1]", "t.list[index§(«int», len(t.list))]"}, []string{"(*t.cp)"})
	case "slice":
		return either([]string{"t.s", "t.queue", "t.s[index§(«int», len(t.s)):]", "t.a[«int»&3:]"}, []string{"t.u", "t.z"})
	case "map":
		return either([]string{"t.m"}, []string{"t.alias"})
	case "node":
		return g.pick("t.p", "t.q", "t.p.next", "t.q.next", "t.root.next.next")
	case "call":
		return g.pick([]string{"t.help0(", "help§(t, ", "t.help2("}[:s.callable]...) + "«argument», «argument»)"
	case "argument": // A helper cannot write its caller's variables, whose addresses are never kept.
		return g.pick("«digit»", "t.tick(«digit»)", g.pick(s.readable...))
	}
	panic("programs: no such hole: " + kind)
}

var ints = []string{
	"«place»", "«place»", "«place»", "t.tick(«int»)", "t.tick(«int»)",
	"(«int» + «int»)", "(«int» - «int»)", "(«int» * «int» % 101)", "(«int» ^ «int»)", "min(«int», «int»)",
	"len(«slice»)", "len(«map»)", "int(t.small)", "sum§(«slice»)", "sum§(t.lists[«int»&3])",
	"«cell».total()", "t.byKey[«int»&3].w[«int»&1]", "t.get()",
}

// variables can have their addresses taken.
var variables = []string{
	"t.n", "t.v", "t.a[«int»&3]", "t.s[index§(«int», len(t.s))]", "«cell».v", "«cell».w[«int»&1]",
}

var sharedVariables = []string{
	"t.u[index§(«int», len(t.u))]", "t.z[index§(«int», len(t.z))]", "(*t.ip)", "t.cp.v", "«node».v", "t.root.v",
}
