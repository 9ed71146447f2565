//go:build atomkit_sched

package universal_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/sched"
)

var (
	inCopy = sched.In("core.copyCurrent")
	inRead = sched.In("ledger.audit")
)

func beforeValidating() bool { return inCopy() && sched.In("Word.Validate")() }

func moves(n int) []ledgerOp { return slices.Repeat([]ledgerOp{move(0, 1)}, n) }

// Four moves are enough for a writer to recycle blocks while a version is pinned.
func TestSchedulesOfPins(t *testing.T) {
	for _, s := range []setting{{deep: true}, {waitFree: true, tries: 1, handles: true}} {
		for name, threads := range map[string][][]ledgerOp{
			"one-reader":  {{read, view}, moves(4)},
			"two-readers": {{read}, {read}, moves(4)},
			"two-writers": {{read, read}, moves(2), {failedMove, move(1, 0)}},
		} {
			t.Run(s.String()+"/"+name, func(t *testing.T) {
				sched.Explore(t, s.scenario(threads), sched.Exhaustive(4-len(threads)), sched.PCT(2000, 8), sched.Freeze(1))
			})
		}
	}
}

// The second reader has counted itself before the writer's blocks were young, and pins them later.
func TestSchedulesOfAReaderThatChoosesLate(t *testing.T) {
	const reader, writer = 0, 1
	sched.Explore(t, setting{}.scenario([][]ledgerOp{{read}, moves(6)}), sched.Script(func(r *sched.Run) {
		r.Until(reader, inCopy)
		for range 3 {
			r.Call(writer)
		}
		r.Until(reader, inRead)
		r.Finish(writer)
	}))
}

// A commit fills the ticket for one reader, and stalls before it replaces it.
func TestSchedulesOfAStaleTicket(t *testing.T) {
	const first, second, stalled, writer = 0, 1, 2, 3
	threads := [][]ledgerOp{{read}, {read}, moves(1), moves(8)}
	sched.Explore(t, setting{}.scenario(threads), sched.Script(func(r *sched.Run) {
		fail := func(reader int) {
			r.Until(reader, beforeValidating)
			r.Call(writer)
			r.Advance(reader, sched.After(1))
		}
		fail(first)
		r.Until(first, inCopy)
		r.Until(stalled, func() bool { return r.Next(stalled) == "cas" && sched.In("core.serveReaders")() })
		r.Advance(stalled, sched.After(1))
		r.Finish(first)
		r.Call(writer)
		fail(second)
		fail(second)
		r.Finish(second)
	}))
}

// Between a commit's two loads of the counts, one reader comes and goes while another stays.
func TestSchedulesOfReadersThatPass(t *testing.T) {
	const staying, passing, writer = 0, 1, 2
	sched.Explore(t, setting{}.scenario([][]ledgerOp{{read}, {read}, moves(3)}), sched.Script(func(r *sched.Run) {
		r.Until(staying, inRead)
		r.Until(writer, sched.In("pins.held"))
		r.Advance(writer, sched.After(1))
		r.Finish(passing)
		r.Finish(writer)
	}))
}

// A doomed attempt, whose version is long gone, finds the ticket that a reader waits on.
func TestSchedulesOfALateHandover(t *testing.T) {
	const reader, doomed, writer = 0, 1, 2
	sched.Explore(t, setting{}.scenario([][]ledgerOp{{read}, moves(1), moves(8)}), sched.Script(func(r *sched.Run) {
		r.Until(doomed, sched.In("ledger.audit"))
		r.Until(doomed, not(sched.In("ledger.audit")))
		r.Call(writer)
		r.Until(reader, beforeValidating)
		r.Call(writer)
		r.Until(reader, sched.In("core.copyCurrentSlow"))
		r.Until(reader, beforeValidating)
		r.Call(writer)
		r.Advance(reader, sched.After(1))
		r.Until(reader, beforeValidating) // It has taken a ticket.
		r.Until(doomed, sched.In("core.copyRoot"))
		r.Until(writer, sched.In("core.serveReaders"))
		r.Until(doomed, sched.In("Mem.begin", "Mem.commit"))
		r.Call(writer)
		r.Finish(reader)
	}))
}

// The adversary breaks every copy of the root that a reader makes, with commits that it has
// brought as close to their end as it likes.
func TestSchedulesCannotStarveARead(t *testing.T) {
	for _, s := range []setting{{}, {waitFree: true}} {
		t.Run(s.String(), func(t *testing.T) {
			var l *ledger
			rival := append([]ledgerOp{showing(&l)}, moves(14)...)
			most := 0
			sched.Explore(t, s.scenario([][]ledgerOp{victim: {read}, rival, rival}), sched.Seeded("starvation", 300,
				func(r *sched.Run, rng *rand.Rand) {
					atLL := func() bool { return inCopy() && sched.In("Word.LoadLinked")() }
					most = max(most, starve(r, rng, atLL, func() uint64 { return l.object.Stats().Commits }, 10))
				}))
			assert.LessOrEqual(t, most, 5)
			assert.GreaterOrEqual(t, most, 4, "the adversary is too weak")
		})
	}
}

func TestSchedulesCannotStarveAView(t *testing.T) {
	for _, s := range []setting{{tries: 5}, {waitFree: true, tries: 5}} {
		t.Run(s.String(), func(t *testing.T) { assert.Equal(t, 5, mostAttempts(t, s, 3, view, 50), "and then it pins") })
	}
}
