package shared

import (
	"context"
	"math/rand/v2"
	"runtime"
	"unsafe" // Affinity reads a stack address as a number.
)

// Yield lets other goroutines run. It is for a caller that waits for one.
func Yield() {
	if Scheduled && controlled() {
		yield()
		return
	}
	runtime.Gosched()
}

// Affinity returns a number that tends to be the same for one goroutine and to
// differ between goroutines, in all its bits. It is only a hint.
func Affinity() uint32 {
	if Scheduled && controlled() {
		return thread()
	}
	// Stacks are disjoint, and aligned to 2 KiB at least.
	var onStack byte
	const golden = 0x9E3779B97F4A7C15
	return uint32(uint64(uintptr(unsafe.Pointer(&onStack))>>11) * golden >> 40)
}

// Jitter returns a random number below n, and 0 under the scheduler.
func Jitter(n uint32) uint32 {
	if Scheduled {
		return 0
	}
	return rand.Uint32N(n)
}

// A Signal holds at most one wake-up. Make one with NewSignal.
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

// Sleep parks until it takes a wake-up, or returns the error that ends ctx.
func (s Signal) Sleep(ctx context.Context) error {
	if Scheduled && controlled() {
		park(s.token, func() bool { return len(s.token) > 0 || ctx.Err() != nil })
		if err := ctx.Err(); err != nil {
			return err // With both ready, select would choose at random.
		}
	}
	select {
	case <-s.token:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
