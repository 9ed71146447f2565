package replica

import (
	"github.com/atomkit/atomkit/internal/panics"
	"github.com/atomkit/atomkit/internal/shared"
)

// A call is the one allocation of a Do.
type call[T, A, R any] struct {
	entry[T]
	op  func(T, A) R
	arg A

	// A caller whose operation others ran finds its outcome in one of these. They see to
	// that before they publish a later version.
	boxed  shared.Pointer[outcome[R]] // for a panic, or where the first to run op has stalled
	result R
}

// The states of a call.
const (
	logged    = iota
	started   // by another goroutine, which may write result
	recorded  // result is set, or the caller has run op itself and needs none
	withdrawn // the caller's clone panicked before anybody started op, so nobody runs it
)

type outcome[R any] struct {
	result   R
	panicked *panics.Caught
}

func (o *outcome[R]) unwrap() R {
	if o.panicked != nil {
		o.panicked.Raise()
	}
	return o.result
}

// run is the only caller of op; appendContended looks for it on the stack.
func (c *call[T, A, R]) run(value T) (out outcome[R]) {
	ended := false
	defer func() {
		if !ended {
			out.panicked = panics.Catch(recover())
		}
	}()
	out.result = c.op(value, c.arg)
	ended = true
	return out
}

// replay runs another goroutine's call, or an earlier one, on the caller's copy.
func (c *call[T, A, R]) replay(value T) {
	first := c.state.Load() == logged && c.state.CompareAndSwap(logged, started)
	state := c.state.Load()
	if state == withdrawn {
		return
	}
	out := c.run(value)
	switch {
	case first && out.panicked == nil:
		c.result = out.result
		c.state.Store(recorded)
	case state == started && c.boxed.Load() == nil:
		c.boxed.Store(new(out))
	}
}

// withdraw keeps op from running, unless somebody has started it. The entry stays in the log
// until a later one is published, so it lets go of the argument.
func (c *call[T, A, R]) withdraw() {
	if c.state.CompareAndSwap(logged, withdrawn) {
		c.op, c.arg = nil, *new(A)
	}
}

// outcome is for a caller whose operation has taken effect without it.
func (c *call[T, A, R]) outcome() R {
	if c.state.Load() == recorded {
		return c.result
	}
	return c.boxed.Load().unwrap()
}
