package vet

import (
	"go/ast"
	"slices"
	"strings"
)

// refusals has the functions whose result is the only sign that they stored nothing, and when they do that.
var refusals = map[string]string{
	"ring.Queue.TryEnqueue":   "the queue is full or closed",
	"ring.Queue.Enqueue":      "the queue is closed or the context ends",
	"ring.Queue.EnqueueBatch": "the queue is closed or the context ends",
	"ring.Queue.Overwrite":    "the queue is closed",
	"queue.Queue.TryEnqueue":  "the queue is full or closed",
	"queue.Queue.Enqueue":     "the queue is closed or the context ends",
	"pqueue.Queue.Push":       "the queue is full",
	"sortedmap.Map.Put":       "the map is full",

	"collections.Queue.TryPut": "the queue is full or closed",
	"collections.Queue.Put":    "the queue is closed or the context ends",
	"collections.Vector.Set":   "the index is out of range",

	"largevar.Handle.StoreConditional":     "another store came first",
	"largevar.WeakHandle.StoreConditional": "another store came first",
	"llsc.Word.StoreConditional":           "another store came first",
	"llsc.Pointer.StoreConditional":        "another store came first",
	"mcas.CAS":                             "a location has another value",
}

// checkIgnoredResults reports such a call as a statement. Assigning its result to _ shows intent.
func (c *checker) checkIgnoredResults() {
	for _, fn := range c.functions {
		f := c.plainFrame(fn)
		for e := range nodesOf[*ast.CallExpr](ownNodes(bodyOf(fn))) {
			switch c.parents[e].(type) {
			case *ast.ExprStmt, *ast.GoStmt, *ast.DeferStmt:
				if k := c.callOf(e, f); refusals[k.name] != "" && !c.cannotRefuse(k, f) {
					c.reportf(f, e, "%s stores nothing if %s, and only its result says so: check it, or assign it to _", text(e.Fun), refusals[k.name])
				}
			}
		}
	}
}

func (c *checker) cannotRefuse(k call, f *frame) bool {
	switch pkg, _, _ := strings.Cut(k.name, "."); k.name {
	case "pqueue.Queue.Push", "sortedmap.Map.Put":
		if made, ok := c.constructor(k.args[0]); ok {
			return made.name == pkg+".NewGrowing"
		}
		return c.kitUses[pkg+".NewGrowing"] // It may be one of those.
	case "collections.Queue.TryPut":
		if c.kitUses["collections.Queue.Close"] {
			return false
		}
		if made, ok := c.constructor(k.args[0]); ok {
			return c.isUnbounded(made)
		}
		return slices.ContainsFunc(c.functions, func(fn ast.Node) bool { return c.callsAny(c.plainFrame(fn), c.isUnbounded) })
	case "collections.Vector.Set": // A function that has looked at the vector knows its length.
		return c.callsAny(f, func(look call) bool {
			vector, method := splitName(look.name)
			return vector == "collections.Vector" && (method == "Len" || method == "Get" || method == "All") &&
				sameText(look.args[0].expr, k.args[0].expr)
		})
	}
	return false
}

// constructor returns the call of the kit that made v, if it is known.
func (c *checker) constructor(v value) (call, bool) {
	v = c.resolve(v)
	e, ok := v.expr.(*ast.CallExpr)
	if !ok {
		return call{}, false
	}
	k := c.callOf(e, v.in)
	return k, k.name != "" && isConstructor(k.fn)
}

func (c *checker) isUnbounded(made call) bool {
	return made.name == "collections.NewQueue" && c.isZero(c.resolve(made.args[0]).expr)
}

func (c *checker) callsAny(f *frame, match func(call) bool) bool {
	for e := range nodesOf[*ast.CallExpr](ownNodes(bodyOf(f.fn))) {
		if match(c.callOf(e, f)) {
			return true
		}
	}
	return false
}
