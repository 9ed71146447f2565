//go:build !arm64 || purego

package asm

import (
	"sync"
	"unsafe" // A pair's address picks its lock. It changes only while one goroutine has the pair.

	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// stripes guard all pairs on a CPU that has no pair instruction. Their number
// is prime, so that the pairs of an array spread over all of them.
var stripes [61]struct {
	sync.Mutex
	_ shared.Pad
}

// exchangeLocked is hidden from the race detector, which would take a stripe
// for synchronization between unrelated pairs. Its callers annotate the pair.
//
//go:norace
func exchangeLocked(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64) {
	words := &p.low // A nil p panics here, before it holds a lock.
	stripe := &stripes[uintptr(unsafe.Pointer(p))/8%uintptr(len(stripes))]
	race.Hide()
	stripe.Lock()
	prev1, prev2 = words[0], words[1]
	if prev1 == old1 && prev2 == old2 {
		words[0], words[1] = new1, new2
	}
	stripe.Unlock()
	race.Show()
	return prev1, prev2
}

func casLocked(p *Uint64Pair, old1, old2, new1, new2 uint64) bool {
	prev1, prev2 := exchangeLocked(p, old1, old2, new1, new2)
	return prev1 == old1 && prev2 == old2
}

func loadLocked(p *Uint64Pair) (v1, v2 uint64) { return exchangeLocked(p, 0, 0, 0, 0) }
