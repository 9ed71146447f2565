package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/cfg"
	"golang.org/x/tools/go/types/typeutil"
)

// graph returns the control-flow graph of fn. A range statement stands first in the block of its
// body, for the assignment of its key and value, which cfg puts before the loop.
func (c *checker) graph(fn ast.Node) *cfg.CFG {
	if c.graphs[fn] == nil {
		g := cfg.New(bodyOf(fn), func(e *ast.CallExpr) bool { return !c.isRetry(e) && !c.aborts(e) })
		for _, b := range g.Blocks {
			b.Nodes = slices.DeleteFunc(b.Nodes, func(n ast.Node) bool {
				loop, ok := c.parents[n].(*ast.RangeStmt)
				return ok && n != loop.X
			})
			if b.Kind == cfg.KindRangeBody {
				b.Nodes = slices.Insert(b.Nodes, 0, ast.Node(b.Stmt))
			}
		}
		c.graphs[fn] = g
	}
	return c.graphs[fn]
}

// partsOf returns what runs at a node of a graph: the node and all below it, but a range statement alone.
func partsOf(n ast.Node) []ast.Node {
	if _, ok := n.(*ast.RangeStmt); ok {
		return []ast.Node{n}
	}
	return slices.Collect(ownNodes(n))
}

// isRetry reports whether e is certain to end the attempt, and start another.
func (c *checker) isRetry(e *ast.CallExpr) bool {
	return strings.HasSuffix(c.kitName(typeutil.Callee(c.info, e)), ".Tx.Retry") || c.isAwait(e) && c.isFalse(e.Args[len(e.Args)-1])
}

func (c *checker) isRetryStmt(n ast.Node) bool {
	stmt, ok := n.(*ast.ExprStmt)
	if !ok {
		return false
	}
	e, ok := stmt.X.(*ast.CallExpr)
	return ok && c.isRetry(e)
}

func (c *checker) isAwait(e *ast.CallExpr) bool {
	return strings.HasSuffix(c.kitName(typeutil.Callee(c.info, e)), ".Tx.Await")
}

// aborts reports whether e panics, or ends the goroutine or the program.
func (c *checker) aborts(e *ast.CallExpr) bool {
	fn, ok := typeutil.Callee(c.info, e).(*types.Func)
	if !ok || fn.Pkg() == nil {
		return c.builtin(e) == "panic"
	}
	switch name := fn.Name(); fn.Pkg().Path() {
	case "log", "testing":
		return strings.HasPrefix(name, "Fatal") || strings.HasPrefix(name, "Panic") || name == "FailNow"
	case "os", "runtime":
		return name == "Exit" || name == "Goexit"
	}
	return false
}

// locate returns the block of g, and the index in it, of the node that has n in it.
func (c *checker) locate(g *cfg.CFG, n ast.Node) (*cfg.Block, int) {
	for ; n != nil; n = c.parents[n] {
		for _, b := range g.Blocks {
			if i := slices.Index(b.Nodes, n); i >= 0 {
				return b, i
			}
		}
	}
	return g.Blocks[0], 0
}

// before visits what may run before n in fn, nearest first, and leaves a path where visit returns
// false. It reports whether some path reaches the start of fn.
func (c *checker) before(fn, n ast.Node, visit func(ast.Node) bool) (start bool) {
	g := c.graph(fn)
	seen := map[*cfg.Block]bool{}
	var walk func(b *cfg.Block, end int)
	walk = func(b *cfg.Block, end int) {
		for _, n := range slices.Backward(b.Nodes[:end]) {
			if !visit(n) {
				return
			}
		}
		start = start || b.Index == 0
		for _, p := range g.Blocks {
			if p.Live && !seen[p] && slices.Contains(p.Succs, b) {
				seen[p] = true
				walk(p, len(p.Nodes))
			}
		}
	}
	walk(c.locate(g, n))
	return start
}

// after visits the node that has n in it, and what may run later in fn. It leaves a path where
// visit returns false.
func (c *checker) after(fn, n ast.Node, visit func(ast.Node) bool) {
	seen := map[*cfg.Block]bool{}
	var walk func(b *cfg.Block, from int)
	walk = func(b *cfg.Block, from int) {
		for _, n := range b.Nodes[from:] {
			if !visit(n) {
				return
			}
		}
		for _, next := range b.Succs {
			if !seen[next] {
				seen[next] = true
				walk(next, 0)
			}
		}
	}
	walk(c.locate(c.graph(fn), n))
}
