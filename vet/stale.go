package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// A failed attempt's writes to captured variables are not undone. That is harmless if the next
// attempt replaces them before anybody looks. So for each place that a body writes, this check walks
// the attempt's graph from the start, as far as the first write that replaces the place. On the way
// it must meet no use of the old value, and no varying branch that decides whether that write comes.

// checkStale reports captured places in which a failed attempt can leave a value that is then used.
func (c *checker) checkStale(r *run) {
	if r.written = c.capturedWrites(r); len(r.written) == 0 {
		return
	}
	a := c.attemptOf(r)
	reported := map[*types.Var][][]step{}
	for _, w := range a.accesses {
		if !w.isWrite || w.in.runsOnce(w.expr) ||
			slices.ContainsFunc(reported[w.variable], func(steps []step) bool { return hasPrefix(w.steps, steps, sameStep) }) {
			continue
		}
		advice := "reset it first in the body, or return it with stmlite.Do"
		if !c.hasStmliteTx(r) {
			advice = "reset it first in the function"
		}
		switch p := newPlace(a, r, w); {
		case p.accumulates():
			c.reportf(w.in, w.expr, "%s carries over from a failed attempt to the next, which uses it: %s", text(w.expr), advice)
		case p.isSetOnSomePaths():
			c.reportf(w.in, w.expr, "%s is set on some paths only, so it may keep a failed attempt's value: %s", text(w.expr), advice)
		default:
			continue
		}
		reported[w.variable] = append(reported[w.variable], w.steps)
	}
}

func (c *checker) capturedWrites(r *run) (all []origin) {
	for f, n := range r.nodes() {
		for _, w := range c.writes(n, f) {
			all = append(all, c.origins(w.target, w.steps)...)
		}
	}
	return slices.DeleteFunc(all, func(o origin) bool { return o.owner != captured })
}

// A place is what one write changes, seen in the graph of its attempt.
type place struct {
	*attempt
	run   *run
	write *access

	// A write to a map at a key that varies adds to what is there. One to a slice at an index that
	// varies fills a buffer, whose used length the caller must learn in another way.
	addsKey, fillsBuffer bool
	inLoop               bool // It is an element of a slice, at a loop's counter.
}

func newPlace(a *attempt, r *run, w *access) place {
	p := place{attempt: a, run: r, write: w}
	for _, s := range w.steps {
		if s.kind == element && s.index.expr != nil {
			varies := a.varies(s.index)
			p.addsKey = p.addsKey || varies && s.inMap
			p.fillsBuffer = p.fillsBuffer || !s.inMap && (varies || a.isWritten(s.index))
			p.inLoop = p.inLoop || !s.inMap && a.mentions(s.index.expr, func(v *types.Var) bool { return s.index.in.owner(v).inRun() })
		}
	}
	return p
}

// isWritten reports whether v names a captured variable that the attempt assigns.
func (a *attempt) isWritten(v value) bool {
	return a.mentions(v.expr, func(x *types.Var) bool {
		return slices.ContainsFunc(a.accesses, func(w *access) bool { return w.isWrite && w.variable == x })
	})
}

// sets reports whether the write at q leaves nothing of the place's old value.
func (p place) sets(q *point) bool {
	x := q.access
	if x == nil || !x.isWrite || x.how != replaces || x.variable != p.write.variable {
		return false
	}
	return hasPrefix(p.write.steps, x.steps, p.sameElement) && (!p.addsKey || len(x.steps) < len(p.write.steps))
}

// sameElement tells elements apart only by constant indexes.
func (p place) sameElement(a, b step) bool {
	isConstant := func(s step) bool { return p.info.Types[s.index.expr].Value != nil }
	return sameIndex(a, b) || sameStep(a, b) && (!isConstant(a) || !isConstant(b))
}

// reads reports whether the access at q uses the place's value.
func (p place) reads(q *point) bool {
	return q.access != nil && !q.access.isWrite && q.access.holds(p.write.origin)
}

func (p place) isTheWrite(q *point) bool { return q.access == p.write }

func (p place) accumulates() bool {
	leadsToWrite := p.leadingTo(p.isTheWrite, nil)
	return slices.ContainsFunc(p.beforeSet(), func(q *point) bool {
		return p.reads(q) && leadsToWrite[q] || p.isTheWrite(q) && (p.write.how == builds || p.addsKey)
	})
}

func (p place) isSetOnSomePaths() bool {
	ends := p.leadingTo(func(q *point) bool { return q == p.succeeds || q == p.retries }, nil)
	if p.fillsBuffer || !slices.ContainsFunc(p.beforeSet(), func(q *point) bool { return p.isTheWrite(q) && ends[q] }) {
		return false
	}
	usedLater := p.isUsedAfter(p.run, p.write)
	maySet := p.leadingTo(func(q *point) bool { return p.sets(q) && ends[q] }, nil)
	maySkip := p.leadingTo(func(q *point) bool { return usedLater && q == p.succeeds || p.reads(q) }, p.sets)
	leadsToWrite := p.leadingTo(p.isTheWrite, nil)
	for _, q := range p.beforeSet() {
		for _, x := range q.next {
			for _, y := range q.next {
				// Leaving a loop early leaves the rest of a buffer as it was, which is usual.
				if q.varies && leadsToWrite[x] && maySkip[y] && (!maySkip[x] || !maySet[y]) && (maySet[y] || !p.inLoop) {
					return true
				}
			}
		}
	}
	return false
}

// beforeSet returns the points that an attempt may reach with the place not yet replaced, and
// those that first replace it. A loop that is the same in every attempt, and replaces the place in
// every round, counts as doing so: with no rounds, no attempt would have written it.
func (p place) beforeSet() []*point {
	skips := p.leadingTo(func(q *point) bool { return q == p.succeeds }, p.sets)
	sets := p.leadingTo(p.sets, nil)
	all, seen := []*point{p.start}, map[*point]bool{p.start: true}
	for i := 0; i < len(all); i++ {
		q, next := all[i], all[i].next
		if p.sets(q) {
			continue
		}
		if q.loop && !q.varies && sets[next[0]] && !skips[next[0]] {
			next = next[:1]
		}
		for _, n := range next {
			if !seen[n] {
				all, seen[n] = append(all, n), true
			}
		}
	}
	return all
}

// leadingTo returns the points with a path to a goal that passes no point that blocks.
func (a *attempt) leadingTo(goal, blocks func(*point) bool) map[*point]bool {
	leads := map[*point]bool{}
	var mark func(*point)
	mark = func(q *point) {
		if !leads[q] && (blocks == nil || !blocks(q)) {
			leads[q] = true
			for _, previous := range q.previous {
				mark(previous)
			}
		}
	}
	for _, q := range a.points {
		if goal(q) {
			mark(q)
		}
	}
	return leads
}

// isUsedAfter reports whether code outside the run may see what w wrote. It does not if only the
// body names the variable, or if the statement that starts the run then assigns it, as it often does err.
func (c *checker) isUsedAfter(r *run, w *access) bool {
	v, home := w.variable, w.in.owner(w.variable)
	if home == nil || indirect(w.steps) {
		return true
	}
	switch stmt := c.parents[r.root.site].(type) {
	case *ast.AssignStmt:
		if slices.ContainsFunc(stmt.Lhs, func(e ast.Expr) bool { return c.variable(e) == v }) {
			return false
		}
	case *ast.ReturnStmt:
		if v.Kind() == types.ResultVar && r.root.caller == home {
			return false
		}
	}
	for id := range nodesOf[*ast.Ident](ast.Preorder(home.fn)) {
		if c.info.Uses[id] == v && !r.has(c.enclosingFunc(id)) {
			return true
		}
	}
	return v.Kind() == types.ResultVar
}
