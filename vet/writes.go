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
}

// These write to memory too, but not always in one way or through their first argument.
const (
	arithmetic = "big.*.Set* big.*.Add big.*.Sub big.*.Mul big.*.Quo big.*.Div big.*.Neg"
	encoders   = "fmt.Fprint* io.WriteString io.Writer.Write *.Encoder.Encode* binary.Write template.Template.Execute*"
	decoders   = "json.Unmarshal xml.Unmarshal json.Decoder.Decode xml.Decoder.Decode gob.Decoder.Decode binary.Read"
	scanners   = "fmt.Scan* fmt.Sscan* fmt.Fscan*"
)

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
	return c.libraryWrites(name, k)
}

// libraryWrites returns those of a built-in function, or of one of the standard library.
func (c *checker) libraryWrites(name string, k call) (all []write) {
	switch {
	case name == "delete" && len(k.args) == 2:
		return []write{{target: k.args[0], steps: []step{{kind: deref}, {kind: element, index: k.args[1], inMap: true}}}}
	case effects.Matches(arithmetic, name):
		w := write{target: k.args[0], steps: toTarget}
		if slices.ContainsFunc(k.args[1:], func(operand value) bool { return text(operand.expr) == text(w.target.expr) }) {
			w.how = builds
		}
		return []write{w}
	case effects.Matches(encoders, name):
		if i := effects.Stream(k.fn); i >= 0 && i < len(k.args) {
			// A buffer that is known only as an interface is a hash.
			if buffer := c.bufferOf(k.args[i]); buffer.expr != nil && !is[*types.Interface](c.info.TypeOf(c.resolve(buffer).expr)) {
				return []write{{target: buffer, steps: toTarget, how: builds}}
			}
		}
	case effects.Matches(decoders, name):
		return []write{{target: k.args[len(k.args)-1], steps: toTarget, how: rearranges}}
	case effects.Matches(scanners, name):
		for i, arg := range k.args {
			if i != effects.Stream(k.fn) && is[*types.Pointer](c.info.TypeOf(arg.expr)) {
				all = append(all, write{target: arg, steps: toTarget, how: rearranges})
			}
		}
		return all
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
			case slices.ContainsFunc(origins, func(o origin) bool { return o.viaArgument && o.owner == captured }):
				c.reportf(f, what, "an operation appends to %s, in its argument, but may run again on any goroutine: return a new slice", text(what))
			case anyOwner(origins, captured) && !isSpare(w.steps):
				c.reportf(f, what, "an operation writes to %s, which is not its own, but may run again on any goroutine: return the value", text(what))
			}
		}
	}
}
