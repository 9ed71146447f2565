package oracle

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"strings"

	"github.com/atomkit/atomkit/stmlite"
)

// A subject is one twin, and the means to make plain values in the state that it started in.
type subject struct {
	newPlain func() reflect.Value
	plain    reflect.Type // *T
	home     string       // the path of T's package
	twin     reflect.Value
	engine   *stmlite.Engine // nil for a wait-free twin
	methods  []string
}

func newSubject[T, W any](plain func() *T, twin func(*T) W, engine *stmlite.Engine, methods []string) *subject {
	initial := plain()
	s := &subject{
		newPlain: func() reflect.Value { return reflect.ValueOf(plain()) },
		plain:    reflect.TypeFor[*T](),
		home:     reflect.TypeFor[T]().PkgPath(),
		twin:     reflect.ValueOf(twin(initial)),
		engine:   engine,
		methods:  methods,
	}
	wipe(s.home, reflect.ValueOf(initial))
	if len(methods) == 0 {
		for m := range s.plain.Methods() {
			s.methods = append(s.methods, m.Name)
		}
	}
	return s
}

func (s *subject) checkMethods() error {
	if len(s.methods) == 0 {
		return fmt.Errorf("%v has no exported method", s.plain)
	}
	for _, name := range s.methods {
		if _, ok := s.plain.MethodByName(name); !ok {
			return fmt.Errorf("%v has no method %s", s.plain, name)
		}
	}
	for _, name := range append([]string{snapshot.method}, s.methods...) {
		if !s.twin.MethodByName(name).IsValid() {
			return fmt.Errorf("%v has no method %s", s.twin.Type(), name)
		}
	}
	return nil
}

// A call holds the seed of its arguments, so that each side, and each replay, gets its own.
type call struct {
	method string
	seed   uint64
}

// snapshot is the call that returns the whole state.
var snapshot = call{method: "Sequential"}

func (s *subject) randomCall(rng *rand.Rand) call {
	return call{s.methods[rng.IntN(len(s.methods))], rng.Uint64()}
}

// arguments returns new arguments for c. Variadic ones come as a slice.
func (s *subject) arguments(c call) (args []reflect.Value) {
	if c == snapshot {
		return nil
	}
	m, _ := s.plain.MethodByName(c.method)
	rng := rand.New(rand.NewPCG(c.seed, 0))
	for i := 1; i < m.Type.NumIn(); i++ {
		args = append(args, random(rng, m.Type.In(i), 0))
	}
	return args
}

func (s *subject) describe(c call) string { return c.method + "(" + format(s.arguments(c)) + ")" }

// An outcome is how a call ended.
type outcome struct {
	results  []reflect.Value
	panicked bool
	reason   any    // of the panic
	stack    []byte // of the panic, in a twin
	slept    bool   // The call's guard was false.
}

func (o outcome) String() string {
	switch {
	case o.panicked:
		return fmt.Sprint(" panics: ", o.reason)
	case o.slept:
		return " would sleep"
	case len(o.results) == 0:
		return ""
	}
	return " = " + format(o.results)
}

func invoke(method reflect.Value, args []reflect.Value, trace bool) (o outcome) {
	defer func() {
		if o.reason = recover(); o.reason != nil {
			o.panicked = true
			if trace {
				o.stack = debug.Stack()
			}
		}
	}()
	if method.Type().IsVariadic() {
		return outcome{results: method.CallSlice(args)}
	}
	return outcome{results: method.Call(args)}
}

func (s *subject) callPlain(plain reflect.Value, c call) outcome {
	if c == snapshot {
		return outcome{results: []reflect.Value{plain}}
	}
	return invoke(plain.MethodByName(c.method), s.arguments(c), false)
}

// replay returns a new plain value on which the calls have been made.
func (s *subject) replay(calls []call) reflect.Value {
	plain := s.newPlain()
	for _, c := range calls {
		s.callPlain(plain, c)
	}
	return plain
}

func (s *subject) callTwin(c call) outcome {
	method, args := s.twin.MethodByName(c.method), s.arguments(c)
	defer wipe(s.home, args...)
	if s.engine == nil {
		return invoke(method, args, true)
	}
	scoped := append([]reflect.Value{reflect.ValueOf(s.engine)}, args...)
	if method.Type().In(0) != reflect.TypeFor[context.Context]() {
		return invoke(method, scoped, true)
	}

	ended, cancel := context.WithCancel(context.Background())
	cancel()
	o := invoke(method, append([]reflect.Value{reflect.ValueOf(ended)}, scoped...), true)
	if o.panicked {
		return o
	}
	last := len(o.results) - 1
	err, _ := o.results[last].Interface().(error)
	o.slept = errors.Is(err, context.Canceled)
	if m, _ := s.plain.MethodByName(c.method); err == nil && m.Type.NumOut() == last {
		o.results = o.results[:last] // The plain method has no such error.
	}
	return o
}

// differ returns the first difference between the plain outcome of c and the twin's, or nil.
func (s *subject) differ(c call, want, got outcome) error {
	switch {
	case want.panicked && got.panicked:
		return nil
	case want.panicked:
		return fmt.Errorf("the plain %s panics, and the twin's does not: %v", c.method, want.reason)
	case got.panicked:
		return fmt.Errorf("the twin's %s panics, and the plain one does not: %v\n%s", c.method, got.reason, got.stack)
	case len(want.results) != len(got.results):
		return fmt.Errorf("%s: plain%v, twin%v", c.method, want, got)
	}
	for i := range want.results {
		// Results are copies, and a wait-free twin treats the slices inside elements as values.
		sharing := c == snapshot && s.engine != nil
		if d := diff(want.results[i], got.results[i], sharing); d != "" {
			return fmt.Errorf("result %d of %s%s", i, c.method, d)
		}
	}
	return nil
}

func format(values []reflect.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		switch {
		case v.Kind() == reflect.Func:
			texts[i] = "func" // Its address would differ from run to run.
		case v.Kind() == reflect.String:
			texts[i] = fmt.Sprintf("%q", v)
		case (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.IsNil():
			texts[i] = "nil"
		default:
			texts[i] = fmt.Sprintf("%+v", v)
		}
	}
	return strings.Join(texts, ", ")
}
