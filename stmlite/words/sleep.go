package words

import (
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// watches has the sleepers. Any number may watch one record, and they do not hold it. Each
// watches addresses, so a commit to another address of the record wakes nobody.
var watches [1 << 12]core.Watches[address]

func (h hash) watches() *core.Watches[address] { return &watches[h%hash(len(watches))] }

// wake follows the CAS that commits. A sleeper pushes its watches and then inspects its records, so one sees the other.
func wake(writes []write) {
	for i := range writes {
		if w := &writes[i]; w.hash.watches().Any() {
			w.hash.watches().Wake(w.at)
		}
	}
}

// watchable is the most reads that are cheap to look at again and again.
const watchable = 32

// awaitChange returns once a read may have changed, with a Tx to start afresh in. It parks
// without one, so sleepers do not crowd others out of the pool.
func awaitChange(current **Tx, timer *core.NestingTimer, again bool) error {
	tx := *current
	ctx, reads, time := tx.attempt.Context, tx.reads.entries, tx.time
	if err := ctx.Err(); err != nil { // First, or a record that never rests would hide it.
		return err
	}
	if again { // Such a record may keep it from parking.
		if _, err := timer.Check(&domain); err != nil {
			return err
		}
	}
	changed := func(r read) bool {
		v, ok := r.hash.record().inspect(ctx, nil)
		return !ok || v.version > time
	}
	if tx.claim != nil {
		tx.dropClaim()
	}
	if len(reads) <= watchable && tx.spinner.Until(func() bool { return slices.ContainsFunc(reads, changed) }) {
		tx.reset()
	} else {
		reads = append(make([]read, 0, 4), reads...) // A few stay on the stack.
		release(current)
		timer.Cleared = timer.Cleared || unpooled.load() == 0 && !txs.AnyInUse() // No body is running, so none is around this.
		where := func(r read) (*core.Watches[address], address) { return r.hash.watches(), r.at }
		if err := core.SleepOn(ctx, &domain, reads, where, changed, nil, timer); err != nil {
			return err
		}
		*current = takeSlow(shared.Affinity())
	}
	(*current).start(ctx)
	return nil
}
