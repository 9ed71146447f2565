//go:build atomkit_sched

package universal_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/sched"
)

var (
	alwaysAnnounce = setting{waitFree: true, handles: true}
	inCommit       = sched.In("Mem.commit")
	inLL           = sched.In("Mem.begin")
)

func beforeSC(r *sched.Run, thread int) func() bool {
	return func() bool { return r.Next(thread) == "cas" && inCommit() }
}

func not(stop func() bool) func() bool { return func() bool { return !stop() } }

// With Figure 6 as printed, p returns its previous result here.
func TestSchedulesOfAMarkCopiedBesideAStaleResult(t *testing.T) {
	const p, q, r = 0, 1, 2
	two := []ledgerOp{move(0, 1), move(0, 1)}
	sched.Explore(t, alwaysAnnounce.scenario([][]ledgerOp{p: {move(1, 0)}, q: two, r: two}), sched.Script(func(run *sched.Run) {
		run.Until(q, beforeSC(run, q))             // Too late to help p.
		run.Until(p, sched.In("returns.isCopied")) // p has announced, and fetched block X.
		run.Call(q)                                // q now owns X,
		run.Until(q, sched.In("Copier.Move"))      // and copies p's old result to it
		run.Until(q, not(sched.In("Copier.Move"))) // from the current block, Y.
		run.Call(r)                                // r applies p's call, and now owns Y,
		run.Until(r, beforeSC(run, r))             // in which it marks the call copied.
		run.Until(q, sched.In("Mem.validate"))     // q copies that mark to X,
		run.Finish(p)                              // where p sees it.
	}))
}

// Without the VL of line 18, p returns here from a call that has not taken effect.
func TestSchedulesOfAnAppliedMarkThatIsNeverCommitted(t *testing.T) {
	const q, r, p = 0, 1, 2
	two := []ledgerOp{move(0, 1), move(0, 1)}
	sched.Explore(t, alwaysAnnounce.scenario([][]ledgerOp{p: {move(1, 0)}, q: two, r: two}), sched.Script(func(run *sched.Run) {
		run.Until(q, beforeSC(run, q))
		run.Until(p, sched.In("returns.isCopied"))     // p has announced, and fetched block X.
		run.Call(q)                                    // q now owns X,
		run.Until(q, sched.In("returns.copyFrom"))     // and is about to copy block Y to it.
		run.Call(r)                                    // r helps q and not p, and now owns Y,
		run.Until(r, beforeSC(run, r))                 // in which it applies p's call.
		run.Until(q, not(sched.In("helping.prepare"))) // q must not mark that copied in X.
		run.Finish(p)
	}))
}

// Fewer places make room for more preemptions: those where blocks change hands.
func TestSchedulesOfReturnBlocksChangingHands(t *testing.T) {
	var run *sched.Run
	scenario := alwaysAnnounce.scenario([][]ledgerOp{{audit}, {move(0, 1), audit}, {audit, audit}})
	handover := sched.In("Mem.commit", "returns.isCopied", "Mem.begin")
	sched.Explore(t, func(r *sched.Run) func() error { run = r; return scenario(r) }, sched.ExhaustiveAt(3, func() bool {
		op := run.Next(sched.Thread())
		return (op == "cas" || op == "load") && handover()
	}))
}

const victim = 0

// starve is the adversary. It spends one commit of a rival on each attempt of the
// victim, right after its LL: more would only help the victim sooner. Meanwhile it
// lets rivals announce, to compete for help, and get as far as their SC, to miss
// the victim's announcement. It returns the victim's attempts.
func starve(r *sched.Run, rng *rand.Rand, atLL func() bool, commits func() uint64, giveUp int) (attempts int) {
	ready := make([]bool, r.Threads()) // which rivals stand before their SC
	shuffle := func() {
		for id := 1; id < r.Threads(); id++ {
			if !ready[id] && rng.IntN(4) > 0 {
				sc, whim := beforeSC(r, id), sched.After(1+rng.IntN(300))
				r.Advance(id, func() bool { ready[id] = sc(); return ready[id] || whim() })
			}
		}
	}
	shuffle()
	for attempts < giveUp && r.Enabled(victim) {
		if !r.Advance(victim, atLL) {
			continue // It has ended, or it yields in its backoff.
		}
		attempts++
		r.Advance(victim, sched.After(1))
		for before := commits(); commits() == before && r.Enabled(1); {
			id := 1 + rng.IntN(r.Threads()-1)
			if ready[id] {
				r.Advance(id, sched.After(1))
				ready[id] = false
			}
			shuffle()
		}
	}
	return attempts
}

// showing is a rival's first call, which shows the adversary the object.
func showing(l **ledger) ledgerOp {
	op := audit
	op.Call = func(made *ledger, thread int) string { *l = made; return audit.Call(made, thread) }
	return op
}

// mostAttempts returns the most that the adversary forces on a call, among n threads.
func mostAttempts(t *testing.T, s setting, n int, op ledgerOp, runs int) (most int) {
	t.Helper()
	const giveUp = 20
	var l *ledger
	threads := [][]ledgerOp{victim: {op}}
	for range n - 1 {
		threads = append(threads, append([]ledgerOp{showing(&l)}, moves(map[bool]int{true: 14, false: 25}[s.waitFree])...))
	}
	sched.Explore(t, s.scenario(threads), sched.Seeded("starvation", runs, func(r *sched.Run, rng *rand.Rand) {
		most = max(most, starve(r, rng, inLL, func() uint64 { return l.object.Stats().Commits }, giveUp))
	}))
	return most
}

func TestSchedulesCannotStarveAWaitFreeCall(t *testing.T) {
	const k = 1 // M/T - 1
	for _, op := range []ledgerOp{move(1, 0), audit} {
		for _, c := range []struct{ n, tries int }{{2, 0}, {3, 0}, {3, 1}, {3, 5}} {
			t.Run(fmt.Sprintf("%.4s/N=%d/tries=%d", op.Name, c.n, c.tries), func(t *testing.T) {
				bound := c.tries + (c.n+k-1)/k + 2
				most := mostAttempts(t, setting{waitFree: true, tries: c.tries}, c.n, op, 500)
				assert.LessOrEqual(t, most, bound)
				if c.n == 3 && c.tries == 0 {
					assert.Equal(t, bound, most, "the adversary is too weak to reach the bound")
				}
			})
		}
	}
}

func TestSchedulesStarveALockFreeCall(t *testing.T) {
	for _, op := range []ledgerOp{move(1, 0), audit} {
		t.Run(op.Name[:4], func(t *testing.T) { assert.Equal(t, 20, mostAttempts(t, setting{}, 3, op, 10)) })
	}
}
