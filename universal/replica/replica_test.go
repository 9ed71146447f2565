package replica_test

import (
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/replica"
)

type counter = replica.Object[*int]

func cloneInt(n *int) *int   { return new(*n) }
func sameInt(a, b *int) bool { return *a == *b }
func newCounter() *counter   { return replica.New(new(0), cloneInt) }
func add(n *int, d int) int  { *n += d; return *n }

func value(o *counter) (v int) {
	o.Read(func(n *int) { v = *n })
	return v
}

// stall runs call on a goroutine, and returns once that is inside pause. Only the first
// pause blocks, until resume, which waits for call to return.
//
//atomkit:ignore The operation blocks on purpose.
func stall(call func(pause func())) (resume func()) {
	inside, proceed := make(chan struct{}), make(chan struct{})
	var paused atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		call(func() {
			if !paused.Swap(true) {
				close(inside)
				<-proceed
			}
		})
	})
	<-inside
	return func() { close(proceed); wg.Wait() }
}

func stallReader[T any](o *replica.Object[T]) (resume func()) {
	return stall(func(pause func()) { o.Read(func(T) { pause() }) })
}

// stallWriter stalls a Do before it runs op for the first time.
func stallWriter[T any](o *replica.Object[T], op func(T), done func(panicked any)) (resume func()) {
	return stall(func(pause func()) {
		done(testkit.Recovered(func() { replica.Do(o, func(v T, _ int) int { pause(); op(v); return 0 }, 0) }))
	})
}

func TestMisuseIsNamed(t *testing.T) {
	type object struct{}
	for message, misuse := range map[string]func(){
		"an op cannot change the int":                 func() { replica.New(1, func(n int) int { return n }) },
		"an op cannot change the replica_test.object": func() { replica.New(object{}, func(o object) object { return o }) },
		"an op cannot change the chan int":            func() { replica.New(make(chan int), func(chan int) chan int { return nil }) },
		"clone is nil":                                func() { replica.New(new(0), nil) },
		"the initial value is nil":                    func() { replica.New(map[int]int(nil), maps.Clone) },
		"the initial value is ni":                     func() { replica.New(nil, func(e error) error { return e }) },
		"clone returned nil":                          func() { replica.New(new(0), func(*int) *int { return nil }) },
		"clone returned its":                          func() { replica.New(new(0), func(n *int) *int { return n }) },
		"clone returned its own":                      func() { replica.New(map[int]int{}, func(m map[int]int) map[int]int { return m }) },
		"clone returned its own argument":             func() { replica.New([]int{1}, func(s []int) []int { return s }) },
		"clone returned its own argument, and not a":  func() { replica.New[any](new(0), func(v any) any { return v }) },
		"op is nil":                                   func() { replica.Do[*int, int, int](newCounter(), nil, 0) },
		"fn is nil":                                   func() { newCounter().Read(nil) },
		"equal is nil":                                func() { _ = newCounter().Verify(nil) },
		"use of a zero":                               func() { replica.Do(new(counter), add, 1) },
		"use of a zero value":                         func() { value(new(counter)) },
		"use of a zero value that":                    func() { new(counter).Stats() },
		"use of a zero value that needs":              func() { _ = new(counter).Verify(sameInt) },
	} {
		testkit.Misuse(t, "replica: "+message, misuse)
	}
}

func TestValuesThatTakeNoMemoryNeedNotDiffer(t *testing.T) {
	assert.NotPanics(t, func() { replica.New(&struct{}{}, func(*struct{}) *struct{} { return &struct{}{} }) })
	assert.NotPanics(t, func() { replica.New([]int{}, slices.Clone) })
	assert.NotPanics(t, func() { replica.New([]int(nil), slices.Clone) })
}

var errBroken = errors.New("broken")

func brokenOp(n *int) { *n += 10; panic(errBroken) }

func TestAPanicReachesItsCallerAloneAndItsWritesStay(t *testing.T) {
	o := newCounter()
	var panicked any
	resume := stallWriter(o, brokenOp, func(p any) { panicked = p })
	assert.Equal(t, 11, replica.Do(o, add, 1), "this call runs the broken op too")
	resume()
	assert.Same(t, errBroken, panicked)
	assert.Equal(t, 12, replica.Do(o, add, 1))
	assert.NoError(t, o.Verify(sameInt))
}

// helped returns an object, and a function that makes a Do which another goroutine completes.
func helped(op func(*int, int) int) (o *counter, do func() int) {
	var inClone atomic.Pointer[func()]
	o = replica.New(new(0), func(n *int) *int {
		if fn := inClone.Swap(nil); fn != nil {
			(*fn)()
		}
		return new(*n)
	})
	return o, func() int {
		resume := stallReader(o)
		replica.Do(o, add, 1) // The reader has the only spare.
		inClone.Store(new(func() {
			resume()
			testkit.Parallel(1, func(int) { replica.Do(o, add, 100) })
		}))
		return replica.Do(o, op, 10)
	}
}

func TestACallThatAnotherRanGetsItsResult(t *testing.T) {
	o, do := helped(add)
	assert.Equal(t, 11, do())
	assert.Equal(t, 111, value(o))
}

func TestACrashShowsTheOp(t *testing.T) {
	_, do := helped(func(n *int, _ int) int { brokenOp(n); return 0 })
	assert.Regexp(t, `(?s)replica_test.brokenOp\s+\S+replica_test.go:\d+.*panic: broken`, testkit.Crash(t, func() { do() }))
}

func TestAReadThatPanicsOrExitsLetsGoOfItsCopy(t *testing.T) {
	o := newCounter()
	assert.Same(t, errBroken, testkit.Recovered(func() { o.Read(func(*int) { panic(errBroken) }) }))
	testkit.Goexit(t, func() { o.Read(func(*int) { runtime.Goexit() }) })
	for range 3 {
		replica.Do(o, add, 1)
	}
	assert.Equal(t, replica.Stats{Copies: 2, Clones: 1}, o.Stats())
}

func TestACloneThatPanicsOrExitsChangesNothing(t *testing.T) {
	var fail func()
	o := replica.New(new(0), func(n *int) *int {
		if fail != nil {
			fail()
		}
		return new(*n)
	})
	defer stallReader(o)()
	replica.Do(o, add, 1)
	fail = func() { panic(errBroken) }
	assert.Same(t, errBroken, testkit.Recovered(func() { replica.Do(o, add, 10) }))
	fail = runtime.Goexit
	testkit.Goexit(t, func() { replica.Do(o, add, 100) })
	assert.Equal(t, 2, o.Stats().Copies)
	fail = nil
	assert.Equal(t, 2, replica.Do(o, add, 1))
	assert.NoError(t, o.Verify(sameInt))
}

//atomkit:ignore It counts the runs.
func TestVerifySeesAFaultBesideReaders(t *testing.T) {
	for _, readers := range []struct{ before, after bool }{{false, false}, {true, false}, {false, true}, {true, true}} {
		o, runs := newCounter(), 0
		if readers.before {
			defer stallReader(o)()
		}
		replica.Do(o, func(n *int, _ int) int { runs++; return add(n, runs) }, 0)
		if readers.after {
			defer stallReader(o)()
		}
		assert.ErrorContains(t, o.Verify(sameInt), "replica: two copies differ", readers)
	}
}

func TestAnEqualThatPanicsLosesNoCopy(t *testing.T) {
	o := newCounter()
	replica.Do(o, add, 1)
	assert.Same(t, errBroken, testkit.Recovered(func() { _ = o.Verify(func(_, _ *int) bool { panic(errBroken) }) }))
	assert.Equal(t, []int{2, 3}, []int{replica.Do(o, add, 1), replica.Do(o, add, 1)})
	assert.EqualValues(t, 1, o.Stats().Clones)
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestDoInsideAnOpPanics(t *testing.T) {
	for _, spares := range []int{1, 2} {
		o := newCounter()
		if spares == 2 {
			o.Read(func(*int) { replica.Do(o, add, 0); replica.Do(o, add, 0) })
		}
		testkit.Misuse(t, "replica: Do was called inside an op", func() {
			replica.Do(o, func(n *int, _ int) int { *n++; return replica.Do(o, add, 10) }, 0)
		})
		assert.NoError(t, o.Verify(sameInt))
		assert.Equal(t, []int{2, 3, 4}, []int{replica.Do(o, add, 1), replica.Do(o, add, 1), replica.Do(o, add, 1)})
	}
}

func TestReadAllocatesNothingAndDoOnce(t *testing.T) {
	o := newCounter()
	assert.Zero(t, testing.AllocsPerRun(100, func() { value(o) }))
	assert.EqualValues(t, 1, testing.AllocsPerRun(100, func() { replica.Do(o, add, 1) }))
}

func TestReadsSeeNoHalfOfAnUpdate(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		o := replica.New(make([]int, 1000), slices.Clone)
		flip := func(cells []int, _ int) int {
			for i := range cells {
				cells[i] ^= 1
			}
			return 0
		}
		testkit.Parallel(6, func(id int) {
			for range testkit.Rounds(3000) {
				if id < 2 {
					replica.Do(o, flip, 0)
				}
				o.Read(func(cells []int) { assert.False(t, slices.Contains(cells, 1-cells[0])) })
			}
		})
	})
}

func TestAnObjectOutlivesABubble(t *testing.T) {
	var o *counter
	synctest.Test(t, func(t *testing.T) {
		o = replica.New(new(0), func(n *int) *int { time.Sleep(5 * time.Millisecond); return new(*n) })
		go o.Read(func(*int) { time.Sleep(time.Hour) })
		synctest.Wait()
		start := time.Now()
		replica.Do(o, add, 1)
		replica.Do(o, add, 1)
		assert.Equal(t, 10*time.Millisecond, time.Since(start), "a wait as long as a clone, and a clone")
		time.Sleep(time.Hour)
	})
	require.Equal(t, 3, replica.Do(o, add, 1))
}
