// Package sched is a deterministic scheduler for the library's real code.
//
// Under the build tag atomkit_sched, package shared calls [Step] before every
// access to shared memory. A test's threads are coroutines, of which one runs at
// a time, and a [Strategy] decides at each step which goes next. That explores
// sequentially consistent interleavings, and loads that overtake a [Release] as on
// amd64. It says nothing of weaker memory, and the race detector sees no race under it.
package sched

import (
	"fmt"
	"iter"
	"runtime/debug"
	"slices"
)

// OpYield is the step of a thread that is waiting for another in a loop.
const OpYield = "yield"

// maxSteps ends a run in which somebody spins for ever.
const maxSteps = 100_000

// A Run is one execution of a scenario.
type Run struct {
	// Patience caps the tries of every fast path; see shared.Patience.
	Patience int

	threads []*thread
	current *thread     // nil while the strategy runs
	stop    func() bool // whether current is to pause before its next step
	steps   int
	turns   []turn // the schedule so far
	trace   *trace // nil unless this is a replay
	failure error

	numbered []any
}

type thread struct {
	id     int
	resume func() (struct{}, bool)
	pause  func(struct{}) bool
	done   bool
	buffer storeBuffer

	op    string      // the step that it is about to take
	ready func() bool // what it is parked for, or nil
	steps int
	spans int // that have ended
	first int // the run's step count at the first step of its Span
}

// A turn is so many steps in a row of one thread.
type turn struct {
	thread, steps int
	delayed       int  // as given to Delay at its end
	closed        bool // it ended with stores buffered, so a replay must pause there too
}

// active is the run in progress. Tests that use the scheduler are not parallel.
var active *Run

// Controlled reports whether the caller is a thread of a run.
func Controlled() bool { return active != nil && active.current != nil }

// Running reports whether a scenario is under way, its setup and check included.
func Running() bool { return active != nil }

// Thread returns the number of the calling thread.
func Thread() int { return active.current.id }

// Steps returns the number of steps so far.
func Steps() int { return active.steps }

// Number stands in for the address of p, during a run: pointers are numbered as
// they first come here.
func Number(p any) (n uintptr, ok bool) {
	if active == nil {
		return 0, false
	}
	i := slices.Index(active.numbered, p)
	if i < 0 {
		i, active.numbered = len(active.numbered), append(active.numbered, p)
	}
	return uintptr(i+1) * 64, true
}

// Patience returns n, or the run's Patience if that is less.
func Patience(n int) int {
	if active == nil {
		return n
	}
	return min(n, active.Patience)
}

// Step lets other threads run before the caller does op on addr.
func Step(op string, addr any) {
	if Controlled() {
		active.step(op, addr, nil)
	}
}

// Park is a step that cannot be taken until ready is true.
func Park(addr any, ready func() bool) { active.step("park", addr, ready) }

func (r *Run) step(op string, addr any, ready func() bool) {
	if ready != nil || op == OpYield {
		r.drain()
	}
	r.takeStep(op, addr, ready)
	r.current.buffer.before(op)
}

func (r *Run) drain() {
	if r.Delayable() > 0 {
		r.step(opDrain, nil, nil)
	}
}

func (r *Run) takeStep(op string, addr any, ready func() bool) {
	t := r.current
	t.op, t.ready = op, ready
	if !r.Enabled(t.id) || op == OpYield || r.steps >= maxSteps || r.stop() {
		r.pause(t)
	}
	if t.first < 0 {
		t.first = r.steps
	}
	t.steps++
	r.steps++
	r.turns[len(r.turns)-1].steps++
	if r.trace != nil {
		r.trace.add(t.id, op, addr)
	}
}

func (r *Run) pause(t *thread) {
	if len(t.buffer.swaps) > 0 {
		turn := &r.turns[len(r.turns)-1]
		turn.closed = true
		t.buffer.hide(turn.delayed)
		if r.trace != nil && turn.delayed > 0 {
			r.trace.delay(t.id, len(t.buffer.swaps))
		}
	}
	t.pause(struct{}{})
	t.buffer.show()
}

// Go adds a thread. Threads are numbered from 0 in the order of these calls.
func (r *Run) Go(fn func()) {
	t := &thread{id: len(r.threads)}
	// A run that fails leaves its coroutines paused for good. Stopping them
	// would mean unwinding through code that recovers panics.
	t.resume, _ = iter.Pull(func(pause func(struct{}) bool) {
		t.pause = pause
		defer func() {
			if p := recover(); p != nil {
				r.Failf("thread %d panicked: %v\n%s", t.id, p, debug.Stack())
			}
		}()
		fn()
		r.drain()
	})
	r.threads = append(r.threads, t)
}

// Span runs fn on the calling thread, and returns when its first and last steps
// were taken. No narrower interval can be given for a call.
func (r *Run) Span(fn func()) (first, last int) {
	t := r.current
	if t == nil { // The scenario's setup or check.
		fn()
		r.steps++
		return r.steps - 1, r.steps - 1
	}
	t.first = -1
	fn()
	if t.first < 0 {
		panic("sched: a call that touched no shared memory has no span")
	}
	t.spans++
	return t.first, r.steps - 1
}

// Call advances a thread to the end of its Span, which must not park.
func (r *Run) Call(id int) {
	t := r.threads[id]
	for before := t.spans; t.spans == before && r.Enabled(id); {
		r.Advance(id, func() bool { return t.spans > before })
	}
}

// Failf fails the run, unless it has failed already.
func (r *Run) Failf(format string, args ...any) {
	if r.failure == nil {
		r.failure = fmt.Errorf(format, args...)
	}
}

// Threads returns the number of threads.
func (r *Run) Threads() int { return len(r.threads) }

// Done reports whether a thread has returned.
func (r *Run) Done(id int) bool { return r.threads[id].done }

// Next returns the step that a thread is about to take, such as "cas".
func (r *Run) Next(id int) string { return r.threads[id].op }

// Enabled reports whether a thread can take a step.
func (r *Run) Enabled(id int) bool {
	t := r.threads[id]
	return r.failure == nil && !t.done && (t.ready == nil || t.ready())
}

// Advance lets a thread, if it is enabled, take one step and then go on until it
// ends, parks or yields, or until stop is true before a step. Stop runs on that
// thread. Advance reports whether stop ended it.
func (r *Run) Advance(id int, stop func() bool) (stopped bool) {
	if !r.Enabled(id) {
		return false
	}
	if r.steps >= maxSteps {
		r.Failf("no end after %d steps: a thread is blocked or starved", maxSteps)
		return false
	}
	if n := len(r.turns); n == 0 || r.turns[n-1].thread != id || r.turns[n-1].closed {
		r.turns = append(r.turns, turn{thread: id})
	}
	r.enter(r.threads[id], func() bool {
		stopped = stop()
		return stopped
	})
	return stopped
}

func (r *Run) enter(t *thread, stop func() bool) {
	r.current, r.stop = t, stop
	_, alive := t.resume()
	r.current, t.done = nil, !alive
}

// A Scenario makes an object and starts threads on it. It returns the check to
// make once they have all ended. It must do the same each time that it is called.
type Scenario func(*Run) (check func() error)

// execute makes one run under the control of drive.
func execute(scenario Scenario, drive func(*Run), trace *trace) *Run {
	r := &Run{Patience: maxSteps, trace: trace}
	active = r
	defer func() { active = nil }()
	check := scenario(r)
	for _, t := range r.threads {
		r.enter(t, always) // Up to its first step, which no other thread can tell.
	}
	drive(r)
	r.Finish(r.all()...)
	if r.failure == nil {
		r.failure = check()
	}
	return r
}

// Finish runs the given threads, and no others, to their ends. If they cannot get
// there, the run fails.
func (r *Run) Finish(ids ...int) {
	for progress := true; progress; {
		progress = false
		for _, id := range ids {
			progress = progress || r.Enabled(id)
			r.Advance(id, never)
		}
	}
	for _, id := range ids {
		if !r.Done(id) {
			r.Failf("deadlock: thread %d is parked and nobody can wake it", id)
		}
	}
}

func (r *Run) all() []int {
	ids := make([]int, len(r.threads))
	for i := range ids {
		ids[i] = i
	}
	return ids
}

func always() bool { return true }
func never() bool  { return false }
