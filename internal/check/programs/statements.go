package programs

import (
	"slices"
	"strings"
)

func (g *generator) statements(s scope, n int) {
	for range n {
		switch k := g.rng.IntN(20); {
		case k < 5 && s.depth < 2:
			g.compound(s)
		case k < 8 && !s.pinned:
			g.line(s, g.pick(resizes...))
		case k < 10 && !s.pinned && s.callable > 0:
			g.line(s, g.pick(calls...))
		case k < 14 && g.transactional:
			g.line(s, g.pick(aliasings...))
		case k == 19 && g.chance(2):
			g.line(s, g.pick(panics...))
		default:
			g.line(s, g.pick(assignments...))
		}
	}
}

// block writes the statements of a block, between the templates that open and close it.
func (g *generator) block(outer, inner scope, opening, closing string) {
	g.line(outer, opening)
	inner.depth++
	g.statements(inner, 1+g.rng.IntN(3))
	if closing != "" {
		g.line(inner, closing)
	}
}

func (g *generator) compound(s scope) {
	switch g.rng.IntN(12) {
	case 0:
		g.block(s, s, "if «bool» {", "")
		g.block(s, s, g.pick("} else {", "} else if «bool» {"), g.pick("}", "}", "if «bool» {\nreturn «int»\n}\n}"))
	case 1:
		v := g.fresh("v")
		g.block(s, s.with(v, true), "if "+v+", ok := «map»[«int»&7]; ok {\nr += "+v, "}")
	case 2:
		g.block(s, s, "switch «int» & 3 {\ncase 0:", g.pick("", "fallthrough"))
		g.block(s, s, "case t.tick(«int»), t.n & 3:\nif «bool» {\nbreak\n}", "")
		g.block(s, s, "default:", "}")
	case 3: // a variable that shadows another, or has a name that generated code would like
		v := g.pick("x", "y", "m", "tx", "s", "stmlite", "universal", "err", "ctx")
		g.block(s, s.with(v, true), "{\n"+v+" := «int»", "t.n += "+v+"\n}")
	case 4:
		f, d, inner := g.fresh("f"), g.fresh("d"), s
		inner.labels, inner.callable = nil, min(s.callable, 1)
		g.block(s, inner.with(d, true), "{\n"+f+" := func("+d+" int) int {", "return «int»\n}")
		g.line(s, "result := "+f+"(«digit») - "+f+"(t.tick(1))\n«place» += result\n}")
	case 5:
		d, inner := g.fresh("d"), s
		inner.labels, inner.callable = nil, 0
		g.block(s, inner.with(d, true), "defer func("+d+" int) int {", "r += "+d+"\nreturn 0")
		g.line(s, "}(«int»)")
	case 6:
		w, inner := g.fresh("w"), s
		inner.pinned = true
		g.block(s, inner, "{\n"+w+" := t.s[index§(«int», len(t.s)):]", w+"[0] «op» «int»\nr += sum§("+w+")\n}")
	case 7:
		i, label, inner := g.fresh("i"), g.fresh("again"), s
		inner.callable = min(s.callable, 1)
		g.block(s, inner.with(i, false), "{\n"+i+" := 0\n"+label+":\n"+i+"++", "if "+i+" < 3 && «bool» {\ngoto "+label+"\n}\n}")
	default:
		g.loop(s)
	}
}

// loops are loop headers, in which I and V stand for new variables.
var loops = []string{
	"for I, V := 0, «int»; I < 3; I++ {",
	"for I := range «int» & 3 {\nV := «int»",
	"for I, V := range t.a {",
	"for I, V := range &t.a {",
	"for I, V := range t.each {",
	"for I, V := range t.s {",
	"for I, c := range t.list {\nV := c.total()",
	"for I, c := range t.cells {\nV := c.w[I]",
	"for I, c := range \"aé世\" {\nV := int(c)",
	"for I, V := range t.u {", // last, as only a transactional program has it
}

func (g *generator) loop(s scope) {
	headers := loops
	if !g.transactional {
		headers = loops[:len(loops)-1]
	}
	header, i, v, label := g.pick(headers...), g.fresh("i"), g.fresh("v"), g.fresh("loop")
	inner := s.with(i, false).with(v, true)
	inner.labels = append(slices.Clip(s.labels), label)
	inner.callable = min(s.callable, 1)
	inner.pinned = s.pinned || strings.Contains(header, "range t.s ") || strings.Contains(header, "range t.list ")

	header = strings.NewReplacer("I", i, "V", v).Replace(header)
	g.line(s, label+":\n"+header+"\nr += "+i+" ^ "+v)
	jump := func(to string) string { return "if «bool» {\n" + g.pick("break ", "continue ") + to + "\n}" }
	g.block(inner, inner, jump(label), g.pick("}", jump(g.pick(inner.labels...))+"\nt.v++\n}"))
}

// assignments leave the length and the memory of every slice field as they are.
var assignments = []string{
	"«place» «op» «int»", "«place» «op» «int»", "«place» «op» «int»",
	"«place»++", "«place»--",
	"«place», «place» = «int», «int»",
	"«place», «place», «place» = «place», «place», «place»",
	"«place», «place» = t.two(«int»)",
	"x, t.a[x&3] = «int», x",
	"t.n, t.a[t.n&3], t.m[t.n&7] = «int», t.n, t.a[t.n&3]",
	"t.s[0], t.s[index§(t.s[0], len(t.s))] = «int», «int»",
	"t.small += uint8(«int» & 255)",
	"«cell», «cell» = «cell», «cell»",
	"«cell» = cell§{w: [2]int{«int», «int»}, v: «int»}",
	"«cell».add(«int»)",
	"t.a = [4]int{t.a[1], t.a[0], 3: «int»}",
	"t.cells[0].w, t.w = t.w, t.cells[«int»&1].w",
	"t.byKey[«int»&3] = «cell»",
	"{\nc, ok := t.byKey[«int»&3]\nif c.add(«int»); ok {\n«cell» = c\n}\n}",
	"{\nvar ok bool\nif «place», ok = «map»[«int»&7]; !ok {\nr++\n}\n}",
	"{\nold := t.a\nt.a[«int»&3]++\nr += old[«int»&3]\n}",
	"delete(«map», «int»&7)",
	"if len(t.m) > 4 {\nclear(t.m)\n}",
	"for k, v := range «map» {\nr += k * v\n}",
	"for k, v := range t.m {\nif (k+v)&1 == 0 {\ndelete(t.m, k)\n} else {\nt.m[k] += k\n}\n}",
	"if k := «int» & 3; len(t.lists[k]) < 3 {\nt.lists[k] = append(t.lists[k], «int»)\n} else {\nt.lists[k] = t.lists[k][2:]\n}",
	"copy(«slice», «slice»)", "copy(t.s[1:], t.s)", "clear(«slice»)",
	"fill§(«slice», «int»)",
	"bump§(&«variable», «int»)",
	"defer t.tick(«int»)",
	"r += t.trace",
}

// resizes assign the slice fields that are never shared, so an append may grow them or not.
var resizes = []string{
	"if len(t.s) < 6 {\nt.s = append(t.s, «int», «int»)\n}",
	"if len(t.s) < 4 {\nt.s = append(t.s, t.s...)\n}",
	"if len(t.s) > 1 {\nt.s = t.s[1:]\n}",
	"t.s = t.s[:1+index§(«int», len(t.s))]",
	"t.s = append(t.s[:index§(«int», len(t.s))], «int»)",
	"if i := index§(«int», len(t.s)); i > 0 {\nt.s = append(t.s[:i], t.s[i+1:]...)\n}",
	"t.s = []int{«int», t.s[0], «int»}",
	"{\nmade := make([]int, 1+«int»&3)\ncopy(made, «slice»)\nmade[0] += «int»\nt.s = made\n}",
	"for i := range t.s {\nif len(t.s) < 6 {\nt.s = append(t.s, t.s[i]+i)\n}\n}",
	"if len(t.list) < 3 {\nt.list = append(t.list, «cell»)\n} else {\nt.list = t.list[2:]\n}",
	"if len(t.queue) < 6 {\nt.queue = append(t.queue, «slice»...)\n}",
	"if len(t.queue) > 0 {\n«local», t.queue = t.queue[0], t.queue[1:]\n}",
	"t.queue = nil", "t.queue = t.queue[:0]",
}

// calls run helpers, which may write any field.
var calls = []string{
	"«local» «op» «call»",
	"«local», «local» = «call», t.get()",
	"t.n = t.get() + «call» - t.get()*«call»",
	"t.a[«call»&3] = «call»",
	"if «call» > t.get() || «call»&1 == 0 {\nr++\n}",
}

// panics may panic. They make no call, whose order with the panic would be open.
var panics = []string{
	"r += t.s[«local»&3]",
	"t.queue[«local»&1]++",
	"t.n /= «local» & 3",
	"if «local»&7 == 3 {\npanic(\"three\")\n}",
}

// aliasings are for transactional programs. They never share s, list or queue.
var aliasings = []string{
	"t.z = t.u[index§(«int», len(t.u)):]",
	"t.u = t.z[:1+index§(«int», len(t.z))]",
	"t.u, t.z = t.z, t.u",
	"t.z = t.a[«int»&3:]",
	"t.u, t.u[0] = []int{«int», 1, 2, 3}, «int»",
	"if n := len(t.u); n < 6 {\nt.u = append(t.u[:n:n], «int»)\n}",
	"t.z = append(t.u[:index§(«int», len(t.u))], «int»)",
	"{\nmade := make([]int, 1, 4)\nt.u, t.z = append(made, «int», 2), made\nt.z = append(t.z, «int»)\n}",
	"t.alias = t.m",
	"t.m, t.alias = map[int]int{«int» & 7: 1}, t.m",
	"t.ip = &t.u[index§(«int», len(t.u))]",
	"t.ip = &t.a[«int»&3]", "t.ip = &t.cp.w[«int»&1]", "t.ip = &«node».v",
	"t.ip, *t.ip = &t.n, «int»",
	"{\nkept := «int»\nt.ip = &kept\nkept++\n}",
	"t.cp = &t.cells[«int»&1]", "t.cp = &t.cell§",
	"{\nkept := «cell»\nt.cp = &kept\n}",
	"«node» = «node»", "«node» = &t.root",
	"«node» = &node§{«int», «node»}",
	"«node», «node» = «node», «node»",
	"t.p, t.p.v = t.p.next, «int»",
	"t.p.next, t.q, t.p = t.q, t.p, t.p.next",
	"*«node» = *«node»",
	"if «node» == «node» || t.ip == &t.n {\nr++\n}",
	"{\nlink := &«node»\n*link = (*link).next\n}",
}
