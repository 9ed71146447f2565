package words

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// settles counts the calls of Settle.
var settles counter

// Settle returns once every earlier commit is in memory for good, or returns the error that ends ctx.
// Plain access may then follow to variables that no transaction can reach any more: unlink a node in a
// transaction, call Settle, and the node is yours.
//
// It blocks for as long as a commit that has taken effect, or one that has taken over its writes, is stalled
// before the last of them. It waits for no sleeper, and for no body but one that keeps failing, for a finite time.
func Settle(ctx context.Context) error {
	// Three things could still touch such a node. A body that had found it sees the count change
	// at its next load, checks its reads, and ends before it uses the value. A commit that has checked its reads
	// is in its place, and is waited for or aborted. And once those have finished, their writes
	// can only be repeated by the last to leave a record that is stolen.
	checkContext(ctx)
	if claims.Any() { // Calls in a loop would starve a long reader, as commits would.
		if claims.Honour(&core.Attempt{Domain: &domain, Context: ctx, Age: clock.load()}, nil) == core.Cancelled {
			return ctx.Err()
		}
	}
	count := settles.add(1)
	for _, p := range places(false) {
		if d := p.descriptor(); d != nil {
			if err := d.awaitWrites(ctx); err != nil {
				return err
			}
		}
	}
	for r := record(0); int(r) < recordCount() && stolenRecords.Load() != 0; r++ {
		if r.stolenBefore(count) {
			if err := backoff.Poll(ctx, func(time.Duration) bool { return !r.stolenBefore(count) }); err != nil {
				return err
			}
		}
	}
	orderAfterAccesses()
	return nil
}

// awaitWrites waits until d's present commit, if any, has finished or is aborted.
func (d *descriptor) awaitWrites(ctx context.Context) error {
	first := d.status.Load()
	if first&(aborted|finished) != 0 {
		return nil
	}
	ticket := first &^ flags
	limit := time.Duration(shared.Patience(1)) * (spinTime + time.Duration(d.patience.Load()))
	return backoff.Poll(ctx, func(waited time.Duration) bool {
		s := d.status.Load()
		if s == ticket {
			return waited >= limit && d.status.CompareAndSwap(ticket, ticket|aborted)
		}
		return s != ticket|committed
	})
}

// stolenBefore reports whether r is stolen, and has not been free since before that call of Settle.
func (r record) stolenBefore(count uint64) bool {
	for s := r.load(); s.stolen(); s = r.load() {
		if t := r.theft(s); t != nil {
			return t.settles < count
		}
	}
	return false
}
