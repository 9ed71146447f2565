// Package testkit holds what the tests of several packages need.
package testkit

import (
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/race"
)

// Rounds scales the length of a stress test down where operations are slow.
func Rounds(n int) int {
	if testing.Short() || race.Enabled {
		return n / 10
	}
	return n
}

// Parallel runs fn(0) to fn(n-1), each on a goroutine, and waits for them.
func Parallel(n int, fn func(id int)) {
	var wg sync.WaitGroup
	for id := range n {
		wg.Go(func() { fn(id) })
	}
	wg.Wait()
}

// OnOneAndManyThreads runs test with GOMAXPROCS=1, and with more threads than a
// small machine has cores, so that the kernel preempts at any instruction.
func OnOneAndManyThreads(t *testing.T, test func(*testing.T)) {
	t.Helper()
	for _, n := range []int{1, 4} {
		t.Run(fmt.Sprint("GOMAXPROCS=", n), func(t *testing.T) {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(n))
			test(t)
		})
	}
}

// Recovered returns what fn panics with, or nil.
func Recovered(fn func()) (value any) {
	defer func() { value = recover() }()
	fn()
	return nil
}

// Misuse checks that fn panics with a message that starts with prefix.
func Misuse(t *testing.T, prefix string, fn func()) {
	t.Helper()
	message := fmt.Sprint(Recovered(fn))
	assert.True(t, strings.HasPrefix(message, prefix), "panic %q, want prefix %q", message, prefix)
}

// Goexit runs fn, which must call runtime.Goexit, on a goroutine of its own.
func Goexit(t *testing.T, fn func()) {
	t.Helper()
	Parallel(1, func(int) {
		fn()
		t.Error("the call returned from a Goexit")
	})
}

// AwaitParked returns once exactly n goroutines sleep in the library. Goroutines
// that spin instead make the test time out.
func AwaitParked(n int) { AwaitIn("shared.Signal.Sleep", n) }

var asleep = regexp.MustCompile(`^goroutine \d+ \[(select|chan receive|sleep)`)

// AwaitIn returns once exactly n goroutines are asleep inside the named function.
func AwaitIn(function string, n int) {
	for buf := make([]byte, 1<<20); ; runtime.Gosched() {
		parked := 0
		for g := range strings.SplitSeq(string(buf[:runtime.Stack(buf, true)]), "\n\n") {
			if asleep.MatchString(g) && strings.Contains(g, function) {
				parked++
			}
		}
		if parked == n {
			return
		}
	}
}

// Alive collects garbage, and counts the pointers that are still reachable.
func Alive[T any](pointers []weak.Pointer[T]) (n int) {
	runtime.GC()
	for _, p := range pointers {
		if p.Value() != nil {
			n++
		}
	}
	return n
}

// A Record holds every sort of word, all made from one number, so that a torn
// copy or a pointer that the collector missed shows.
type Record struct {
	N       int
	text    string
	low     byte
	pointer *int
	slice   []int
	boxed   any
}

// NewRecord returns the record of n, with freshly allocated parts.
func NewRecord(n int) Record {
	r := Record{n, strconv.Itoa(n), byte(n), &n, make([]int, 1+n%3), &n}
	r.slice[n%3] = n
	if n%2 == 0 {
		r.boxed = r.text // The dynamic type varies too.
	}
	return r
}

// Whole reports whether r is as NewRecord made it.
func (r Record) Whole() bool {
	n := r.N
	if n%2 == 0 && r.boxed != r.text || n%2 == 1 && r.boxed != r.pointer {
		return false
	}
	return r.text == strconv.Itoa(n) && r.low == byte(n) && *r.pointer == n &&
		len(r.slice) == 1+n%3 && r.slice[n%3] == n
}

// Must returns v, and panics on an error that the test does not expect.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
