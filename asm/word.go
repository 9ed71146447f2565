package asm

import (
	"sync/atomic"

	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// CompareExchange64 is the atomic equivalent of
//
//	prev = *addr
//	if prev == old {
//		*addr = new
//	}
//
// It may be mixed with sync/atomic's operations on the same word, and needs the
// alignment that they need. It is wait-free in assembly. Elsewhere, and under the
// race detector, it is a loop over [atomic.CompareAndSwapUint64], and as lock-free as that is.
func CompareExchange64(addr *uint64, old, new uint64) (prev uint64) {
	if shared.Scheduled {
		shared.Step("cas", addr)
	}
	if race.Enabled {
		return exchangeLoop(addr, old, new) // The detector sees sync/atomic.
	}
	return exchange64(addr, old, new)
}

func exchangeLoop(addr *uint64, old, new uint64) uint64 {
	for {
		if prev := atomic.LoadUint64(addr); prev != old {
			return prev
		}
		if atomic.CompareAndSwapUint64(addr, old, new) {
			return old
		}
	}
}

// Pause tells the CPU that the caller is in a spin loop, and takes from ten to
// some 150 cycles; without assembly it is an empty call. It does not yield to other goroutines.
func Pause() {
	if shared.Scheduled {
		shared.Step("pause", nil)
	}
	pause()
}
