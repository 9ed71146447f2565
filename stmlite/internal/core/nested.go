package core

import (
	"context"
	"errors"
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/callstack"
	"github.com/atomkit/atomkit/internal/shared"
)

// A transaction that is started inside a body of its own engine waits for that body for ever.
// Or it makes the body fail again and again, until the engine has others wait for the body,
// which comes to the same. So every wait that a body can prolong goes through this file, and
// one that has lasted looks at the goroutine's stack. The paths that do not wait record nothing.

// suspicious is how long a wait lasts before it may be found out.
const suspicious = 100 * time.Millisecond

// ErrNested ends such a wait. Callers undo what they have begun, and then call PanicIfNested.
var ErrNested = errors.New("stmlite: a transaction was started inside a body of the same Engine, " +
	"and may wait for it for ever; pass the Tx on")

// PanicIfNested returns any other error of a wait.
func PanicIfNested(err error) error {
	if errors.Is(err, ErrNested) {
		panic(err.Error())
	}
	return err
}

// nested reports whether the goroutine is in more attempts on d than its caller's own, which
// are 0 or 1. Both functions take the Domain as their first argument.
func (d *Domain) nested(own int) bool {
	return callstack.Inside(d, own, "/stmlite.attempt", "/stmlite/words.attempt")
}

// Poll is [backoff.Poll] for a wait of an attempt.
func (a *Attempt) Poll(ctx context.Context, done func(waited time.Duration) bool) Verdict {
	looked, nested := false, false
	err := backoff.Poll(ctx, func(waited time.Duration) bool {
		if waited >= suspicious && !looked {
			looked, nested = true, a.Domain.nested(1)
		}
		return nested || done(waited)
	})
	if nested {
		return Nested
	}
	return waited(err)
}

// InLine calls wait, which stands in a line until its context ends. It would lose its place if
// it were stopped to look at the stack, so the look comes first. Own is as for nested.
func (d *Domain) InLine(ctx context.Context, own int, wait func(context.Context) error) error {
	if !d.nested(own) {
		return wait(ctx)
	}
	limited, cancel := context.WithTimeout(ctx, suspicious)
	defer cancel()
	if err := wait(limited); err == nil || ctx.Err() != nil {
		return err
	}
	return ErrNested
}

// A NestingTimer times all the Retries of a transaction as one wait, since it may be woken for nothing
// again and again. The zero value has not begun.
type NestingTimer struct {
	// Cleared says that the transaction is known not to be nested.
	Cleared bool
	begun   bool
	due     time.Duration
}

// Check returns [ErrNested], or else how long the caller may sleep before it must call again.
// Zero means for ever.
func (v *NestingTimer) Check(d *Domain) (time.Duration, error) {
	if v.Cleared {
		return 0, nil
	}
	now := shared.Now()
	if !v.begun {
		v.begun, v.due = true, now+suspicious
	}
	if now < v.due {
		return v.due - now, nil
	}
	if d.nested(0) {
		return 0, ErrNested
	}
	v.Cleared = true
	return 0, nil
}

// waited turns the error of a wait into a verdict.
func waited(err error) Verdict {
	switch {
	case err == nil:
		return OK
	case errors.Is(err, ErrNested):
		return Nested
	default:
		return Cancelled
	}
}
