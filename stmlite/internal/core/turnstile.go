package core

import (
	"context"

	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Turnstile admits one transaction at a time. Those that wait are served in turn, and
// a newcomer may overtake them only for a millisecond. Call Init first.
type Turnstile struct {
	taken shared.Uint32
	line  parking.Lot
}

// Init prepares t. Tests in several synctest bubbles at once may share its engine: the default one.
func (t *Turnstile) Init() { t.line.AcrossBubbles = true }

// TryEnter enters if that needs no wait.
func (t *Turnstile) TryEnter() bool { return !t.line.Overdue() && t.take() }

func (t *Turnstile) take() bool { return t.taken.CompareAndSwap(0, 1) }

func (t *Turnstile) wait(ctx context.Context) error {
	return t.line.Wait(ctx, func() bool { return t.taken.Load() == 0 }, t.take)
}

// Enter sleeps until it is the caller's turn, or ctx ends. It is for a Turnstile that nobody
// holds while a body runs.
func (t *Turnstile) Enter(ctx context.Context) Verdict {
	if t.TryEnter() { // A context that has ended matters only to a wait.
		return OK
	}
	return waited(t.wait(ctx))
}

// EnterFor is Enter for a Turnstile that is held for the length of an attempt.
func (t *Turnstile) EnterFor(a *Attempt) Verdict {
	if t.TryEnter() {
		return OK
	}
	return waited(a.Domain.InLine(a.Context, 1, t.wait))
}

// Leave ends the caller's turn.
func (t *Turnstile) Leave() {
	t.taken.Store(0)
	t.line.Wake()
}
