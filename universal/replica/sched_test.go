//go:build atomkit_sched

package replica

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

// A text is the letters of the operations so far. Every use of one has a step in its
// middle, and fails the run if a write overlaps any other use.
type text struct {
	run              *sched.Run
	letters          string
	readers, writers int
	failClone        *bool
}

func (x *text) use(count *int) {
	*count++
	sched.Step("read", x)
	if x.writers > 1 || x.writers == 1 && x.readers > 0 {
		x.run.Failf("a copy has %d writers and %d readers", x.writers, x.readers)
	}
	*count--
}

func (x *text) read() string { x.use(&x.readers); return x.letters }

func (x *text) clone() *text {
	letters := x.read()
	if *x.failClone {
		*x.failClone = false
		panic("clone")
	}
	return &text{run: x.run, letters: letters, failClone: x.failClone}
}

func (x *text) write(letter string) string {
	x.use(&x.writers)
	if x.letters += letter; letter == "!" {
		panic(x.letters)
	}
	return x.letters
}

type (
	subject = *Object[*text]
	op      = history.Op[subject, string]
)

func newSubject(r *sched.Run) subject {
	return New(&text{run: r, failClone: new(false)}, (*text).clone)
}

func do(letter string) op {
	return history.Exact("Do "+letter, func(o subject) (result string) {
		if p := testkit.Recovered(func() { result = Do(o, (*text).write, letter) }); p != nil {
			return fmt.Sprint("panic ", p)
		}
		return result
	}, func(s *string) string {
		if *s += letter; letter == "!" {
			return "panic " + *s
		}
		return *s
	})
}

func contents(o subject) (letters string) {
	o.Read(func(x *text) { letters = x.read() })
	return letters
}

var (
	read   = history.Exact("Read", contents, func(s *string) string { return *s })
	verify = history.Exact("Verify", func(o subject) bool {
		return o.Verify(func(a, b *text) bool { return a.read() == b.read() }) == nil
	}, func(*string) bool { return true })
	// goesOn is for the end, when every call has returned.
	goesOn = history.Exact("more calls", func(o subject) bool {
		want := contents(o) + "z"
		return o.current.Load().seq.Load() == o.log.head.Load().seq.Load() &&
			Do(o, (*text).write, "z") == want && verify.Call(o, 0) == "true" && contents(o) == want
	}, func(*string) bool { return true })
)

// Patience 0 announces every call, clones at once and lets no spare lag; 1 and 2 allow more of each.
func scenario(patience int, threads [][]op) sched.Scenario {
	return history.Program[subject, string]{
		New:     func(r *sched.Run) subject { r.Patience = patience; return newSubject(r) },
		Before:  []op{read},
		Threads: threads,
		After:   []op{read, goesOn},
	}.Scenario()
}

func TestSchedulesAreLinearizable(t *testing.T) {
	for name, threads := range map[string][][]op{
		"writers":       {{do("a"), do("b")}, {do("c"), read}},
		"reader":        {{do("a"), do("b"), do("c"), do("d")}, {read, read}},
		"panic":         {{do("!"), read}, {do("a"), do("b")}},
		"verify":        {{do("a"), do("b")}, {verify, read}},
		"three-writers": {{do("a")}, {do("b")}, {do("c"), do("d")}},
		"three-mixed":   {{do("a"), do("b")}, {do("c"), do("d")}, {read, read}},
	} {
		for patience := range 3 {
			t.Run(fmt.Sprint(name, "/patience=", patience), func(t *testing.T) {
				sched.Explore(t, scenario(patience, threads), sched.Exhaustive(2), sched.PCT(3000, 8), sched.Freeze(4))
			})
		}
	}
}

// A reader that asks for a version needs many switches in a few steps, so here it takes single
// steps while the writers take long bursts.
func TestSchedulesOfAReaderThatComesTooLate(t *testing.T) {
	writer := func(letters string) (ops []op) {
		for letter := range strings.SplitSeq(letters, "") {
			ops = append(ops, do(letter))
		}
		return ops
	}
	sched.Explore(t, scenario(2, [][]op{{read, read, read}, writer("abcdefghij"), writer("klmnop")}),
		sched.Seeded("bursts", 15_000, func(r *sched.Run, random *rand.Rand) {
			for r.Enabled(0) {
				r.Advance(0, sched.After(1+random.IntN(3)))
				r.Advance(1+random.IntN(4)/3, sched.After(1+random.IntN(60)))
			}
		}))
}

// The op of a Do that panics in clone runs on every copy or on none.
func TestSchedulesOfACloneThatPanics(t *testing.T) {
	sched.Explore(t, func(r *sched.Run) func() error {
		r.Patience = 0
		o := newSubject(r)
		*o.current.Load().value.failClone = true
		var results [3]string
		for id, letter := range []string{"a", "b", "c"} {
			r.Go(func() { results[id] = do(letter).Call(o, id) })
		}
		return func() error {
			*o.current.Load().value.failClone = false
			final := Do(o, (*text).write, "z")
			for _, result := range results {
				if result != "panic clone" && !strings.HasPrefix(final, result) {
					return fmt.Errorf("a call returned %q, and the object holds %q", result, final)
				}
			}
			return o.Verify(func(a, b *text) bool { return a.letters == b.letters })
		}
	}, sched.Exhaustive(1), sched.PCT(5000, 6))
}

// stepsAgainst lets thread 0 take one step at a time, with a move of the adversary after each,
// and returns how many it took. It gives up after 1000.
func stepsAgainst(r *sched.Run, move func()) (steps int) {
	for ; r.Enabled(0) && steps < 1000; steps++ {
		r.Advance(0, sched.After(1))
		move()
	}
	return steps
}

// contest runs victim on thread 0, and rival again and again on the others, a Span each time.
func contest(rivals int, victim, rival func(subject), o *subject) sched.Scenario {
	return func(r *sched.Run) func() error {
		*o = newSubject(r)
		contents(*o)
		r.Go(func() { victim(*o) })
		for range rivals {
			r.Go(func() {
				for !r.Done(0) {
					r.Span(func() { rival(*o) })
				}
			})
		}
		return func() error { return nil }
	}
}

func update(o subject) { Do(o, (*text).write, "") }

func TestSchedulesCannotStarveARead(t *testing.T) {
	var o subject
	sched.Explore(t, contest(1, func(o subject) { contents(o) }, update, &o), sched.Script(func(r *sched.Run) {
		const findingAPin, inFn = 3, 1
		assert.Equal(t, 12+findingAPin+inFn, stepsAgainst(r, func() { r.Call(1) }), "the bound in docs/guarantees.md")
	}))
}

func TestSchedulesCannotStarveADo(t *testing.T) {
	var o subject
	sched.Explore(t, contest(1, update, update, &o), sched.Script(func(r *sched.Run) {
		announced := false
		steps := stepsAgainst(r, func() { announced = announced || o.log.announced.Busy(); r.Call(1) })
		assert.True(t, announced, "the adversary is too weak")
		assert.Less(t, steps, 80)
	}))
}

func TestSchedulesLetOnlyCallsInProgressPassAnAnnouncedOne(t *testing.T) {
	const k = 3
	var l *log[int]
	var e *entry[int]
	most := 0
	sched.Explore(t, func(r *sched.Run) func() error {
		l, e = new(log[int]), new(entry[int])
		l.head.Init(newVersion(0, firstSeq))
		r.Go(func() { l.append(e) })
		for range k - 1 {
			r.Go(func() {
				for !r.Done(0) {
					l.append(new(entry[int]))
				}
			})
		}
		return func() error { return nil }
	}, sched.Seeded("adversary", 3000, func(r *sched.Run, random *rand.Rand) {
		r.Patience = random.IntN(2)
		posted := uint64(0)
		stepsAgainst(r, func() {
			l.announced.Help(func(announced *entry[int]) {
				if announced == e && posted == 0 {
					_, posted = l.last()
				}
			})
			r.Advance(1+random.IntN(k-1), sched.After(1+random.IntN(8)))
		})
		if !r.Done(0) {
			r.Failf("starved")
		} else if posted != 0 {
			most = max(most, int(e.seq.Load()-posted-1))
		}
	}))
	assert.Equal(t, k-1, most)
}

func TestSchedulesOfADoBesideReadersThatHoldEverySpare(t *testing.T) {
	const readers = 3
	var o subject
	sched.Explore(t, contest(readers, func(o subject) {
		run := o.current.Load().value.run
		for range readers + 1 {
			run.Span(func() { update(o) })
		}
	}, func(o subject) { contents(o) }, &o), sched.Script(func(r *sched.Run) {
		for id := 1; id <= readers; id++ {
			r.Until(id, sched.In("text.use"))
			r.Call(0)
		}
		r.Finish(0)
		assert.EqualValues(t, 1+readers, o.Stats().Clones)
	}))
}
