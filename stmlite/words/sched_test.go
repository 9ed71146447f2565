//go:build atomkit_sched

package words

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A transaction is strictly serializable if, as one call, it is linearizable.

type (
	model = [3]int
	op    = history.Op[*world, model]
)

// vars are neighbours in one page. So with two records, the first and the last share one.
var vars = func() *model {
	if uintptr(unsafe.Pointer(&room[0]))>>12 == uintptr(unsafe.Pointer(&room[1]))>>12 {
		return &room[0]
	}
	return &room[1]
}()

var room [2]model

type world struct {
	run    *sched.Run
	ctx    context.Context
	cancel func()
}

// startAfresh forgets all that a run may have left, even one that failed. The clock may go on.
func startAfresh() {
	*vars = model{}
	for i := range vars {
		*hashOf(address(&vars[i])).watches() = core.Watches[address]{}
	}
	for r := range 2 {
		table[r], thefts[r] = asm.Uint64Pair{}, slots.List[shared.Pointer[theft]]{}
	}
	clear(firstPlaces[:])
	morePlaces, claims, txs = slots.List[place]{}, core.Claims{}, slots.Pool[Tx]{}
	stolenRecords.Init(0)
	makePool()
}

// newWorld has nobody wait for a commit, and a transaction struggle from its first failure on.
func newWorld(r *sched.Run) *world {
	startAfresh()
	r.Patience = 0
	w := &world{run: r}
	w.ctx, w.cancel = context.WithCancel(context.Background())
	return w
}

// onSmallTables runs test with one record, and with two.
func onSmallTables(t *testing.T, test func(*testing.T)) {
	defer func() { scheduledRecords = len(table); startAfresh() }()
	for scheduledRecords = 1; scheduledRecords <= 2; scheduledRecords++ {
		t.Run(fmt.Sprint("records=", scheduledRecords), test)
	}
}

// memory is a transaction's variables, or the model's.
type memory struct {
	get   func(i int) int
	set   func(i, v int)
	await func(bool)
}

const inconsistent, refused = -1, -2

var errRefused = errors.New("refused")

// transaction runs the same code on the variables and on the model.
func transaction(name string, code func(memory) int) op {
	return op{Name: name, Call: func(w *world, _ int) string {
		result := 0
		if err := Run(w.ctx, func(tx *Tx) error {
			result = code(memory{func(i int) int { return Load(tx, &vars[i]) }, func(i, v int) { Store(tx, &vars[i], v) }, tx.Await})
			if result == inconsistent {
				w.run.Failf("an attempt of %s saw an inconsistent state", name)
			}
			return map[bool]error{true: errRefused}[result == refused]
		}); err != nil && result != refused {
			return err.Error()
		}
		return fmt.Sprint(result)
	}, Legal: func(s model, _ int, result string) (model, bool) {
		next, blocked := s, false
		want := code(memory{func(i int) int { return next[i] }, func(i, v int) { next[i] = v }, func(ok bool) { blocked = blocked || !ok }})
		if cancelled := result == context.Canceled.Error(); cancelled || want == refused {
			return s, cancelled || result == fmt.Sprint(refused)
		}
		return next, !blocked && result == fmt.Sprint(want)
	}}
}

// look checks that the first two variables are equal, reading from the given one first.
func look(m memory, first int) int {
	if v := m.get(first); v == m.get(1-first) {
		return v
	}
	return inconsistent
}

func bump(first int) op {
	return transaction(fmt.Sprint("bump ", first), func(m memory) int {
		v := look(m, first)
		m.set(first, v+1)
		m.set(1-first, v+1)
		return v
	})
}

// blind writes the first two variables without reading them.
func blind(v int) op {
	return transaction(fmt.Sprint("blind ", v), func(m memory) int { m.set(0, v); m.set(1, v); return 0 })
}

// skew writes one variable from the next, which it only reads.
func skew(i, from int) op {
	return transaction(fmt.Sprint("skew ", i, from), func(m memory) int {
		v := m.get(from)
		m.set(i, 10*v+i+1)
		return v
	})
}

func give(i int) op {
	return transaction(fmt.Sprint("give ", i), func(m memory) int { m.set(i, m.get(i)+1); return 0 })
}

func take(i, or int) op {
	return transaction(fmt.Sprint("take ", i, or), func(m memory) int {
		from := i
		if m.get(i) == 0 {
			from = or
		}
		m.await(m.get(from) > 0)
		m.set(from, m.get(from)-1)
		return from
	})
}

func number(a, b, c int) int { return 1_000_000*a + 1000*b + c }

var (
	audit  = transaction("audit", func(m memory) int { return look(m, 0) })
	fails  = transaction("fail", func(m memory) int { m.set(0, 50); m.set(1, 60); return refused })
	dump   = transaction("dump", func(m memory) int { return number(m.get(0), m.get(1), m.get(2)) })
	cancel = history.Exact("cancel", func(w *world) bool { sched.Step("cancel", nil); w.cancel(); return true }, func(*model) bool { return true })

	// atRest reads memory plainly once all have returned, when nothing may be left held.
	atRest = history.Exact("plain", func(w *world) int {
		for r := range record(recordCount()) {
			for p := r.thefts().First(); p != nil; p = p.Next() {
				if p.State.Load() != nil {
					w.run.Failf("a theft is left")
				}
			}
			if !r.load().free() || stolenRecords.Load() != 0 || claims.Any() {
				w.run.Failf("a record or a claim is left")
			}
		}
		return number(vars[0], vars[1], vars[2])
	}, func(s *model) int { return number(s[0], s[1], s[2]) })
)

func scenario(threads ...[]op) sched.Scenario {
	return history.Program[*world, model]{New: newWorld, Threads: threads, After: []op{atRest, dump}}.Scenario()
}

func explore(t *testing.T, programs map[string][][]op, strategies func(threads int) []sched.Strategy) {
	t.Helper()
	onSmallTables(t, func(t *testing.T) {
		for name, threads := range programs {
			t.Run(name, func(t *testing.T) { sched.Explore(t, scenario(threads...), strategies(len(threads))...) })
		}
	})
}

func interleaved(threads int) []sched.Strategy {
	return []sched.Strategy{sched.Exhaustive(4 - threads), sched.PCT(3000, 8)}
}

var programs = map[string][][]op{
	"opposite":   {{bump(0), bump(0)}, {bump(1)}},
	"opacity":    {{bump(0), bump(1)}, {audit, fails}},
	"blind":      {{blind(5), blind(7)}, {bump(1), audit}},
	"same-stamp": {{blind(5), blind(7)}, {audit, audit}},
	"write-skew": {{skew(0, 1), skew(2, 1)}, {skew(1, 0)}},
	"skew-ring":  {{skew(0, 1)}, {skew(1, 2)}, {skew(2, 0)}},
	"neighbours": {{give(0), dump}, {give(2), give(0)}, {give(2), dump}},
	"three":      {{bump(0)}, {bump(1), audit}, {blind(5), audit}},
}

func TestSchedulesAreOpaqueAndStrictlySerializable(t *testing.T) { explore(t, programs, interleaved) }

// One commit makes the reader extend its time, and another comes while it does.
func TestSchedulesOfAReaderThatExtendsItsTime(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		sched.Explore(t, scenario([]op{audit}, []op{bump(0), bump(0)}), sched.Seeded("reader", 3000, func(r *sched.Run, rng *rand.Rand) {
			for range 2 {
				r.Advance(0, sched.After(1+rng.IntN(20)))
				r.Call(1)
			}
		}))
	})
}

func TestSchedulesLoseNoWakeUp(t *testing.T) {
	explore(t, map[string][][]op{
		"ping-pong": {{give(0), take(1, 1)}, {take(0, 0), give(1)}},
		"late-wake": {{give(2), give(0)}, {take(2, 2), take(2, 0)}},
		"two":       {{take(0, 1)}, {take(1, 0)}, {give(0), give(0)}},
		"collision": {{take(0, 0)}, {take(2, 2)}, {give(0), give(2)}},
		"cancel":    {{take(0, 0)}, {take(0, 1)}, {give(0), cancel}},
	}, interleaved)
}

func TestSchedulesWithAGoroutineFrozen(t *testing.T) {
	explore(t, programs, func(int) []sched.Strategy { return []sched.Strategy{sched.Freeze(10)} })
}

// The same with the waits that come before an abort or a theft.
func TestSchedulesOfPatientRivals(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		program := scenario(programs["three"]...)
		sched.Explore(t, func(r *sched.Run) func() error {
			check := program(r)
			r.Patience = 4
			return check
		}, sched.PCT(3000, 8), sched.Freeze(5))
	})
}

// A frozen committer's sleepers are woken by the next commit.
func TestSchedulesOfSleepersWithAGoroutineFrozen(t *testing.T) {
	explore(t, map[string][][]op{"one": {{take(0, 0)}, {give(0)}, {give(0)}}}, func(int) []sched.Strategy {
		return []sched.Strategy{sched.Freeze(40)}
	})
}

// stalling is so many schedules in which threads often stop just after their commits have taken effect.
// That is where a store follows a CAS.
func stalling(runs int) sched.Strategy {
	return sched.Seeded("stalling", runs, func(r *sched.Run, rng *rand.Rand) {
		for range 16 {
			id, last := rng.IntN(r.Threads()), ""
			if rng.IntN(2) == 0 {
				r.Advance(id, func() bool {
					stop := last == "cas" && r.Next(id) == "store"
					last = r.Next(id)
					return stop
				})
			}
			r.Advance(id, sched.After(1+rng.IntN(1<<rng.IntN(7))))
		}
	})
}

// The first committer is frozen at each step. Two more steal from it in turn, one of them on another
// address of the record. Then it makes its late writes, with a reader after each of its steps.
func TestSchedulesOfACommitterThatIsRobbedTwice(t *testing.T) {
	reader := make([]op, 20)
	for i := range reader {
		reader[i] = dump
	}
	onSmallTables(t, func(t *testing.T) {
		var scripts []sched.Strategy
		mostThefts := uint64(0)
		for step := 1; step < 60; step++ {
			scripts = append(scripts, sched.Script(func(r *sched.Run) {
				before := theftCount.Load()
				r.Advance(0, sched.After(step))
				r.Finish(1)
				r.Finish(2)
				mostThefts = max(mostThefts, theftCount.Load()-before)
				for range reader {
					r.Advance(0, sched.After(1))
					r.Call(3)
				}
			}))
		}
		sched.Explore(t, scenario([]op{bump(0)}, []op{bump(1)}, []op{give(2), audit}, reader), scripts...)
		if mostThefts < 2 {
			t.Errorf("no schedule had more than %d thefts", mostThefts)
		}
	})
}

// Every thread stops soon after its commit has taken effect, so thieves stall too, and leave in any order.
func TestSchedulesOfThievesThatStall(t *testing.T) {
	threads := [][]op{{bump(0), audit}, {bump(1), give(2)}, {give(2), bump(0)}, {blind(7), dump}}
	onSmallTables(t, func(t *testing.T) {
		sched.Explore(t, scenario(threads...), stalling(8000))
	})
}

// The scheduler cannot show a race on a log, so this checks that a visitor gets the commit
// that it met, whose log then stays as it is.
func TestSchedulesOfAVisitorBesideReuse(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		sched.Explore(t, func(r *sched.Run) func() error {
			w, v := newWorld(r), view{}
			p := address(&vars[0])
			r.Go(func() { give(0).Call(w, 0); give(0).Call(w, 0) })
			r.Go(func() { v, _ = hashOf(p).record().inspect(w.ctx, nil) })
			return func() error {
				if v.winner != nil && (v.winner.status.Load()&^flags != v.state.holder || v.logged(p, hashOf(p)) == nil) {
					return errors.New("the visitor's descriptor was reused")
				}
				return nil
			}
		}, sched.Exhaustive(2))
	})
}

// The first two variables are shared for as long as the last is 0.
const flag = 2

// privatization has so many threads that bump them, one that checks them, and then one that takes
// them away, and uses them plainly. With a first of 1 only the second is used, whose record is not the flag's.
func privatization(writers, first int, settled *bool) sched.Scenario {
	return func(r *sched.Run) func() error {
		w, bumps, seen := newWorld(r), 0, [2]int{}
		guarded := func(write bool) func() {
			return func() {
				result := transaction("guarded", func(m memory) int {
					if m.get(flag) != 0 {
						return refused
					}
					v := m.get(first)
					if v >= 100 || v != m.get(1) {
						return inconsistent
					}
					if write {
						m.set(first, v+1)
						m.set(1, v+1)
					}
					return v
				}).Call(w, 0)
				if write && result != fmt.Sprint(refused) {
					bumps++
				}
			}
		}
		for i := range writers + 1 {
			r.Go(guarded(i < writers))
		}
		*settled = false
		r.Go(func() {
			give(flag).Call(w, 0)
			if err := Settle(w.ctx); err != nil {
				r.Failf("Settle: %v", err)
			}
			*settled, seen = true, [2]int{vars[first], vars[1]}
			for i := range 2 {
				sched.Step("plain store", nil)
				vars[i] = 100 + i
			}
		})
		return func() error {
			if seen != [2]int{bumps, bumps} || *vars != (model{100, 101, 1}) {
				return fmt.Errorf("after %d bumps, plain loads saw %d, and plain stores left %v", bumps, seen, *vars)
			}
			return nil
		}
	}
}

func TestSchedulesOfPlainAccessAfterSettle(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		var settled bool
		t.Run("one", func(t *testing.T) {
			sched.Explore(t, privatization(1, 0, &settled), sched.Exhaustive(1), sched.PCT(3000, 8))
		})
		t.Run("apart", func(t *testing.T) {
			sched.Explore(t, privatization(1, 1, &settled), sched.Exhaustive(1), sched.PCT(3000, 8))
		})
		t.Run("three", func(t *testing.T) {
			sched.Explore(t, privatization(3, 0, &settled), stalling(8000))
		})
	})
}

// Settle returns beside a frozen transaction, unless that has taken effect and has not left its records.
func TestSchedulesOfSettleWaitForLateWritesOnly(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		var settled bool
		var scripts []sched.Strategy
		waits := 0
		for step := 1; step < 70; step++ {
			scripts = append(scripts, sched.Script(func(r *sched.Run) {
				stop, tookEffect, left := sched.After(step), false, false
				r.Advance(0, func() bool {
					tookEffect = tookEffect || sched.In("words.writeBack")()
					left = left || sched.In("words.wake")()
					return stop()
				})
				r.Finish(1)
				r.Finish(2)
				for range 200 {
					r.Advance(4, sched.After(100))
				}
				if late := tookEffect && !left; settled == late {
					r.Failf("with late writes %v, Settle has returned: %v", late, settled)
				} else if late {
					waits++
				}
			}))
		}
		sched.Explore(t, privatization(3, 0, &settled), scripts...)
		if waits == 0 {
			t.Error("Settle never had to wait")
		}
	})
}

// A rival commits, or calls Settle, after every step of one transaction: from the first, or
// only once that has taken effect.
func TestSchedulesOfAnAdversaryStarveNoTransaction(t *testing.T) {
	harass := func(r *sched.Run) {
		for steps := 0; r.Enabled(0); steps++ {
			if r.Advance(0, sched.After(1)); steps == 500 {
				r.Failf("the transaction starves")
			}
			r.Advance(1, sched.After(100)) // It stops early if it yields.
		}
	}
	rivals := map[string]func(*world){
		"commits": func(w *world) { bump(0).Call(w, 1) },
		"settles": func(w *world) { _ = Settle(w.ctx) },
	}
	onSmallTables(t, func(t *testing.T) {
		for name, rival := range rivals {
			t.Run(name, func(t *testing.T) {
				sched.Explore(t, func(r *sched.Run) func() error {
					w, done := newWorld(r), false
					r.Go(func() { bump(1).Call(w, 0); done = true })
					r.Go(func() {
						for !done {
							r.Span(func() { rival(w) })
						}
					})
					return func() error { return nil }
				}, sched.Script(harass), sched.Script(func(r *sched.Run) {
					r.Until(0, sched.In("words.writeBack"))
					harass(r)
				}))
			})
		}
	})
}

// Blind writers never move the clock, which gives transactions their age. Each call of the rival is aborted
// once, and the first thread looks only while the claim that follows stands.
func TestSchedulesOfAStreamOfClaimsStarveNoTransaction(t *testing.T) {
	onSmallTables(t, func(t *testing.T) {
		sched.Explore(t, func(r *sched.Run) func() error {
			w := newWorld(r)
			repeat := func(call func()) func() {
				return func() {
					for !r.Done(0) {
						r.Span(call)
					}
				}
			}
			r.Go(func() { blind(5).Call(w, 0) })
			r.Go(repeat(func() { blind(7).Call(w, 1) }))
			r.Go(repeat(func() { _ = Settle(w.ctx) }))
			return func() error { return nil }
		}, sched.Script(func(r *sched.Run) {
			for rivals := 0; r.Enabled(0); rivals++ {
				if rivals == 20 {
					r.Failf("the transaction starves")
				}
				r.Until(1, func() bool { return r.Next(1) == "cas pair" })
				r.Call(2)
				r.Until(1, sched.In("Claims.Honour"))
				r.Advance(0, sched.After(100)) // It stops early if it yields.
				r.Call(1)
			}
		}))
	})
}

// A commit whose log has an index is frozen among its writes. Its rival, which has one too, is patient for a while.
func TestSchedulesOfALargeCommitThatIsRobbed(t *testing.T) {
	cells := make([]int, 100)
	addToAll := func(ctx context.Context, every int) error {
		return Run(ctx, func(tx *Tx) error {
			for i := 0; i < len(cells); i += every {
				Store(tx, &cells[i], Load(tx, &cells[i])+1)
			}
			return nil
		})
	}
	onSmallTables(t, func(t *testing.T) {
		sched.Explore(t, func(r *sched.Run) func() error {
			w := newWorld(r)
			r.Patience = 4
			clear(cells)
			w.cancel()
			var errs [4]error
			for id, ctx := range []context.Context{t.Context(), w.ctx, t.Context(), t.Context()} {
				r.Go(func() { errs[id] = addToAll(ctx, max(1, id)) })
			}
			return func() error {
				for i, v := range cells {
					if want := 1 + (i+1)%2 + 1 - min(i%3, 1); v != want {
						return fmt.Errorf("cell %d is %d, want %d", i, v, want)
					}
				}
				if errs != [4]error{1: context.Canceled} {
					return fmt.Errorf("only the wait whose context had ended was to fail: %v", errs)
				}
				return nil
			}
		}, sched.Seeded("frozen", 20, func(r *sched.Run, rng *rand.Rand) {
			r.Until(0, sched.In("words.writeBack"))
			r.Advance(0, sched.After(1+rng.IntN(len(cells))))
			for id := 1; id < r.Threads(); id++ {
				r.Finish(id)
			}
		}))
	})
}
