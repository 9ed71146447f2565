package sched

import "slices"

// On amd64 a store without a fence waits in its CPU's store buffer, where only that CPU
// sees it, while later loads go ahead. The scheduler models this for [Release].
//
// While a thread runs, its buffered stores are in memory, so its own loads see them. They
// drain, oldest first, when it pauses, and at any step but a load or another Release. To show
// a reordering, a strategy calls [Run.Delay] as it pauses the thread: the stores are then taken
// out of memory until the thread runs again. So a thread that a script or [Freeze] stops has
// drained, like one that the kernel preempts.

// opDrain is a step that only empties the buffer. It gives a strategy a place to delay
// stores before a thread parks, yields or ends.
const opDrain = "drain"

type storeBuffer struct {
	swaps     []func() // each exchanges a store's value with what memory holds; oldest first
	overtaken int      // so many of the oldest have been followed by a load
}

// Release is the step of a store to *p that the caller's later loads may overtake, and makes
// the store. The caller must be [Controlled].
func Release[T any](addr any, p *T, v T) {
	active.takeStep("store", addr, nil)
	swap := func() { *p, v = v, *p }
	swap()
	b := &active.current.buffer
	b.swaps = append(b.swaps, swap)
}

// Delayable returns how many of the running thread's buffered stores a load has overtaken.
// To delay only later ones would be the same as to stop before them. Call it from a stop.
func (r *Run) Delayable() int { return r.current.buffer.overtaken }

// Delay keeps the last n of those stores, and all after them, from the other threads until the
// running one goes on. Call it from a stop that is about to return true.
func (r *Run) Delay(n int) { r.turns[len(r.turns)-1].delayed = min(n, r.Delayable()) }

// before readies b for a step of the given kind.
func (b *storeBuffer) before(op string) {
	if op == "load" || op == "read" || op == "load pair" {
		b.overtaken = len(b.swaps)
	} else {
		b.drain()
	}
}

func (b *storeBuffer) drain() { b.swaps, b.overtaken = b.swaps[:0], 0 }

// hide takes out of memory the stores that Delay(n) names, and drains the others.
func (b *storeBuffer) hide(n int) {
	if n == 0 {
		b.drain()
		return
	}
	b.swaps, b.overtaken = b.swaps[b.overtaken-n:], n
	for _, swap := range slices.Backward(b.swaps) {
		swap()
	}
}

// show undoes hide.
func (b *storeBuffer) show() {
	for _, swap := range b.swaps {
		swap()
	}
}
