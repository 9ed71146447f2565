package workloads

import (
	"slices"
	"sync/atomic"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/llsc"
)

func primitives() []workload {
	const peer = "atomic CAS"
	return []workload{{
		Name: "primitives", About: "one compare-and-swap that increments, one load, or one LL and SC",
		Goroutines: one,
		Contenders: []contender{
			{Name: "pair CAS", New: pairCAS}, {Name: "pair load", New: pairLoad},
			{Name: "Word LL+SC", New: wordLLSC}, {Name: peer, New: atomicCAS},
		},
		Ratios: slices.Concat(against("pair CAS", peer), against("pair load", peer), against("Word LL+SC", peer)),
	}}
}

// Each loop guesses the value from its last success, so it times the CAS alone.

func atomicCAS(goroutines int) instance {
	x := newAlone[atomic.Uint64]()
	return crewed(goroutines, func(w *worker, n int) {
		v, failed := x.Load(), 0
		for range n {
			if x.CompareAndSwap(v, v+1) {
				v++
			} else {
				v, failed = x.Load(), failed+1
			}
		}
		w.in += uint64(n - failed)
	}, x.Load)
}

func pairCAS(goroutines int) instance {
	p := newAlone[asm.Uint64Pair]()
	load := func() uint64 { v, _ := p.Load(); return v }
	return crewed(goroutines, func(w *worker, n int) {
		v, failed := load(), 0
		for range n {
			if p.CompareAndSwap(v, v, v+1, v+1) {
				v++
			} else {
				v, failed = load(), failed+1
			}
		}
		w.in += uint64(n - failed)
	}, load)
}

func pairLoad(goroutines int) instance {
	p := newAlone[asm.Uint64Pair]()
	p.Store(7, 7)
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			a, b := p.Load()
			w.expect(a == b)
		}
	}, nothing)
}

func wordLLSC(goroutines int) instance {
	x := newAlone[llsc.Word]()
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			if v, link := x.LoadLinked(); x.StoreConditional(link, v+1) {
				w.in++
			}
		}
	}, x.Load)
}
