package words

import (
	"context"
	"errors"
	"runtime"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

var (
	txs      slots.Pool[Tx]
	unpooled counter // Txs in use that have no slot
	claims   core.Claims
	domain   core.Domain // stands for this package in the search for nested transactions
)

func init() { makePool() }

func makePool() { txs.Init(func(_ int, tx *Tx) { tx.init() }) }

// errUnwinding is the panic that leaves a body early. Tx.signal has the reason.
var errUnwinding = errors.New("words: this attempt has ended; let the panic pass")

const nested = "words: a transaction was started inside a body, and may wait for it for ever; pass the Tx on"

// Atomically runs fn as one step, and returns its error. An error or a panic leaves
// memory untouched. Fn may run more than once, and must not start another transaction.
func Atomically(fn func(*Tx) error) error { return Run(context.Background(), fn) }

// Run is [Atomically] with a context. If that has ended when the transaction has to wait or to run
// again, Run writes nothing and returns the context's error.
func Run(ctx context.Context, fn func(*Tx) error) error {
	checkContext(ctx)
	if checking.Enabled {
		fn = checked(fn)
	}
	var tx *Tx
	affinity := shared.Affinity()
	if slot := txs.Preferred(affinity); slot != nil && slot.Take() {
		tx = &slot.State
	} else {
		tx = takeSlow(affinity)
	}
	// Not in attempt: its recover cannot tell that a Goexit is under way, and will go on.
	defer release(&tx)
	tx.start(ctx)
	next, err := attempt(&domain, tx, fn)
	if next != finish {
		return runSlow(&tx, fn, next)
	}
	return err
}

func checkContext(ctx context.Context) {
	if ctx == nil {
		panic("words: the context is nil")
	}
}

// next is what follows an attempt.
type next uint8

const (
	finish next = iota
	backOff
	sleep
	panicNested
)

// attempt runs the body once, and leaves the logs as they are. Package core finds nested
// transactions by this function's name and first argument in a traceback.
func attempt(d *core.Domain, tx *Tx, fn func(*Tx) error) (next next, err error) {
	defer func() {
		if tx.live = false; tx.signal != none {
			_ = recover() // Any other panic comes from a consistent state, and goes on with its stack.
			next, err = tx.abort()
		}
	}()
	tx.live, tx.time, tx.settles = true, clock.load(), settles.load()
	if tx.attempt.Failures == 0 {
		tx.attempt.Age = tx.time
	}
	err = fn(tx)
	runtime.KeepAlive(d)
	if err != nil || tx.signal != none || tx.written == 0 { // With no writes, it linearizes where it took its time.
		return finish, err
	}
	switch tx.commit() {
	case core.OK:
		return finish, nil
	case core.Cancelled:
		return finish, tx.attempt.Context.Err()
	case core.Nested:
		return panicNested, nil
	default:
		return backOff, nil
	}
}

// abort ends an attempt whose body was left by a signal.
func (tx *Tx) abort() (next, error) {
	s := tx.signal
	switch tx.signal = none; {
	case s == failed:
		return backOff, nil
	case len(tx.reads.entries) == 0:
		return finish, stmlite.ErrNothingRead
	default:
		return sleep, nil
	}
}

// runSlow is the retry loop. It keeps in *current the Tx that Run has to release, or nil.
func runSlow(current **Tx, fn func(*Tx) error, next next) (err error) {
	var delay backoff.Backoff
	var timer core.NestingTimer
	for slept := false; next != finish; next, err = attempt(&domain, *current, fn) {
		switch tx := *current; next {
		case sleep:
			if err := awaitChange(current, &timer, slept); errors.Is(err, core.ErrNested) {
				panic(nested)
			} else if err != nil {
				return err
			}
			delay, slept = backoff.Backoff{}, true
		case panicNested:
			panic(nested)
		default:
			if err := tx.attempt.Context.Err(); err != nil { // It may be what ended the attempt.
				return err
			}
			tx.reset()
			if tx.attempt.Failures++; tx.attempt.Failures > 1 {
				delay.Wait()
			}
			if tx.attempt.Struggling() {
				tx.stakeClaim()
			}
		}
	}
	return err
}

// takeSlow returns an idle Tx. It never waits.
func takeSlow(affinity uint32) *Tx {
	if !race.Enabled {
		if slot := txs.Take(affinity); slot != nil {
			slot.State.latch = &slot.Latch
			return &slot.State
		}
	}
	unpooled.add(1)
	tx := new(Tx)
	tx.init()
	return tx
}

func (tx *Tx) init() { tx.descriptor, tx.attempt.Domain = newDescriptor(), &domain }

func (tx *Tx) start(ctx context.Context) {
	tx.attempt.Context, tx.attempt.Failures, tx.attempt.Escalations, tx.evictions = ctx, 0, 0, 0
}

// reset readies tx for another attempt. It clears short logs by loops, for clear makes two calls.
func (tx *Tx) reset() {
	if reads := tx.reads.entries; tx.reads.short() {
		for i := range reads {
			reads[i].at = nil
		}
		tx.reads.entries = tx.reads.entries[:0]
	} else {
		tx.reads.reset()
	}
	if tx.written == 0 {
		return
	}
	tx.written, tx.overwritten = 0, 0
	switch d := tx.descriptor; {
	case d.pinned.Load() != 0:
		tx.descriptor = newDescriptor()
		tx.place.set(tx.descriptor, tx.ticket)
	case d.writes.short():
		writes := d.writes.entries
		for i := range writes {
			writes[i].at, writes[i].data.pointer = nil, nil
		}
		d.writes.entries = d.writes.entries[:0]
	default:
		d.writes.reset()
	}
}

// stakeClaim also makes all who start later younger. Blind writers never move the clock, and a
// stream of claims of one age would hold up a commit for ever.
func (tx *Tx) stakeClaim() {
	clock.reach(tx.attempt.Age + 1)
	tx.claim = claims.Stake(&tx.attempt, tx.claim)
}

func (tx *Tx) dropClaim() {
	claims.Drop(tx.claim)
	tx.claim = nil
}

// release makes the Tx idle, if there is one.
func release(current **Tx) {
	tx := *current
	if tx == nil {
		return
	}
	*current = nil
	if tx.claim != nil {
		tx.dropClaim()
	}
	tx.reset()
	if tx.attempt.Context = nil; tx.latch != nil {
		tx.latch.ReleaseNoFence()
		return
	}
	if tx.place != nil {
		tx.place.set(nil, tx.ticket)
	}
	unpooled.add(-1)
}
