package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/atomkit/atomkit/internal/effects"
)

// An owner says whose memory a place is.
type owner uint8

const (
	unknown  owner = iota
	private        // The attempt's own: a local variable, what it made, or the copy that it was given.
	captured       // A variable from outside the run, or what that points to.
	shared         // What a value in the shared state points to. Other goroutines may be reading it.
)

// An origin is one place that an expression may denote.
type origin struct {
	owner       owner
	variable    *types.Var // With steps, the place, if it is captured.
	steps       []step
	viaArgument bool // It was reached through an operation's argument.
}

func (o origin) isSamePlace(other origin) bool {
	return o.variable != nil && o.variable == other.variable && slices.EqualFunc(o.steps, other.steps, sameIndex)
}

// holds reports whether reading o uses the value of a captured place.
func (o origin) holds(place origin) bool {
	return o.variable == place.variable &&
		(hasPrefix(o.steps, place.steps, sameIndex) || hasPrefix(place.steps, o.steps, sameIndex) && !indirect(place.steps[len(o.steps):]))
}

// origins returns the places that v, followed by steps, may denote. It follows each pointer, slice
// and map on the way back through the assignments that may have made it.
func (c *checker) origins(v value, steps []step) []origin {
	s := search{checker: c, budget: 256}
	s.expr(v, 0, steps)
	return s.found
}

func anyOwner(origins []origin, want owner) bool {
	return slices.ContainsFunc(origins, func(o origin) bool { return o.owner == want })
}

func allOwner(origins []origin, want owner) bool {
	return len(origins) > 0 && !slices.ContainsFunc(origins, func(o origin) bool { return o.owner != want })
}

type search struct {
	*checker
	found       []origin
	following   []ast.Expr // The left sides of the assignments on the way here, to stop at n = n.next.
	viaArgument bool
	budget      int
}

func (s *search) add(o owner) {
	s.found = append(s.found, origin{owner: o, viaArgument: s.viaArgument})
}

// expr searches from the nth value of v.
func (s *search) expr(v value, nth int, more []step) {
	if s.budget--; s.budget < 0 {
		s.add(unknown)
		return
	}
	root, steps := s.pathFrom(v, more)
	if variable := s.variable(root); variable != nil {
		s.inVariable(variable, root, v.in, steps)
		return
	}
	if !indirect(steps) {
		s.add(private)
		return
	}
	switch e := root.(type) {
	case *ast.Ident: // It is nil, which points to nothing.
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			s.expr(v.in.value(e.X), 0, steps[1:])
		} else {
			s.add(unknown)
		}
	case *ast.SliceExpr:
		switch {
		case e.Slice3 && isSpare(steps):
			s.add(private)
		case is[*types.Array](s.info.TypeOf(e.X)):
			s.expr(v.in.value(e.X), 0, steps[1:])
		default:
			s.expr(v.in.value(e.X), 0, steps)
		}
	case *ast.TypeAssertExpr:
		s.expr(v.in.value(e.X), 0, steps)
	case *ast.CompositeLit:
		s.inLiteral(e, v.in, steps)
	case *ast.CallExpr:
		s.inResult(e, v.in, nth, steps)
	default:
		s.add(unknown)
	}
}

func isSpare(steps []step) bool { return slices.EqualFunc(steps, toSpare, sameStep) }

func (s *search) inLiteral(lit *ast.CompositeLit, f *frame, steps []step) {
	if steps[0].kind == deref {
		steps = steps[1:]
	}
	switch {
	case !indirect(steps):
		s.add(private)
	case steps[0].kind == field:
		if e := s.fieldValue(lit, steps[0].field); e != nil {
			s.expr(f.value(e), 0, steps[1:])
		}
	default:
		for _, e := range lit.Elts {
			s.expr(f.value(elementValue(e)), 0, steps[1:])
		}
	}
}

// shallowCopies return a new slice, map or iterator with the elements of their first argument.
const shallowCopies = "slices.Clone slices.Collect slices.Sorted* slices.Values maps.Clone maps.Collect maps.Values"

func (s *search) inResult(e *ast.CallExpr, f *frame, nth int, steps []step) {
	k := s.callOf(e, f)
	if k.name == "stmlite.Do" && len(k.args) == 2 {
		k = s.function(k.args[1]) // Its results are those of its body.
	}
	deep := indirect(steps[1:]) // The place lies behind an element of the result, not in it.
	name := s.builtin(e)
	if k.fn != nil && k.code == nil {
		name = qualified(k.fn)
	}
	switch {
	case s.isConversion(e):
		s.expr(k.args[0], 0, steps)
	case name == "append" && deep:
		for i, arg := range k.args {
			if i == 0 || e.Ellipsis.IsValid() {
				s.expr(arg, 0, steps)
			} else {
				s.expr(arg, 0, steps[len(toElements):])
			}
		}
	case name == "append":
		s.expr(k.args[0], 0, toSpare) // The result is new, unless there was room.
	case name == "make", name == "new" && !deep, name == "slices.Clip" && isSpare(steps):
		s.add(private)
	case name == "slices.Clip", name == "sort.Reverse":
		s.expr(k.args[0], 0, steps)
	case effects.Matches(shallowCopies, name):
		if deep {
			s.expr(k.args[0], 0, steps)
		} else {
			s.add(private)
		}
	case name == "rand.New":
		s.expr(k.args[0], 0, toTarget) // Its state is that of its source.
	case strings.HasPrefix(name, "rand.New"):
		s.add(private)
	case s.readsState(k):
		s.add(shared)
	case k.code != nil && !f.isCalling(k.code):
		callee := s.enter(k, f, e)
		for ret := range nodesOf[*ast.ReturnStmt](ownNodes(bodyOf(k.code))) {
			switch results := s.signature(k.code).Results(); {
			case len(ret.Results) == results.Len():
				s.expr(callee.value(ret.Results[nth]), 0, steps)
			case len(ret.Results) == 1:
				s.expr(callee.value(ret.Results[0]), nth, steps)
			default:
				s.inVariable(results.At(nth), ret, callee, steps)
			}
		}
	default:
		s.add(unknown)
	}
}

// readsState reports whether k is one of the kit's getters, whose results point to shared data.
func (c *checker) readsState(k call) bool {
	pkg, _, _ := strings.Cut(k.name, ".")
	switch _, method := splitName(k.name); pkg {
	case "stmlite", "words", "collections", "universal":
		return k.name != "stmlite.Do" && (takes(k.fn.Signature(), c.isHandle) || takes(k.fn.Signature(), c.isScope))
	case "largevar":
		return method == "Load"
	}
	return false
}

// inVariable searches from variable v, as it is at the node use of frame f.
func (s *search) inVariable(v *types.Var, use ast.Node, f *frame, steps []step) {
	home := f.owner(v)
	if !home.inRun() {
		s.found = append(s.found, origin{captured, v, steps, s.viaArgument})
		return
	}
	if !indirect(steps) {
		s.add(private)
		return
	}
	if all := s.assigned[v]; len(all) > 0 && all[0].lhs == nil && all[0].rhs != nil { // That of a type switch.
		s.expr(home.value(all[0].rhs), 0, steps)
		return
	}
	definitions, initial := s.definitions(v, use, f, steps)
	for _, d := range definitions {
		if !slices.Contains(s.following, d.lhs) {
			s.following = append(s.following, d.lhs)
			s.inDefinition(d)
			s.following = s.following[:len(s.following)-1]
		}
	}
	if initial && isParameter(v) {
		s.inParameter(v, home, steps)
	}
}

func (s *search) inDefinition(d definition) {
	switch t := s.info.TypeOf(d.rhs); {
	case d.declaresZero():
	case d.rhs == nil:
		s.add(unknown)
	case !d.ranges():
		s.expr(d.in.value(d.rhs), d.nth, d.rest)
	case is[*types.Array](t):
		s.expr(d.in.value(d.rhs), 0, slices.Concat(toElements[1:], d.rest))
	default:
		s.expr(d.in.value(d.rhs), 0, slices.Concat(toElements, d.rest))
	}
}

func (s *search) inParameter(p *types.Var, f *frame, steps []step) {
	r := f.run
	if arg, bound := f.args[p]; bound {
		outer := s.viaArgument
		s.viaArgument = outer || f == r.root && arg.via == nil
		s.expr(arg, 0, steps)
		s.viaArgument = outer
		return
	}
	given := f == r.root && r.start.fn != nil
	switch {
	case given && r.kind == replicaOp, given && r.kind == update && !indirect(steps[1:]):
		s.add(private)
	case given && !s.isHandle(p.Type()), s.isUpdateCallback(f):
		s.add(shared)
	default:
		s.add(unknown)
	}
}

// isUpdateCallback reports whether a collection calls f, with the old value of an entry.
func (c *checker) isUpdateCallback(f *frame) bool {
	e, ok := f.site.(*ast.CallExpr)
	return ok && strings.HasPrefix(c.callOf(e, f.caller).name, "collections.")
}
