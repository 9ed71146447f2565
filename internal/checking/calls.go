package checking

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/atomkit/atomkit/internal/race"
)

// A Call records that a goroutine is inside an object that runs a user's function.
type Call struct {
	object    any // a pointer
	goroutine uint64
	next      *Call // in its bucket
	unsteady  bool  // see Excuse; only its own goroutine uses it
}

// calls is a hash table of the Calls in progress, by goroutine.
//
// The race detector must not see it, or it would order goroutines that have nothing in common,
// and hide their races. So its synchronization stands between race.Hide and race.Show, and the
// functions that touch it are not instrumented.
var calls struct {
	count   atomic.Int32
	buckets [251]bucket
}

type bucket struct {
	mu    sync.Mutex
	first *Call
}

func bucketOf(goroutine uint64) *bucket { return &calls.buckets[goroutine%uint64(len(calls.buckets))] }

// Enter is [Refuse], and then records that the goroutine is inside object until [Call.Leave].
//
//go:norace
func Enter(misuse string, object any) *Call {
	c := &Call{object: object, goroutine: goroutineID()}
	if inside(c.goroutine, []any{object}) {
		panic(misuse)
	}
	b := bucketOf(c.goroutine)
	race.Hide()
	b.mu.Lock()
	c.next, b.first = b.first, c
	b.mu.Unlock()
	calls.count.Add(1)
	race.Show()
	return c
}

// Leave ends the call. Defer it, so that it follows a panic too.
//
//go:norace
func (c *Call) Leave() {
	b := bucketOf(c.goroutine)
	race.Hide()
	calls.count.Add(-1)
	b.mu.Lock()
	link := &b.first
	for *link != c {
		link = &(*link).next
	}
	*link = c.next
	b.mu.Unlock()
	race.Show()
}

// Excuse says that two runs of a body in this call may see different states, so that [Body] must
// not compare their results. That follows by itself if the body uses another object.
func (c *Call) Excuse() { c.unsteady = true }

// Refuse panics with misuse if the goroutine is inside one of the objects, which are pointers.
func Refuse(misuse string, objects ...any) {
	race.Hide()
	idle := calls.count.Load() == 0
	race.Show()
	if !idle && inside(goroutineID(), objects) {
		panic(misuse)
	}
}

// inside also excuses the goroutine's calls, for it is about to use an object.
//
//go:norace
func inside(goroutine uint64, objects []any) (found bool) {
	b := bucketOf(goroutine)
	race.Hide()
	b.mu.Lock()
	for c := b.first; c != nil; c = c.next {
		if c.goroutine == goroutine {
			c.unsteady, found = true, found || slices.Contains(objects, c.object)
		}
	}
	b.mu.Unlock()
	race.Show()
	return found
}

// goroutineID reads the first line of a traceback, "goroutine 12 [running]:", as Go has no other
// name for a goroutine. Package callstack is cheaper, but misses calls in a deep stack.
func goroutineID() (id uint64) {
	var line [40]byte
	for _, c := range line[len("goroutine "):runtime.Stack(line[:], false)] {
		if c < '0' || c > '9' {
			break
		}
		id = 10*id + uint64(c-'0')
	}
	return id
}
