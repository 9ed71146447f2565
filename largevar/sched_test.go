//go:build atomkit_sched

package largevar_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
)

// twice holds one number in both words.
type twice [2]int

func (w twice) number() int {
	if w[0] != w[1] {
		return -1
	}
	return w[0]
}

type register struct {
	variable[twice]
	run     *sched.Run
	handles []handle[twice] // by thread, which is also the ID
}

func (r *register) Load() int   { return r.variable.Load().number() }
func (r *register) Store(v int) { r.variable.Store(twice{v, v}) }

func (r *register) LoadLinked(thread int) (v, witness int, ok bool) {
	before := twice{77, 77}
	dst := before
	if witness, ok = r.handles[thread].LoadLinked(&dst); !ok && dst != before {
		r.run.Failf("a failed LoadLinked changed dst to %v", dst)
	}
	if witness >= len(r.handles) {
		witness = history.Unknown
	}
	return dst.number(), witness, ok
}

func (r *register) Validate(thread int) bool { return r.handles[thread].Validate() }

func (r *register) StoreConditional(thread, v int) bool {
	return r.handles[thread].StoreConditional(&twice{v, v})
}

func add(n int) history.RegisterOp {
	return history.Exact(fmt.Sprint("Update +", n), func(r history.Register) (saw int) {
		r.(*register).Update(func(w *twice) bool {
			if saw = w.number(); saw < 0 {
				r.(*register).run.Failf("Update saw %v", *w)
			}
			*w = twice{saw + n, saw + n}
			return true
		})
		return saw
	}, func(s *history.RegisterState) int {
		defer s.Set(s.Value + n)
		return s.Value
	})
}

// scenario gives each thread a handle and a slot. It leaves the register in *made.
func scenario(s sort, procs int, threads [][]history.RegisterOp, made **register) sched.Scenario {
	return history.Program[history.Register, history.RegisterState]{
		New: func(run *sched.Run) history.Register {
			r := &register{variable: testkit.Must(newVariable(s, twice{}, procs)), run: run}
			for range threads {
				r.handles = append(r.handles, testkit.Must(r.attach()))
			}
			*made = r
			return r
		},
		Threads: threads,
		After:   []history.RegisterOp{history.Load},
	}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	programs := maps.Clone(history.RegisterPrograms)
	programs["updates"] = [][]history.RegisterOp{{add(10), add(20)}, {add(1), history.Load}}
	onBoth(t, func(t *testing.T, s sort) {
		for name, threads := range programs {
			t.Run(name, func(t *testing.T) {
				sched.Explore(t, scenario(s, len(threads), threads, new(*register)),
					sched.Exhaustive(5-len(threads)), sched.PCT(5000, 7), sched.Freeze(8))
			})
		}
	})
}

func TestSchedulesOfTheWideCursor(t *testing.T) {
	sched.Explore(t, scenario(fullVar, 256, history.RegisterPrograms["three-threads"], new(*register)), sched.PCT(1000, 6))
}

// The reader is last, so that a scan of announcements which falls short misses it.
const rival, writer, reader = 0, 1, 2

// A stalker schedules a writer to come round to the very buffer that a stalled
// reader is about to read, which takes 4N+2 stores: too many for a search.
type stalker struct {
	*sched.Run
	v      *largevar.Var[twice]
	target uint32
}

// stalk runs script from where the reader's first validation has failed, and it is
// about to announce the writer's current buffer.
func stalk(t *testing.T, runs int, script func(stalker, *rand.Rand)) {
	t.Helper()
	threads := [][]history.RegisterOp{
		reader: {history.LL, history.VL},
		writer: slices.Repeat([]history.RegisterOp{add(100)}, 130),
		rival:  {history.Load, history.LL, history.SC(1), history.LL, history.SC(2)},
	}
	var made *register
	sched.Explore(t, scenario(fullVar, 3, threads, &made), sched.Seeded("stalker", runs, func(r *sched.Run, rng *rand.Rand) {
		s := stalker{Run: r, v: made.common.(*largevar.Var[twice])}
		r.Until(reader, sched.After(1))
		r.Call(writer)
		r.Until(reader, s.before(reader, "store", "Var.loadLinkedSlow"))
		s.target, _ = s.v.BorrowerTags()
		script(s, rng)
	}))
}

func (s stalker) before(thread int, op, function string) func() bool {
	in := sched.In(function)
	return func() bool { return s.Next(thread) == op && in() }
}

// comeRound makes the writer's next store go to the target, unless that is protected.
func (s stalker) comeRound() {
	for range 40 {
		if _, next := s.v.BorrowerTags(); next == s.target {
			return
		}
		s.Call(writer)
	}
}

func (s stalker) writeButNotSC() { s.Until(writer, s.before(writer, "cas", "cursor.storeConditional")) }

func (s stalker) flipC() {
	s.Until(writer, s.before(writer, "store", "Var.storeConditional"))
	s.Until(writer, sched.After(1))
}

func (s stalker) rivalStores() {
	for before := s.v.Load(); s.v.Load() == before && !s.Done(rival); {
		s.Call(rival)
	}
}

// settleForTheCandidate breaks the reader's second link too.
func (s stalker) settleForTheCandidate() {
	if s.Advance(reader, sched.In("Var.weakLoadLinked")) {
		s.Advance(reader, sched.After(1))
		s.rivalStores()
	}
	s.Finish(reader)
}

func TestSchedulesOfAReaderThatFindsTheCurrentValueInOld(t *testing.T) {
	stalk(t, 1, func(s stalker, _ *rand.Rand) {
		s.comeRound()
		s.writeButNotSC()
		s.Finish(reader)
		s.Call(rival) // Its Load shows that no store came before the reader's VL.
	})
}

func TestSchedulesOfAReaderThatMeetsAnSCAboutToFail(t *testing.T) {
	stalk(t, 1, func(s stalker, _ *rand.Rand) {
		s.comeRound()
		s.writeButNotSC()
		s.settleForTheCandidate()
	})
}

func TestSchedulesOfAReaderThatMeetsWhatAFailedSCLeft(t *testing.T) {
	stalk(t, 1, func(s stalker, _ *rand.Rand) {
		s.comeRound()
		s.writeButNotSC()
		s.rivalStores()
		s.Call(writer)
		s.comeRound()
		s.flipC()
		s.settleForTheCandidate()
	})
}

// The writer tries to write the buffer twice while the reader is in it.
func TestSchedulesOfAReaderThatIsOvertakenTwice(t *testing.T) {
	stalk(t, 500, func(s stalker, rng *rand.Rand) {
		for range 2 {
			s.Until(reader, sched.After(1+rng.IntN(3)))
			s.Call(writer)
			s.comeRound()
			s.flipC()
			s.Advance(writer, sched.After(1+rng.IntN(8)))
		}
		s.settleForTheCandidate()
	})
}

// A rival stores between any two steps of the victim, which has a bound all the same.
func TestSchedulesCannotStarveALoadOfVar(t *testing.T) {
	const mostSteps = 25
	for _, load := range []history.RegisterOp{history.Load, history.LL} {
		t.Run(load.Name, func(t *testing.T) {
			threads := [][]history.RegisterOp{reader: {load}, writer: slices.Repeat([]history.RegisterOp{add(1)}, 2*mostSteps)}
			sched.Explore(t, scenario(fullVar, 3, threads, new(*register)), sched.Script(func(r *sched.Run) {
				for range mostSteps {
					r.Advance(reader, sched.After(1))
					r.Call(writer)
				}
				if !r.Done(reader) {
					r.Failf("the load took more than %d steps", mostSteps)
				}
			}))
		})
	}
}
