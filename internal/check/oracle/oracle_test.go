package oracle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/stmlite"
)

type stack struct {
	items []int
	calls int
}

func newStack() *stack { return &stack{items: []int{7}} }

func (s *stack) clone() *stack { return &stack{slices.Clone(s.items), s.calls} }

func (s *stack) Push(items ...int) { s.items = append(s.items, items...) }
func (s *stack) Reset(items []int) { s.items = items }
func (s *stack) Items() []int      { return s.items }

// At writes before it may panic.
func (s *stack) At(i int) int {
	s.calls++
	return s.items[i]
}

func (s *stack) Find(match func(int) bool) (int, error) {
	if i := slices.IndexFunc(s.items, match); i >= 0 {
		return i, nil
	}
	return 0, errors.New("no match")
}

// lockedStack has the shape of a wait-free twin, and the fault that it is told to have.
type lockedStack struct {
	mu    sync.Mutex
	state *stack
	fault string
}

func withFault(fault string) func(*stack) *lockedStack {
	return func(initial *stack) *lockedStack {
		if fault != "keeps the initial value" {
			initial = initial.clone()
		}
		return &lockedStack{state: initial, fault: fault}
	}
}

func (l *lockedStack) update(fn func(*stack)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	next := l.state.clone()
	if l.fault == "keeps the writes of a panic" {
		l.state = next
	}
	fn(next)
	l.state = next
}

func (l *lockedStack) Push(items ...int) {
	if l.fault == "loses a write" && len(items) == 3 {
		return
	}
	l.update(func(s *stack) { s.Push(items...) })
}

func (l *lockedStack) Reset(items []int) {
	switch l.fault {
	case "keeps an argument":
	case "makes empty nil":
		items = append([]int(nil), items...)
	default:
		items = slices.Clone(items)
	}
	l.update(func(s *stack) { s.Reset(items) })
}

func (l *lockedStack) Items() []int {
	if l.fault == "gives its memory out" {
		return l.state.items
	}
	return l.Sequential().items
}

func (l *lockedStack) At(i int) (item int) {
	if l.fault == "does not panic" && i < 0 {
		return 0
	}
	l.update(func(s *stack) { item = s.At(i) })
	return item
}

func (l *lockedStack) Find(match func(int) bool) (int, error) {
	i, err := l.Sequential().Find(match)
	switch {
	case err != nil && l.fault == "changes an error":
		err = errors.New("not found")
	case err != nil && l.fault == "panics":
		panic(err)
	}
	return i, err
}

func (l *lockedStack) Sequential() *stack {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state.clone()
}

// txStack has the shape of a transactional twin of Push and At, where At awaits an item.
type txStack struct {
	state *stmlite.Var[*stack]
	step  int // what At adds to its result, which should be nothing
}

func (x *txStack) update(ctx context.Context, s stmlite.Scope, fn func(*stmlite.Tx, *stack)) error {
	return stmlite.Run(ctx, s, stmlite.Options{}, func(tx *stmlite.Tx) error {
		next := x.state.Get(tx).clone()
		fn(tx, next)
		x.state.Set(tx, next)
		return nil
	})
}

func (x *txStack) Push(s stmlite.Scope, items ...int) {
	_ = x.update(context.Background(), s, func(_ *stmlite.Tx, next *stack) { next.Push(items...) })
}

func (x *txStack) At(ctx context.Context, s stmlite.Scope, i int) (item int, err error) {
	err = x.update(ctx, s, func(tx *stmlite.Tx, next *stack) {
		tx.Await(i < len(next.items))
		item = next.At(i) + x.step
	})
	return item, err
}

func (x *txStack) Sequential(s stmlite.Scope) (state *stack) {
	_ = x.update(context.Background(), s, func(_ *stmlite.Tx, next *stack) { state = next.clone() })
	return state
}

// recorder keeps the failure that a check reports.
type recorder struct {
	testing.TB
	failure string
}

func (r *recorder) Error(args ...any)                 { r.failure = fmt.Sprint(args...) }
func (r *recorder) Errorf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }

func failure(t *testing.T, check func(testing.TB)) string {
	r := &recorder{TB: t}
	check(r)
	return r.failure
}

func TestAFaithfulTwinPasses(t *testing.T) {
	WaitFree(t, newStack, withFault(""), 1, 300)
	LinearizableWaitFree(t, newStack, withFault(""), 1, 20)
	twin := func(initial *stack) *txStack { return &txStack{state: stmlite.NewVar(initial.clone())} }
	Tx(t, newStack, twin, 1, 40, "Push", "At")
	LinearizableTx(t, newStack, twin, 1, 10, "Push", "At")
}

func TestEachFaultIsFound(t *testing.T) {
	for fault, want := range map[string]string{
		"keeps the initial value":     "Sequential.items",
		"keeps the writes of a panic": "Sequential.calls",
		"loses a write":               "Sequential.items: length",
		"keeps an argument":           "Sequential.items[",
		"makes empty nil":             "twin is nil: true",
		"gives its memory out":        "Sequential.items[",
		"does not panic":              "the plain At panics",
		"panics":                      "the twin's Find panics",
		"changes an error":            "plain no match, twin not found",
	} {
		got := failure(t, func(t testing.TB) { WaitFree(t, newStack, withFault(fault), 5, 300) })
		assert.Contains(t, got, want, fault)
		assert.Contains(t, got, "seed 5", fault)
	}
}

func TestAFailureListsTheCalls(t *testing.T) {
	got := failure(t, func(t testing.TB) { WaitFree(t, newStack, withFault("loses a write"), 1, 300, "Push") })
	assert.Regexp(t, `\tPush\(\[\S+ \S+ \S+\]\)\n$`, got)
}

func TestAMethodThatAwaitsIsCompared(t *testing.T) {
	twin := func(initial *stack) *txStack { return &txStack{stmlite.NewVar(initial.clone()), 1} }
	assert.Contains(t, failure(t, func(t testing.TB) { Tx(t, newStack, twin, 1, 40, "Push", "At") }), "result 0 of At")
	assert.Contains(t, failure(t, func(t testing.TB) { LinearizableTx(t, newStack, twin, 1, 10, "Push", "At") }), "not linearizable")
	assert.Contains(t, failure(t, func(t testing.TB) { Tx(t, newStack, twin, 1, 40) }), "has no method Find")
}

func TestALostWriteIsNotLinearizable(t *testing.T) {
	got := failure(t, func(t testing.TB) { LinearizableWaitFree(t, newStack, withFault("loses a write"), 1, 10, "Push", "At") })
	assert.Contains(t, got, "seed 1: the history is not linearizable")
}

func TestGraphsAreComparedWithTheirSharing(t *testing.T) {
	type node struct {
		n    float64
		next *node
	}
	type graph struct {
		root   node
		a, b   []int
		p      *int
		m1, m2 map[int]any
	}
	build := func() *graph {
		g := &graph{a: []int{1, 1, 1}, m1: map[int]any{1: "x"}}
		g.root = node{math.NaN(), &node{2, &g.root}}
		g.b, g.p, g.m2 = g.a[1:], &g.a[0], g.m1
		return g
	}
	compare := func(a, b *graph, sharing bool) string { return diff(reflect.ValueOf(a), reflect.ValueOf(b), sharing) }
	require.Empty(t, compare(build(), build(), true))
	for path, unshare := range map[string]func(*graph){
		".root.next.next": func(g *graph) { g.root.next.next = new(g.root) },
		".b[0]":           func(g *graph) { g.b = slices.Clone(g.b) },
		".p":              func(g *graph) { g.p = &g.a[1] },
		".m2":             func(g *graph) { g.m2 = map[int]any{1: "x"} },
	} {
		g := build()
		unshare(g)
		assert.Contains(t, compare(build(), g, true), path+": shared")
		assert.Contains(t, compare(g, build(), true), path+": shared")
		assert.Empty(t, compare(build(), g, false), path)
	}
	g := build()
	g.m1[1] = 1
	assert.Equal(t, ".m1[1]: plain string, twin int", compare(build(), g, false))

	wipe(reflect.TypeFor[graph]().PkgPath(), reflect.ValueOf(g), reflect.ValueOf(g.root.next))
	assert.Equal(t, graph{}, *g)
}

func TestArgumentsDependOnlyOnTheSeed(t *testing.T) {
	type all struct {
		B bool
		U uint8
		F float32
		A [2]string
		M map[string][]int
		P *complex128
		E error
		X any
		g func(int) int
	}
	draw := func(seed uint64) reflect.Value {
		return random(rand.New(rand.NewPCG(seed, 0)), reflect.TypeFor[all](), 0)
	}
	for seed := range uint64(20) {
		a, b := draw(seed), draw(seed)
		assert.Empty(t, diff(a, b, true))
		assert.NotEmpty(t, diff(a, draw(seed+1), true))
		assert.Equal(t, a.Interface().(all).g(3), b.Interface().(all).g(3))
	}
}
