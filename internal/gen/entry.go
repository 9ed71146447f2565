package gen

import (
	"go/ast"
	"go/types"
	"slices"
)

// An entry is a method of the twin, and what the analysis has found under it.
type entry struct {
	*method
	frame  *frame
	frames []*frame // its own, and those of all that it calls

	writes []location // in memory that is not plain
	held   []*shape   // slices that are ranged over
	lent   []*region  // of arguments that another package may write

	nilChecks []*shape // of what it compares with nil
}

func (a *analysis) enter(m *method) {
	e := &entry{method: m}
	a.entries = append(a.entries, e)
	e.frame = a.call(e, nil, nil, m.function, receiverTypeArgs(m.selected))
	a.receiverOf(a.root, m.path, m.selected).unify(e.frame.receiver)
	params, results := e.shapes()
	for _, s := range params {
		a.seed(a.complete(s, nil), argument)
	}
	for _, s := range results {
		a.seed(s, escapes)
	}
	a.checks = append(a.checks, e.checkBoundary)
}

func (e *entry) signature() *types.Signature { return e.frame.signature.typ.(*types.Signature) }

func (e *entry) shapes() (params, results []*shape) {
	for i := range e.frame.signature.parts() {
		params = append(params, e.frame.signature.part(i))
	}
	n := e.signature().Params().Len()
	return params[:n:n], params[n:]
}

// checkBoundary refuses what cannot be copied on its way in or out.
func (e *entry) checkBoundary() {
	f, fields := e.frame, e.decl.Type
	params, results := e.shapes()
	isObjects := func(s *shape) bool {
		return is[*types.Pointer](s.typ) &&
			(f.storage(s.region) != plain || s.region.has(owned|frozen|inSlice) || f.pointsToOurs(s.typ) && s.region.has(inObject))
	}
	if e.visits {
		if f.signature.reaches(isObjects) {
			f.refuseAt(fields, "a pointer into the object leaves it", leavesAdvice)
		}
		return
	}
	for i, s := range params {
		name := "parameter " + e.signature().Params().At(i).Name()
		switch {
		case s.reaches(isObjects):
			f.refuseAt(fields.Params, name+" holds a pointer that is mixed with the object's own", "pass a value or a key, or "+useReplica)
		case f.leadsToCells(s):
			f.refuseAt(fields.Params, name+" holds a function that gets the object's memory", "pass it copies of the values, or "+useReplica)
		case e.isScratch(s) && !f.isFlatSlice(s.typ):
			f.refuseAt(fields.Params, "the method writes through "+name+", but may run more than once", "return the new value instead")
		}
	}
	for _, s := range results {
		if f.leadsToCells(s) || s.reaches(isObjects) {
			f.refuseAt(fields.Results, "a pointer into the object leaves it", leavesAdvice)
		} else if s.reaches(func(s *shape) bool { return f.pointsToOurs(s.typ) && s.region.has(argument) }) {
			f.refuseAt(fields.Results, "the caller's pointer comes back, and would be a copy", "return a value")
		}
	}
}

const leavesAdvice = "return a value or a key, or list the twin's methods after its directive and leave this one out"

// isScratch reports whether the method may write the caller's memory through a parameter.
func (e *entry) isScratch(s *shape) bool {
	return s.reaches(func(s *shape) bool {
		r := s.region
		return r.has(argument) && !r.has(inObject) &&
			(r.has(written) || slices.ContainsFunc(e.lent, func(lent *region) bool { return lent.find() == r.find() }))
	})
}

// writesBack reports whether a parameter is a slice that is stored as the object's are, and that the method may write.
func (e *entry) writesBack(s *shape) bool {
	return e.frame.isFlatSlice(s.typ) && slices.ContainsFunc(e.writes, func(l location) bool { return l.region.find() == s.region.find() })
}

// holds reports whether the method has a variable or a temporary value that may refer into r.
func (e *entry) holds(r *region) bool {
	seen := map[*shape]bool{}
	var into func(s *shape) bool
	into = func(s *shape) bool {
		if s == nil || seen[s] || s.region.has(located) {
			return false
		}
		seen[s] = true
		return s.region != nil && s.region.find() == r.find() || slices.ContainsFunc(s.parts(), into)
	}
	for _, f := range e.frames {
		for v, l := range f.vars {
			if v.Name() != "" && into(l.shape) {
				return true
			}
		}
		if slices.ContainsFunc(f.temporaries(), into) {
			return true
		}
	}
	return slices.ContainsFunc(e.held, into)
}

// temporaries returns the values that may wait, in no variable, while other code of the user's runs.
func (f *frame) temporaries() (all []*shape) {
	var calls []*ast.CallExpr
	defers := false
	for n := range ast.Preorder(f.decl.Body) {
		if call, ok := n.(*ast.CallExpr); ok && (f.callees[call.Fun] != nil || f.shapes[call.Fun] != nil) {
			calls = append(calls, call)
		}
		_, deferred := n.(*ast.DeferStmt)
		defers = defers || deferred
	}
	ast.PreorderStack(f.decl.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		e, _ := n.(ast.Expr)
		if _, variable := f.places[e]; f.shapes[e] != nil {
			statement := innermostStatement(stack)
			_, returns := statement.(*ast.ReturnStmt)
			if returns && defers || !variable && slices.ContainsFunc(calls, func(c *ast.CallExpr) bool { return e.End() < c.End() && c.End() <= statement.End() }) {
				all = append(all, f.shapes[e])
			}
		}
		return true
	})
	return all
}

func innermostStatement(stack []ast.Node) ast.Stmt {
	for _, n := range slices.Backward(stack) {
		if s, ok := n.(ast.Stmt); ok {
			return s
		}
	}
	return nil
}

// takesNil reports whether the method may ask if its receiver is nil.
func (e *entry) takesNil() bool {
	return e.guard == nil && slices.ContainsFunc(e.nilChecks, func(s *shape) bool {
		return is[*types.Pointer](s.typ) && s.elem().layout() == e.frame.root.shape.layout()
	})
}
