package checking

import (
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
)

// mostRuns is how many runs of a body must each differ from the one before. A result that
// changes once proves nothing: a deadline may have passed, or a context ended.
const mostRuns = 8

// Body runs a transaction's body, undoes it, and runs it again for the result. It panics, in the
// name of pkg, if the results keep differing.
//
// Undo must lead back to the very state that the first run saw, whatever others have committed.
// Run must panic if its attempt has failed, for then its result means nothing.
func Body[R any](c *Call, pkg string, run func() R, undo func()) R {
	last := run()
	for runs := 2; ; runs++ {
		undo()
		result := run()
		if c.unsteady {
			return result
		}
		d := difference(last, result, anyOrder|anyTime)
		if d == "" {
			return result
		}
		if last = result; runs == mostRuns {
			panic(fmt.Sprintf("%s: runs of a function on one state keep giving different results (%s): it has a side effect, "+
				"or returns a clock's value or a random number; move that out of it", pkg, d))
		}
	}
}

// Operation is [Body] for a function that may depend on nothing but the state and its argument.
// So one difference is enough.
func Operation[R any](pkg string, run func() R, undo func()) R {
	first := run()
	undo()
	result := run()
	if d := difference(first, result, anyOrder); d != "" {
		panic(fmt.Sprintf("%s: two runs of an operation on one state gave different results (%s): "+
			"it must depend on that state and its argument alone, and have no other effect", pkg, d))
	}
	return result
}

// A Reference is one more copy of a replicated value, where an operation cannot be undone. Each
// operation runs on it first, and its result there is what those on the other copies must match.
// Nobody else gets that result, so it is still as it was when a late copy comes to the operation.
type Reference[T any] struct {
	Value   T
	failure atomic.Pointer[string] // found, and not yet reported
}

// Replicated returns op for the copies that r stands beside. Each copy must run the operations
// in one order, and then r does too, one at a time: whoever first starts an operation has seen
// the one before it end.
func Replicated[T, A, R any](r *Reference[T], op func(T, A) R) func(T, A) R {
	var once sync.Once
	var want R
	wantPanic := true
	return func(value T, arg A) (result R) {
		once.Do(func() {
			defer func() { _ = recover() }() // The caller gets that of a real copy.
			want, wantPanic = op(r.Value, arg), false
		})
		panicked := true
		defer func() {
			d := ""
			if panicked != wantPanic {
				d = "only one is a panic"
			} else if !panicked {
				d = difference(want, result, 0)
			}
			if d != "" {
				name := runtime.FuncForPC(reflect.ValueOf(op).Pointer()).Name()
				r.failure.CompareAndSwap(nil, new(fmt.Sprintf("%s gave different results on two copies (%s)", name, d)))
			}
		}()
		result, panicked = op(value, arg), false
		return result
	}
}

// Report panics, in the name of pkg, if results have differed since the last report. An
// operation cannot panic for itself: it may be running late, when its caller has gone.
func (r *Reference[T]) Report(pkg string) {
	if r.failure.Load() == nil {
		return
	}
	if failure := r.failure.Swap(nil); failure != nil {
		panic(fmt.Sprintf("%s: %s: an op is not deterministic, an argument was changed, a Read wrote, or clone is not faithful", pkg, *failure))
	}
}
