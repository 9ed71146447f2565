package vet

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/atomkit/atomkit/internal/effects"
)

// checkCalls reports what acts outside the run: other transactions, calls of shared objects, and effects.
func (c *checker) checkCalls(r *run) {
	for f, n := range r.nodes() {
		if c.isPartOfEffect(n) {
			continue
		}
		e, ok := n.(*ast.CallExpr)
		if !ok {
			if kind := effects.OfNode(c.info, n); kind != effects.None && (r.kind.isOperation() || !c.pollsContext(n)) {
				c.reportEffect(f, n, kind.String())
			}
			continue
		}
		if k := c.callOf(e, f); !c.checkTransaction(f, e, k) && !c.checkObject(f, e, k) {
			c.checkEffect(f, e, k)
		}
	}
}

// isPartOfEffect reports whether n is the call of a go statement or a case of a select, which is
// reported as a whole.
func (c *checker) isPartOfEffect(n ast.Node) bool {
	if _, started := c.parents[n].(*ast.GoStmt); started {
		return true
	}
	for clause := range nodesOf[*ast.CommClause](c.ancestors(n)) {
		if clause.Comm != nil && contains(clause.Comm, n.Pos()) {
			return true
		}
	}
	return false
}

// pollsContext reports whether n is a select that only asks if a context has ended.
func (c *checker) pollsContext(n ast.Node) bool {
	s, ok := n.(*ast.SelectStmt)
	if !ok || len(s.Body.List) != 2 {
		return false
	}
	a, b := s.Body.List[0].(*ast.CommClause).Comm, s.Body.List[1].(*ast.CommClause).Comm
	if a == nil {
		a, b = b, a
	}
	for e := range nodesOf[*ast.CallExpr](ownNodes(a)) {
		fn := c.callOf(e, nil).fn
		return b == nil && fn != nil && qualified(fn) == "context.Context.Done"
	}
	return false
}

// ownTransaction reports whether k starts a transaction, and returns the Scope that makes it, if any.
func (c *checker) ownTransaction(k call) (scope value, ok bool) {
	if slices.Contains(starters, k.name) {
		return value{}, true
	}
	scope, ok = c.argumentFor(k, c.isScope)
	if !ok || isConstructor(k.fn) || k.code != nil && !c.inspectsScope(k.code) {
		return value{}, false
	}
	t := c.info.TypeOf(c.resolve(scope).expr)
	if t == nil || c.info.Types[scope.expr].IsNil() {
		return value{}, false
	}
	if types.IsInterface(t) { // One from outside the run cannot be its Tx.
		return scope, allOwner(c.origins(scope, toTarget), captured)
	}
	retry, _, _ := types.LookupFieldOrMethod(t, true, nil, "Retry")
	return scope, c.kitName(retry) == ""
}

func (c *checker) checkTransaction(f *frame, e *ast.CallExpr, k call) bool {
	scope, ok := c.ownTransaction(k)
	if !ok {
		return false
	}
	kind := f.run.kind
	if kind != body || scope.expr == nil {
		advice := "call it afterwards"
		if c.hasStmliteTx(f.run) {
			advice = "pass the Tx on, or call it in tx.OnCommit"
		} else if takes(c.signature(f.run.root.fn), c.isTx) {
			advice = "pass the Tx on, or call it afterwards"
		}
		f, at := c.outsideGenerated(f, e)
		c.reportf(f, at, "%s starts a separate transaction inside %s: %s", text(at.Fun), kind, advice)
		return true
	}
	for { // The mistake is where the engine was first taken for a Scope.
		p := c.variable(scope.expr)
		if p == nil || !c.isScope(p.Type()) || !scope.in.owner(p).inRun() || !scope.in.owner(p).args[p].in.inRun() {
			break
		}
		scope = scope.in.owner(p).args[p]
	}
	advice := "pass the Tx"
	if !c.hasStmliteTx(f.run) {
		advice = "make both calls in one body, and pass them its Tx"
	}
	c.reportf(scope.in, scope.expr, "%s is used where the body's Tx belongs, so this is a separate transaction: %s", text(scope.expr), advice)
	return true
}

func (c *checker) checkObject(f *frame, e *ast.CallExpr, k call) bool {
	acts, changes := objectCall(k.name)
	if !acts || len(k.args) == 0 {
		return false
	}
	r, called := f.run, k.args[0]
	own, hasOwn := r.object()
	isOwn := hasOwn && c.sameObject(own, called)
	if !isOwn && allOwner(c.origins(called, toTarget), private) {
		return true
	}
	f, at := c.outsideGenerated(f, e)
	switch {
	case isOwn:
		c.reportf(f, at, "%s calls the object from inside %s on it: use what the function is given", text(at.Fun), r.kind)
	case changes:
		c.reportEffect(f, at, text(at.Fun)+" (a change to a shared object)")
	default:
		c.reportInput(f, at, text(at.Fun)+" (a read of a shared object)")
	}
	return true
}

func (c *checker) sameObject(a, b value) bool {
	x, y := c.origins(a, toTarget), c.origins(b, toTarget)
	return len(x) == 1 && len(y) == 1 && x[0].isSamePlace(y[0])
}

func (c *checker) checkEffect(f *frame, e *ast.CallExpr, k call) {
	if f.run.kind.isOperation() && c.calls(e, f, "context.Context.Err context.Cause") {
		c.reportInput(f, e, text(e.Fun)+" (the state of a context)")
	}
	kind := effects.OfNode(c.info, e)
	if c.variable(e.Fun) != nil || c.isField(e.Fun) {
		kind = max(kind, effects.OfFunc(k.fn))
	}
	if kind == effects.None || c.isHarmless(k, kind) {
		return
	}
	what := text(e.Fun) + " (" + kind.String() + ")"
	switch {
	case kind == effects.Clock && k.fn.Name() == "Sleep" && f.run.kind.isOperation():
		c.reportf(f, e, "%s holds up every goroutine that runs this operation: sleep before the call, or after it", text(e.Fun))
	case kind == effects.Clock, kind == effects.Random, kind == effects.Atomic && effects.Matches("Load Load[IUP]* Range", k.fn.Name()):
		c.reportInput(f, e, what)
	default:
		c.reportEffect(f, e, what)
	}
}

func (c *checker) isField(e ast.Expr) bool {
	_, steps := c.pathOf(e)
	return len(steps) > 0
}

// isHarmless reports whether a call with an effect keeps it to the attempt's own memory, as when
// an operation locks a mutex in its copy of a replica, or has it only once however often it runs.
func (c *checker) isHarmless(k call, kind effects.Kind) bool {
	if k.fn == nil || len(k.args) == 0 {
		return false
	}
	switch kind {
	case effects.IO:
		i := effects.Stream(k.fn)
		return i >= 0 && i < len(k.args) && c.bufferOf(k.args[i]).expr != nil
	case effects.Lock, effects.Atomic, effects.Random:
		return qualified(k.fn) == "sync.Once.Do" ||
			(kind == effects.Atomic || k.fn.Signature().Recv() != nil) && allOwner(c.origins(k.args[0], toTarget), private)
	}
	return false
}

// bufferOf returns a reader or a writer if it is a buffer, or the buffer that it is made around as by
// bufio.NewReader. For any other it returns the zero value.
func (c *checker) bufferOf(stream value) value {
	for range wrapperDepth {
		made := c.resolve(stream)
		if effects.InMemory(c.info.TypeOf(stream.expr)) || effects.InMemory(c.info.TypeOf(made.expr)) {
			return stream
		}
		e, ok := made.expr.(*ast.CallExpr)
		if !ok || len(e.Args) == 0 || !isConstructor(c.callOf(e, made.in).fn) {
			break
		}
		stream = made.in.value(e.Args[0])
	}
	return value{}
}

func (c *checker) reportEffect(f *frame, n ast.Node, what string) {
	r, advice := f.run, "do it after the call has returned"
	if r.kind.isOperation() {
		advice = "return what happened, and act after the call"
	} else if c.hasStmliteTx(r) {
		advice = "move it into tx.OnCommit, or make the body Irrevocable"
	}
	c.reportf(f, n, "%s is repeated whenever %s runs again: %s", what, r.kind, advice)
}

// reportInput reports a value that differs from run to run. A body may use one, but cannot wait for it.
func (c *checker) reportInput(f *frame, n ast.Node, what string) {
	if f.run.kind.isOperation() {
		c.reportf(f, n, "%s differs between the runs of an operation: get the value before the call, and pass it in the argument", what)
		return
	}
	for e := range nodesOf[*ast.CallExpr](c.ancestors(n)) {
		if c.isAwait(e) && !c.mentions(e.Args[len(e.Args)-1], c.isTxVariable) {
			c.reportf(f, n, "%s cannot wake Await: wait for what the transaction reads, or for a context", what)
		}
	}
}

func (c *checker) isTxVariable(v *types.Var) bool { return c.isTx(v.Type()) }
