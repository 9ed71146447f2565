package vet

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// A write changes the place that steps lead to from target.
type write struct {
	target value
	steps  []step
	how    how
	stored ast.Expr // The value, for an assignment.
}

// how says what a write leaves of the old value.
type how uint8

const (
	replaces   how = iota // Nothing.
	builds                // It builds on it, so that doing it twice differs from doing it once.
	rearranges            // Some of it, as sorting and copying do; twice is the same as once.
)

// mutators are the standard library's functions that write where their first argument points.
var mutators = []struct {
	names string // Patterns, as in package effects.
	steps []step
	how   how
}{
	{"copy sort.Sort sort.Stable sort.Slice sort.SliceStable sort.Ints sort.Strings sort.Float64s", toElements, rearranges},
	{"slices.Sort slices.SortFunc slices.SortStableFunc slices.Delete* slices.Compact* slices.Replace", toElements, rearranges},
	{"append slices.Insert slices.AppendSeq strconv.Append* fmt.Append*", toSpare, rearranges},
	{"slices.Reverse maps.Copy maps.Insert maps.DeleteFunc", toElements, builds},
	{"url.Values.Set url.Values.Del http.Header.Set http.Header.Del", toElements, rearranges},
	{"url.Values.Add http.Header.Add", toElements, builds},
	{"clear strings.Builder.Reset bytes.Buffer.Reset list.List.Init", toTarget, replaces},
	{"strings.Builder.Write* bytes.Buffer.Write* bytes.Buffer.Read* bytes.Buffer.Next", toTarget, builds},
	{"heap.Push heap.Pop heap.Remove list.List.Push* list.List.Insert* list.List.Move* list.List.Remove", toTarget, builds},
	{"big.*.Set big.*.SetInt64 big.*.SetUint64 big.*.SetString big.*.Add big.*.Sub big.*.Mul big.*.Quo big.*.Div big.*.Neg", toTarget, rearranges},
}

// writes returns those that n itself makes in frame f.
func (c *checker) writes(n ast.Node, f *frame) (all []write) {
	for _, a := range assignments(n) {
		if c.declares(a) {
			continue
		}
		w := write{target: f.value(a.lhs), stored: a.rhs}
		if a.updates() {
			w.how = builds
		}
		all = append(all, w)
	}
	e, ok := n.(*ast.CallExpr)
	if !ok {
		return all
	}
	k, name := c.callOf(e, f), c.builtin(e)
	if k.fn != nil && k.code == nil {
		name = qualified(k.fn)
	}
	if name == "" || len(k.args) == 0 {
		return nil
	}
	if name == "delete" && len(k.args) == 2 {
		return []write{{target: k.args[0], steps: []step{{kind: deref}, {kind: element, index: k.args[1], inMap: true}}}}
	}
	if effects.Matches("fmt.Fprint* io.WriteString io.Writer.Write", name) && c.inMemory(k.args[0]) {
		if _, isHash := under(c.info.TypeOf(c.resolve(k.args[0]).expr)).(*types.Interface); !isHash {
			return []write{{target: k.args[0], steps: toTarget, how: builds}}
		}
	}
	for _, m := range mutators {
		if effects.Matches(m.names, name) {
			return []write{{target: k.args[0], steps: m.steps, how: m.how}}
		}
	}
	return nil
}

// declares reports whether a makes a new variable.
func (c *checker) declares(a assignment) bool {
	id, ok := a.lhs.(*ast.Ident)
	_, defined := c.info.Defs[id]
	return ok && defined
}

// checkWrites reports writes to shared data and, in an operation, to anything that is not its own.
func (c *checker) checkWrites(r *run) {
	for f, n := range r.nodes() {
		for _, w := range c.writes(n, f) {
			origins, what := c.origins(w.target, w.steps), w.target.expr
			switch {
			case anyOwner(origins, shared) && isSpare(w.steps):
				c.reportf(f, what, "appending to %s may write to an array that other goroutines share, and is not undone: append to slices.Clip(%[1]s)", text(what))
			case anyOwner(origins, shared):
				c.reportf(f, what, "this write to %s changes data that other goroutines share, and is not undone: change a copy, and store that", text(what))
			case !r.kind.isOperation() || c.holdsHandle(f.value(w.stored)):
			case slices.ContainsFunc(origins, func(o origin) bool { return o.viaArgument }) && !isSpare(w.steps):
				c.reportf(f, what, "an operation writes to %s, in its argument, but may run again on any goroutine: change a copy, or return the value", text(what))
			case anyOwner(origins, captured) && !isSpare(w.steps):
				c.reportf(f, what, "an operation writes to %s, which is not its own, but may run again on any goroutine: return the value", text(what))
			}
		}
	}
}
