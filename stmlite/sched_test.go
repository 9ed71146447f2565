//go:build atomkit_sched

package stmlite_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/stmlite"
)

// A transaction is strictly serializable if, as one call, it is linearizable.

type (
	state = [3]int
	op    = history.Op[*scheduled, state]
)

type scheduled struct {
	*world
	run    *sched.Run
	ctx    context.Context
	cancel func()
}

// memory is a transaction's Vars, or the model's.
type memory struct {
	get   func(i int) int
	set   func(i, v int)
	await func(bool)
}

// transaction runs the same code on the engine and on the model. The code returns -1
// for a state that must never be seen, and -2 for an error.
//
//atomkit:ignore It counts the runs.
func transaction(name string, o stmlite.Options, code func(memory) int) op {
	return op{Name: name, Call: func(w *scheduled, _ int) string {
		vars, result, runs := [3]*stmlite.Var[int]{&w.x, &w.y, &w.z}, 0, 0
		if err := stmlite.Run(w.ctx, w.Engine, o, func(tx *tx) error {
			once := o.Form == stmlite.Irrevocable || o.Form == stmlite.Snapshot && w.algorithm == stmlite.Locking
			if runs++; runs > 1 && once {
				w.run.Failf("%s ran again", name)
			}
			result = code(memory{func(i int) int { return vars[i].Get(tx) }, func(i, v int) { vars[i].Set(tx, v) }, tx.Await})
			if result == -1 {
				w.run.Failf("an attempt of %s saw an inconsistent state", name)
			}
			return map[bool]error{true: errBody}[result == -2]
		}); err != nil && result != -2 {
			return err.Error()
		}
		return fmt.Sprint(result)
	}, Legal: func(s state, _ int, result string) (state, bool) {
		next, blocked := s, false
		want := code(memory{func(i int) int { return next[i] }, func(i, v int) { next[i] = v }, func(ok bool) { blocked = blocked || !ok }})
		if result == context.Canceled.Error() || want == -2 {
			return s, result == "-2" || result == context.Canceled.Error()
		}
		return next, !blocked && result == fmt.Sprint(want)
	}}
}

// look checks that x and y are equal, reading from the given one first.
func look(m memory, first int) int {
	if v := m.get(first); v == m.get(1-first) {
		return v
	}
	return -1
}

func bump(o stmlite.Options, first int) op {
	return transaction(fmt.Sprint("bump ", o, first), o, func(m memory) int {
		v := look(m, first)
		m.set(first, v+1)
		m.set(1-first, v+1)
		return v
	})
}

func audit(form stmlite.Form) op {
	return transaction(fmt.Sprint("audit ", form), stmlite.Options{Form: form}, func(m memory) int { return look(m, 0) })
}

// skew writes one Var from the others, which it only reads.
func skew(i int) op { return skewAs(plain, i) }

func skewAs(o stmlite.Options, i int) op {
	return transaction(fmt.Sprint("skew ", o, i), o, func(m memory) int {
		v := m.get((i+1)%3) + m.get((i+2)%3)
		m.set(i, 10*v+i+1)
		return v
	})
}

func give(i int) op {
	return transaction(fmt.Sprint("give ", i), stmlite.Options{}, func(m memory) int { m.set(i, m.get(i)+1); return 0 })
}

func take(i, or int) op {
	return transaction(fmt.Sprint("take ", i, or), stmlite.Options{}, func(m memory) int {
		from := i
		if m.get(i) == 0 {
			from = or
		}
		m.await(m.get(from) > 0)
		m.set(from, m.get(from)-1)
		return from
	})
}

var (
	plain       = stmlite.Options{}
	irrevocable = stmlite.Options{Form: stmlite.Irrevocable}
	fails       = transaction("fail", plain, func(m memory) int { m.set(0, 50); m.set(1, 60); return -2 })
	dump        = transaction("dump", plain, func(m memory) int { return 1_000_000*m.get(0) + 1000*m.get(1) + m.get(2) })
	cancel      = history.Exact("cancel", func(w *scheduled) bool { sched.Step("cancel", nil); w.cancel(); return true }, func(*state) bool { return true })
)

// scenario makes a transaction struggle from its first failure on.
func scenario(a stmlite.Algorithm, threads [][]op, before ...op) sched.Scenario {
	return history.Program[*scheduled, state]{
		New: func(r *sched.Run) *scheduled {
			r.Patience = 0
			w := &scheduled{world: newWorld(a), run: r}
			w.ctx, w.cancel = context.WithCancel(context.Background())
			return w
		},
		Before:  append([]op{dump}, before...),
		Threads: threads,
		After:   []op{dump},
	}.Scenario()
}

func explore(t *testing.T, programs map[string][][]op) {
	t.Helper()
	onEach(t, func(t *testing.T, w *world) {
		for name, threads := range programs {
			t.Run(name, func(t *testing.T) {
				sched.Explore(t, scenario(w.algorithm, threads), sched.Exhaustive(4-len(threads)), sched.PCT(3000, 8))
			})
		}
	})
}

var revocable = map[string][][]op{
	"opposite":   {{bump(plain, 0), bump(plain, 0)}, {bump(plain, 1)}},
	"opacity":    {{bump(plain, 0), bump(plain, 1)}, {audit(stmlite.Opaque), fails}},
	"snapshot":   {{bump(plain, 1), bump(plain, 0)}, {audit(stmlite.Snapshot), audit(stmlite.Snapshot)}},
	"snapshots":  {{bump(plain, 1), bump(plain, 0)}, {audit(stmlite.Snapshot)}, {audit(stmlite.Snapshot)}},
	"write-skew": {{skew(0), skew(2)}, {skew(1)}},
	"skew-ring":  {{skew(0)}, {skew(1)}, {skew(2)}},
	"priorities": {{bump(stmlite.Options{Priority: 1}, 0)}, {bump(stmlite.Options{Form: stmlite.HandOverHand}, 1)}, {bump(plain, 1), audit(stmlite.Snapshot)}},
}

func TestSchedulesAreOpaqueAndStrictlySerializable(t *testing.T) { explore(t, revocable) }

func TestSchedulesRunAnIrrevocableBodyOnce(t *testing.T) {
	explore(t, map[string][][]op{
		"two":   {{bump(irrevocable, 0)}, {bump(plain, 1), audit(stmlite.Opaque)}},
		"three": {{bump(irrevocable, 0)}, {bump(irrevocable, 1)}, {bump(plain, 1)}},
	})
}

// An irrevocable commit compares none of its reads, so the other must notice it.
func TestSchedulesHaveNoWriteSkewBesideIrrevocable(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		sched.Explore(t, scenario(w.algorithm, [][]op{{skew(0)}, {skewAs(irrevocable, 1)}}), sched.Exhaustive(3))
	})
}

// One commit makes the reader extend its time, and another comes while it does.
func TestSchedulesOfAReaderThatExtendsItsTime(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		sched.Explore(t, scenario(w.algorithm, [][]op{{audit(stmlite.Opaque)}, {bump(plain, 0), bump(plain, 0)}}), sched.Exhaustive(3))
	})
}

// A commit keeps an old value for one snapshot, and the next may reuse it beside another.
func TestSchedulesOfSnapshotsBesideReuse(t *testing.T) {
	threads := [][]op{{audit(stmlite.Snapshot), audit(stmlite.Snapshot)}, {bump(plain, 0), bump(plain, 0)}}
	sched.Explore(t, scenario(stmlite.Locking, threads), sched.Exhaustive(3))
}

var sleepers = map[string][][]op{
	"ping-pong": {{give(0), take(1, 1)}, {take(0, 0), give(1)}},
	"late-wake": {{give(2), give(0)}, {take(2, 2), take(2, 0)}},
	"two":       {{take(0, 1)}, {take(1, 0)}, {give(0), give(0)}},
	"cancel":    {{take(0, 0)}, {take(0, 1)}, {give(0), cancel}},
}

func TestSchedulesLoseNoWakeUp(t *testing.T) { explore(t, sleepers) }

func TestSchedulesOfLockFreeWithAGoroutineFrozen(t *testing.T) {
	for name, threads := range revocable {
		t.Run(name, func(t *testing.T) { sched.Explore(t, scenario(stmlite.LockFree, threads), sched.Freeze(20)) })
	}
}

// Whichever goroutine is frozen, the others have all that they wait for. A frozen committer's
// sleepers are woken by the next commit.
func TestSchedulesOfLockFreeSleepersWithAGoroutineFrozen(t *testing.T) {
	awaitSome := func(i, or int) op {
		return transaction(fmt.Sprint("await ", i, or), plain, func(m memory) int { m.await(m.get(i)+m.get(or) > 0); return 0 })
	}
	for name, threads := range map[string][][]op{
		"one sleeper":  {{take(0, 0)}, {give(0)}, {give(0)}},
		"two sleepers": {{awaitSome(0, 1)}, {awaitSome(1, 0)}, {give(0)}, {give(0)}},
		"two vars":     {{awaitSome(0, 1)}, {bump(plain, 0)}, {bump(plain, 1)}},
	} {
		t.Run(name, func(t *testing.T) { sched.Explore(t, scenario(stmlite.LockFree, threads), sched.Freeze(40)) })
	}
}

// A reader holds up nobody, wherever it stalls, unless it has struggled and so runs alone or locks.
func TestSchedulesWithAReaderFrozen(t *testing.T) {
	onEach(t, func(t *testing.T, w *world) {
		for _, form := range forms[:3] {
			t.Run(fmt.Sprint(form), func(t *testing.T) {
				patient := func(r *sched.Run) func() error {
					check := scenario(w.algorithm, [][]op{{audit(form)}, {bump(plain, 0), bump(plain, 1), audit(stmlite.Opaque)}})(r)
					r.Patience = 4
					return check
				}
				// The reader takes some steps, a commit comes, it takes more, and it freezes.
				sched.Explore(t, patient, sched.Seeded("frozen reader", 1500, func(r *sched.Run, rng *rand.Rand) {
					r.Advance(0, sched.After(1+rng.IntN(20)))
					r.Call(1)
					r.Advance(0, sched.After(1+rng.IntN(20)))
					r.Finish(1)
				}))
			})
		}
	})
}
