package replica

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/callstack"
	"github.com/atomkit/atomkit/internal/shared"
)

// Two writers that take turns drag both copies from one CPU's cache to the other's, and each
// runs several times slower. So a Do that meets a goroutine whose updates follow each other without
// a break stays away for up to some 100 µs, and then lets that goroutine run its operation too.
// None of this is needed for safety or for progress.

// contenderBit returns the caller's bit in Object.givingWay.
func contenderBit() uint64 { return 1 << (shared.Affinity() % 64) }

// appendContended is for a Do that gave way last time, or has seen signs of another since it
// saw the version seen.
func (o *Object[T]) appendContended(e, seen *entry[T], bit uint64) {
	start, gaveWay := o.mustCurrent(), o.givingWay.Load()&bit != 0
	busy := false
	if gaveWay || start != seen || o.writing() { // Otherwise the other is only waiting.
		if busy = o.stayAway(gaveWay); busy != gaveWay {
			o.givingWay.StoreRelease(o.givingWay.Load() ^ bit)
		}
		// A call that does not move at all may be the caller's own.
		if o.current.Load() == start && callstack.Calls("/replica.(*call[...]).run") > 0 {
			panic(nestedDo)
		}
	}
	o.log.append(e)
	for round := 0; busy && round < shared.Patience(4) && o.current.Load().seq.Load() < e.seq.Load(); round++ {
		backoff.Pause(32 << round)
	}
}

// stayAway pauses, for longer each time, while the log keeps growing. It reports whether it
// still did at the end. The first pauses are short, for most meetings are with a single update.
func (o *Object[T]) stayAway(gaveWay bool) (busy bool) {
	const short, rounds = 4, 8
	round, head := 0, o.log.head.Load()
	if gaveWay {
		round = short
	}
	for busy = true; busy && round < shared.Patience(rounds); round++ {
		backoff.Pause(16 << round)
		before := head
		head = o.log.head.Load()
		busy = head != before || round < short/2 && head != o.current.Load()
	}
	return busy
}

// writing reports whether some goroutine has a copy to run operations on.
func (o *Object[T]) writing() bool {
	for p := o.spares.First(); p != nil; p = p.Next() {
		if v := p.State.Load(); v != nil && v.taken.Load() != 0 {
			return true
		}
	}
	return o.cloner.active.Load() != 0
}
