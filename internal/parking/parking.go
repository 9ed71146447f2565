// Package parking puts goroutines to sleep until a condition may hold, and serves
// them in the order of their arrival.
//
// A blocking call has this shape:
//
//	if lot.Overdue() || !try() {
//		err = lot.Wait(ctx, ready, try)
//	}
//
// and whoever makes the condition true calls lot.Wake.
package parking

import (
	"context"
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Lot is a line of goroutines that wait for one condition, such as "not empty". Only the
// first of them is woken and tries, so what holds it up must hold up all. The zero value is ready.
//
// In a [testing/synctest] bubble, the waiters and their wakers must all be in that bubble,
// as with a channel, unless AcrossBubbles is set. A Lot in which nobody waits belongs to no bubble.
type Lot struct {
	// AcrossBubbles lets any goroutine wake a waiter that is in a bubble. Wake cannot reach it from
	// outside, so the waiter also polls, and its bubble's clock runs on. Set it before first use.
	AcrossBubbles bool

	// A waiter becomes first and then checks the condition; a waker makes the condition
	// true and then loads first. So at least one of them sees the other.
	first shared.Pointer[waiter]

	mu    shared.Mutex // for waiters only; it guards the stores to first, and the fields below
	last  *waiter
	spare *waiter // the last to leave, so that a lone waiter does not allocate
}

// Init makes l behave in bubbles as a channel that was made in its place would: one that was made
// outside any bubble serves all goroutines.
func (l *Lot) Init() { l.AcrossBubbles = shared.Bubble() == 0 }

// Waiting reports whether anybody waits.
func (l *Lot) Waiting() bool { return l.first.Load() != nil }

// Wake wakes the first waiter; if there is none, it costs one load. Call it after the
// atomic write that made the condition true, which must not be a StoreRelease. One call is
// enough however many can go on, for each waiter wakes the next as it leaves.
//
// It is wait-free, but for a channel send that does not block.
func (l *Lot) Wake() {
	if w := l.first.Load(); w != nil {
		w.notify()
	}
}

// Overdue reports whether the first waiter has waited for a millisecond. A blocking call
// must then go to Wait without a try of its own. Until then it may overtake, as in
// [sync.Mutex]: a goroutine that is running gets much done while another wakes up.
//
// It is wait-free, and costs one load if nobody waits. While the first waiter is awake but
// has no CPU, up to 16 more calls from each goroutine may be let past it.
func (l *Lot) Overdue() bool { return l.first.Load() != nil && l.overdueSlow() }

//go:noinline
func (l *Lot) overdueSlow() bool {
	w := l.first.Load()
	return w != nil && w.overdue()
}

// Wait joins the line, and returns once try has succeeded or ctx has ended. It calls try
// when the caller is first, and again after each wake-up; if try fails, the caller stays first.
//
// Ready reports whether a try might succeed, and changes nothing. A waiter that leaves calls
// it to decide whether to wake the next. If ready is nil, it always does.
func (l *Lot) Wait(ctx context.Context, ready, try func() bool) error {
	w := l.join()
	defer func() {
		// Wake-ups merge, a waker may stall, and this waiter may not have used its own.
		if l.leave(w) && (ready == nil || ready()) {
			l.Wake()
		}
	}()
	served := func() bool { w.arm(); return l.first.Load() == w && try() }
	if w.bubble != 0 && l.AcrossBubbles {
		return w.poll(ctx, served)
	}
	for !served() {
		if err := w.signal.Sleep(ctx); err != nil {
			return err
		}
	}
	return nil
}

// join puts the caller at the end of the line.
func (l *Lot) join() *waiter {
	now, bubbled := shared.Clock()
	var w *waiter
	if bubbled { // Only a channel made in the bubble lets its clock advance.
		w = &waiter{signal: shared.NewSignal(), bubble: shared.Bubble()}
	}
	l.mu.Lock()
	if w == nil {
		if w, l.spare = l.spare, nil; w == nil {
			w = &waiter{signal: shared.NewSignal()}
		}
	}
	w.due.StoreRelease(uint64(now + time.Duration(shared.Patience(patienceMicros))*time.Microsecond))
	w.prev = l.last
	if l.last = w; w.prev == nil {
		l.first.Store(w)
	} else {
		w.prev.next = w
	}
	l.mu.Unlock()
	return w
}

// leave takes w out of the line, and reports whether that has made another waiter first.
func (l *Lot) leave(w *waiter) (promoted bool) {
	l.mu.Lock()
	prev, next := w.prev, w.next
	if prev == nil {
		l.first.Store(next)
	} else {
		prev.next = next
	}
	if next == nil {
		l.last = prev
	} else {
		next.prev = prev
	}
	// A waker that is late may still notify the spare, whose next user then wakes once for nothing.
	if w.prev, w.next = nil, nil; w.bubble == 0 {
		l.spare = w
	}
	l.mu.Unlock()
	return prev == nil && next != nil
}
