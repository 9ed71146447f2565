package vet

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// A reporter collects reports, since many runs may reach one mistake.
type reporter struct {
	generated []*ast.File
	silences  []*silence
	reports   []analysis.Diagnostic
	reported  []reportKey
}

// A helper's line is reported once for each call that makes it a mistake.
type reportKey struct {
	pos  token.Pos
	site ast.Node
}

// reportf reports n, of frame f, unless it is generated, silenced or reported already.
func (c *checker) reportf(f *frame, n ast.Node, format string, args ...any) {
	site := c.reachedFrom(f)
	key := reportKey{n.Pos(), site}
	if c.isGenerated(n.Pos()) || c.silenced(f, n) || slices.Contains(c.reported, key) {
		return
	}
	c.reported = append(c.reported, key)
	message := fmt.Sprintf(format, args...)
	if site != nil && c.lineOf(site) != c.lineOf(n) {
		message += " (reached from " + c.lineOf(site) + ")"
	}
	c.reports = append(c.reports, analysis.Diagnostic{Pos: n.Pos(), Message: message})
}

// reachedFrom returns the call that brings f's function under the rules, if the function itself
// does not show that they bind it.
func (c *checker) reachedFrom(f *frame) (site ast.Node) {
	for ; f.inRun() && !takes(c.signature(f.fn), c.isHandle); f = f.caller {
		if _, named := f.fn.(*ast.FuncDecl); named && (site == nil || f != f.run.root) {
			site = f.site
		}
	}
	return site
}

// outsideGenerated returns e, or else the user's call that leads to the generated code that e is in.
func (c *checker) outsideGenerated(f *frame, e *ast.CallExpr) (*frame, *ast.CallExpr) {
	for c.isGenerated(e.Pos()) && f.caller.inRun() {
		site, ok := f.site.(*ast.CallExpr)
		if !ok {
			break
		}
		f, e = f.caller, site
	}
	return f, e
}

func (c *checker) isGenerated(pos token.Pos) bool {
	return slices.ContainsFunc(c.generated, func(file *ast.File) bool { return file.FileStart <= pos && pos <= file.FileEnd })
}

func (c *checker) flush() {
	for _, s := range c.silences {
		if !s.used {
			c.reports = append(c.reports, analysis.Diagnostic{Pos: s.comment.Pos(), Message: directive + " silences nothing here: remove it"})
		}
	}
	slices.SortStableFunc(c.reports, func(a, b analysis.Diagnostic) int {
		x, y := c.pass.Fset.Position(a.Pos), c.pass.Fset.Position(b.Pos)
		return cmp.Or(cmp.Compare(x.Filename, y.Filename), cmp.Compare(x.Offset, y.Offset))
	})
	for _, d := range c.reports {
		c.pass.Report(d)
	}
}

func (c *checker) lineOf(n ast.Node) string {
	p := c.pass.Fset.Position(n.Pos())
	return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line)
}

// text is an expression as a message names it.
func text(e ast.Expr) string {
	if address, ok := e.(*ast.UnaryExpr); ok && address.Op == token.AND {
		e = address.X
	}
	return types.ExprString(e)
}
