package collections

import (
	"context"

	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// inTurn runs step in s until it succeeds, or returns [ErrClosed] once closed says that it never
// will. Of the calls that run alone, only the first in line sleeps on the Vars, by Retry, and it
// wakes the next as it leaves. So a commit wakes one goroutine, and need not know of the line.
func inTurn(ctx context.Context, s stmlite.Scope, line *parking.Lot, closed, step func(*stmlite.Tx) bool) error {
	try := func(ctx context.Context, retries bool) (done bool, err error) {
		err = stmlite.Run(ctx, s, stmlite.Options{}, func(tx *stmlite.Tx) error {
			switch done = step(tx); {
			case done:
			case closed(tx):
				return ErrClosed
			case retries:
				tx.Retry()
			}
			return nil
		})
		return done, err
	}
	domain := domainOf(s)
	if domain == nil || ctx == nil || !line.Overdue() { // Run reports the misuse of a nil.
		if done, err := try(ctx, domain == nil); done || err != nil {
			return err
		}
	} else if err := stmlite.Run(ctx, s, stmlite.Options{}, func(tx *stmlite.Tx) error {
		if closed(tx) { // A call that can only fail overtakes nobody, so it need not wait for a stalled one.
			return ErrClosed
		}
		return nil
	}); err != nil {
		return err
	}
	wait := func(ctx context.Context) error {
		var ran error
		if err := line.Wait(ctx, nil, func() bool { _, ran = try(ctx, true); return true }); err != nil {
			return err
		}
		return ran
	}
	if !line.Waiting() { // It will be first, and Retry has a cheaper check for a nested transaction.
		return wait(ctx)
	}
	return core.PanicIfNested(domain.InLine(ctx, 0, wait))
}
