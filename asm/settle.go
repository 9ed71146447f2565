//go:build (amd64 || arm64) && !purego

package asm

import (
	"sync"
	"sync/atomic"
	"unsafe" // A pair's address says which of its words are aligned.

	"github.com/atomkit/atomkit/internal/race"
)

// copies is held while a pair that was copied after use moves its values.
var copies sync.Mutex

// settle makes p's mark name its aligned words, with the values in them. The assembly comes
// here until it does. At a pair's first use that is one CAS. Only a copy of a used pair needs
// the lock: without it, a late goroutine could move the old values over newer ones.
//
// It is hidden from the race detector, as exchangeLocked is.
//
//go:norace
func settle(p *Uint64Pair) {
	const inLow, inHigh = 1 + uint64(unsafe.Offsetof(p.low)), 1 + uint64(unsafe.Offsetof(p.high))
	mark := inLow
	if uintptr(unsafe.Pointer(p))%16 != 0 {
		mark = inHigh
	}
	race.Hide()
	if !atomic.CompareAndSwapUint64(&p.mark, 0, mark) && atomic.LoadUint64(&p.mark) != mark {
		copies.Lock()
		if atomic.LoadUint64(&p.mark) != mark {
			if mark == inLow {
				p.low = p.high
			} else {
				p.high = p.low
			}
			atomic.StoreUint64(&p.mark, mark)
		}
		copies.Unlock()
	}
	race.Show()
}

// The assembly jumps to these when the mark is not right.
var _, _, _ = loadUnsettled, casUnsettled, exchangeUnsettled

func loadUnsettled(p *Uint64Pair) (v1, v2 uint64) {
	settle(p)
	return loadPair(p)
}

func casUnsettled(p *Uint64Pair, old1, old2, new1, new2 uint64) bool {
	settle(p)
	return casPair(p, old1, old2, new1, new2)
}

func exchangeUnsettled(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64) {
	settle(p)
	return exchangePair(p, old1, old2, new1, new2)
}
