// Package programs writes small random Go programs, to test `atomkit gen` on code that nobody chose.
//
// A program is one struct type with a constructor, methods and helpers. It ends, and the language
// fixes all that it does, so that a twin which behaves differently is wrong. These rules see to that:
//
//   - Expressions never panic. Their only effect is a call of tick, whose field they do not read.
//   - Other calls with effects stand in statements that read no variable which they could write.
//   - Only statements made for it panic, and those call nothing, so a recover finds a known state.
//   - A slice that may be shared is clipped before an append, unless the append is known to fit.
//   - The body of a range over a map does the same in any order.
//   - Loops are short, slices have a limit, and a helper calls only those before it.
package programs

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"strings"
)

// Package is the name in the package clause of every program.
const Package = "generated"

const helpers, methods = 3, 4

// Source returns a file that declares the type name and its constructor, func New<name>() *<name>.
// Every name that it declares contains name, so that many files can share a package. A transactional
// program has pointers and aliasing, and only that directive. Any other has both directives.
// Source panics if name is not an identifier.
func Source(seed uint64, name string, transactional bool) string {
	g := &generator{rng: rand.New(rand.NewPCG(seed, 0)), transactional: transactional}
	g.declarations()
	for i := range helpers {
		if i == 1 {
			g.function("func help§(t *§, x, y int) (r int)", i)
		} else {
			g.function(fmt.Sprintf("func (t *§) help%d(x, y int) (r int)", i), i)
		}
	}
	for i := range methods {
		g.printf("// Op%d is random.", i)
		g.function(fmt.Sprintf("func (t *§) Op%d(x, y int) (r int)", i), helpers)
	}
	source, err := format.Source([]byte(strings.ReplaceAll(g.out.String(), "§", name)))
	if err != nil {
		panic(fmt.Sprintf("programs: seed %d, name %q: %v", seed, name, err))
	}
	return string(source)
}

// A generator writes one program. In its text, § stands for the name of the type.
type generator struct {
	rng           *rand.Rand
	transactional bool
	out           strings.Builder
	names         int // how many it has made up
}

func (g *generator) printf(format string, args ...any) { fmt.Fprintf(&g.out, format+"\n", args...) }

func (g *generator) chance(oneIn int) bool { return g.rng.IntN(oneIn) == 0 }

func (g *generator) pick(choices ...string) string { return choices[g.rng.IntN(len(choices))] }

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) declarations() {
	directives, fields, wiring := "//atomkit:waitfree\n//atomkit:transactional", "", ""
	if g.transactional {
		directives, fields, wiring = "//atomkit:transactional", sharedFields, sharedWiring
	}
	digit := func() int { return g.rng.IntN(10) }
	g.printf(prelude, Package, directives, fields, digit(), digit(), digit(), digit(), wiring)
	if g.transactional {
		g.printf("%s", nodeType)
	}
}

func (g *generator) function(signature string, callable int) {
	s := scope{readable: []string{"x", "y", "r"}, writable: []string{"x", "y", "r"}, callable: callable}
	g.printf("%s {", signature)
	if g.chance(4) {
		g.line(s, "defer func() {\nif recover() != nil {\nr = «int»\nt.n++\n}\n}()")
	}
	g.statements(s, 3+g.rng.IntN(4))
	g.line(s, g.pick("return", "return r + «int»", "return «int»"))
	g.printf("}\n")
}

const prelude = `package %s

// § is a random program.
//
%s
type § struct {
	cell§
	trace int // Expressions write it, through tick, and so must not read it.
	n     int
	small uint8
	a     [4]int
	cells [2]cell§
	s     []int   // never empty
	list  []cell§ // never empty
	queue []int
	m     map[int]int
	byKey map[int]cell§
	lists map[int][]int
	%s
}

type cell§ struct {
	v int
	w [2]int
}

// New§ returns the first state.
func New§() *§ {
	t := &§{n: %d, a: [4]int{1, %d, 3}, s: []int{%d, 2, %d}, list: make([]cell§, 2)}
	t.m, t.byKey, t.lists = map[int]int{1: 1}, map[int]cell§{}, map[int][]int{}
	%s
	return t
}

// tick records the order of its calls.
func (t *§) tick(x int) int {
	t.trace = (t.trace*31 + x&63 + 1) %% 10007
	return t.trace %% 7
}

func (t *§) two(x int) (int, int) { return t.tick(x), t.tick(1) }

func (t *§) get() int { return t.n + t.v + t.s[0] }

func (t *§) each(yield func(int, int) bool) {
	for i := 0; i < 3 && yield(i, t.a[i]); i++ {
		t.n++
	}
}

func (c cell§) total() int {
	c.v += c.w[0]
	return c.v - c.w[1]
}

func (c *cell§) add(x int) { c.v, c.w[x&1] = c.w[0]+x, c.v }

func index§(x, length int) int { return x & 63 %% length }

func bump§(p *int, x int) { *p += x }

func sum§(s []int) (total int) {
	for i, x := range s {
		total += (i + 1) * x
	}
	return total
}

func fill§(s []int, x int) {
	for i := range s {
		s[i] += x + i
	}
}
`

const sharedFields = `
	u, z  []int // never empty, and may overlap
	alias map[int]int
	ip    *int   // never nil
	cp    *cell§ // never nil
	p, q  *node§ // never nil
	root  node§`

const sharedWiring = `t.u, t.z, t.alias = []int{4, 5, 6, 7}, []int{8}, map[int]int{}
	t.ip, t.cp = new(int), &cell§{}
	t.p, t.q = &t.root, &node§{v: 1, next: &t.root}
	t.root.next = t.q`

const nodeType = `type node§ struct {
	v    int
	next *node§ // never nil
}
`
