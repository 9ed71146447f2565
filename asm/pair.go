package asm

import (
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Uint64Pair is two uint64 values that change as one. The zero value holds
// (0, 0). It takes 40 bytes, and aligns itself wherever it is placed.
//
// It must not be copied after first use. Where that happens unseen while nobody is using it,
// as when append grows a slice, it keeps its values, but its next call may take a lock.
type Uint64Pair struct {
	_ shared.NoCopy
	// The instructions need 16-byte alignment and Go gives 8, so they use whichever of low
	// and high has it. Only a copy can change which: the heap does not move, a stack moves by
	// a multiple of 2 KiB, and the compiler moves a slice from stack to heap only up to 32 bytes.
	// The striped locks always use low.
	low  [2]uint64
	mark uint64 // 1 + the offset of the one that has the values, or 0 before the first use
	high [2]uint64
}

// Load returns both values. It is wait-free.
func (p *Uint64Pair) Load() (v1, v2 uint64) {
	if shared.Scheduled {
		shared.Step("load pair", p)
	}
	v1, v2 = loadPair(p)
	if race.Enabled {
		race.Acquire(p)
	}
	return
}

// Store sets both values. It is wait-free where the load is VMOVDQA, and
// lock-free elsewhere.
func (p *Uint64Pair) Store(v1, v2 uint64) {
	if !vectorAccess {
		p.Swap(v1, v2)
		return
	}
	if shared.Scheduled {
		shared.Step("store pair", p)
	}
	race.Release(p)
	storeVector(p, v1, v2)
}

// Swap sets both values and returns the previous ones. It is lock-free.
func (p *Uint64Pair) Swap(new1, new2 uint64) (old1, old2 uint64) {
	// The loop is here because assembly cannot be preempted.
	old1, old2 = p.Load()
	for {
		prev1, prev2 := p.CompareExchange(old1, old2, new1, new2)
		if prev1 == old1 && prev2 == old2 {
			return old1, old2
		}
		old1, old2 = prev1, prev2
	}
}

// CompareAndSwap sets the pair to (new1, new2) if it holds (old1, old2), and
// reports whether it did. It never fails spuriously, and is wait-free.
func (p *Uint64Pair) CompareAndSwap(old1, old2, new1, new2 uint64) bool {
	if shared.Scheduled || race.Enabled {
		prev1, prev2 := p.CompareExchange(old1, old2, new1, new2)
		return prev1 == old1 && prev2 == old2
	}
	return casPair(p, old1, old2, new1, new2)
}

// CompareExchange is the atomic equivalent of
//
//	prev1, prev2 = p.v1, p.v2
//	if prev1 == old1 && prev2 == old2 {
//		p.v1, p.v2 = new1, new2
//	}
//
// It is wait-free.
func (p *Uint64Pair) CompareExchange(old1, old2, new1, new2 uint64) (prev1, prev2 uint64) {
	if shared.Scheduled {
		shared.Step("cas pair", p)
	}
	if race.Enabled {
		race.Release(p) // Afterwards would be too late: a reader may come between.
		defer race.Acquire(p)
	}
	return exchangePair(p, old1, old2, new1, new2)
}
