package shared

import (
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"
	"unsafe" // Address and Affinity read an address as a number.
)

// Yield lets other goroutines run. It is for a caller that waits for one.
func Yield() {
	if Scheduled && controlled() {
		yield()
		return
	}
	runtime.Gosched()
}

// Nap is Yield for a wait that has grown long: it sleeps for about d.
func Nap(d time.Duration) {
	if Scheduled && controlled() {
		yield()
		return
	}
	time.Sleep(d)
}

var started = time.Now()

// Now reads a monotonic clock. Under the scheduler, a step is a microsecond. In a synctest
// bubble it reads the fake clock, which may be negative and compares with no other.
func Now() time.Duration {
	if Scheduled && controlled() {
		return time.Duration(steps()) * time.Microsecond
	}
	return time.Since(started)
}

// Clock returns Now, and whether the caller is in a synctest bubble. It costs twice as much.
func Clock() (now time.Duration, bubbled bool) {
	if Scheduled && controlled() {
		return Now(), false
	}
	t := time.Now()
	return t.Sub(started), t == t.Round(0) //nolint:staticcheck // Only fake time lacks the monotonic reading that Round strips.
}

// Address returns a number for ordering or hashing p, which must point into the
// heap, where nothing moves. Under the scheduler it is the same in every run.
func Address[T any](p *T) uintptr {
	if Scheduled {
		if n, ok := number(p); ok {
			return n
		}
	}
	return uintptr(unsafe.Pointer(p))
}

// Golden is 2^64 over the golden ratio. The high bits of a product with it hash an address.
const Golden = 0x9E3779B97F4A7C15

// Affinity returns a number that tends to be the same for one goroutine and to
// differ between goroutines, in all its bits. It is only a hint.
func Affinity() uint32 {
	if Scheduled && controlled() {
		return thread()
	}
	if Scheduled && running() { // A scenario's setup must pick the same pooled slots in every run, and no thread's.
		return 32
	}
	// Stacks are disjoint, and aligned to 2 KiB at least.
	var onStack byte
	return uint32(uint64(uintptr(unsafe.Pointer(&onStack))>>11) * Golden >> 40)
}

// Jitter returns a random number below n, and 0 under the scheduler.
func Jitter(n uint32) uint32 {
	if Scheduled {
		return 0
	}
	return rand.Uint32N(n)
}

// A Signal holds at most one wake-up. Make one with NewSignal. It is a channel, so one that
// is made in a synctest bubble must stay there: make it for a wait, and not with an object.
type Signal struct{ token chan struct{} }

// NewSignal returns a Signal that holds no wake-up.
func NewSignal() Signal { return Signal{make(chan struct{}, 1)} }

// Notify wakes one sleeper, or else the next to sleep. It never blocks.
func (s Signal) Notify() {
	if Scheduled {
		Step("notify", s.token)
	}
	select {
	case s.token <- struct{}{}:
	default:
	}
}

// Take takes the wake-up, and reports whether there was one.
func (s Signal) Take() bool {
	if Scheduled {
		Step("take", s.token)
	}
	select {
	case <-s.token:
		return true
	default:
		return false
	}
}

// Sleep parks until it takes a wake-up, or returns the error that ends ctx. The end
// of one of the others counts as a wake-up.
func (s Signal) Sleep(ctx context.Context, others ...context.Context) error {
	if Scheduled && controlled() {
		ended := func(ctx context.Context) bool { return ctx.Err() != nil }
		park(s.token, func() bool { return len(s.token) > 0 || ended(ctx) || slices.ContainsFunc(others, ended) })
		if len(s.token) > 0 && !ended(ctx) {
			<-s.token
		}
		return ctx.Err()
	}
	for _, other := range others {
		defer context.AfterFunc(other, s.Notify)()
	}
	if ctx.Done() == nil { // A select costs twice as much.
		<-s.token
		return nil
	}
	select {
	case <-s.token:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
