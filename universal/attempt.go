package universal

// How it works. The object's memory is a tree of blocks, and one word names its current root. An attempt
// does a load-linked (LL) of that word and runs the operation. Each read validates the link afterwards,
// and ends the attempt if it is broken, so the operation sees one version. Each first write to a block
// copies it and the path above it. A store-conditional (SC) then makes the new root current, and the
// blocks that it displaced become the writer's spares. If the SC fails, another call has committed, and
// this one tries again. That is lock-free; helping.go makes it wait-free.
//
// mem.go has the reads, draft.go the writes, spares.go the recycling, and pin.go the long reads.
// Figures are those of Anderson and Moir, "Universal Constructions for Large Objects".

import (
	"runtime"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// fastTries is how often a View tries before it pins a version, and a Do on a wait-free
// object before it announces itself. The package's documentation gives the number.
const fastTries = 5

// try is one pass through the loop of Figure 5. Before it commits it helps, so
// that calls which never announce cannot starve one that has. It releases
// slot, unless that is nil, which spares the common path a second defer.
func try[A, R any](c *core, m *Mem, slot *slots.Latch, op func(*Mem, A) R, arg A, a access) (result R, ok bool) {
	defer func() {
		if m.end() && m.cleanUp() {
			_ = recover()
		}
		switch {
		case slot == nil:
		case a == readOnly:
			slot.ReleaseNoFence()
		default:
			slot.Release()
		}
	}()
	if shared.Scheduled && c.waitFree && shared.Patience(fastTries) == 0 {
		return result, false // The scenario wants every call on its slow path, as in the paper.
	}
	if !m.begin(a) && !m.load() {
		return result, false
	}
	if checking.Enabled {
		result = runTwice(m, op, arg)
	} else {
		result = op(m, arg)
	}
	runtime.KeepAlive(c) // See runners.
	switch {
	case m.access != wrote:
		// Every read was validated, so the operation linearizes at its LL.
		return result, !m.abandoned
	case c.alerts.Load() != 0:
		return result, c.commitAlerted(m)
	default:
		return result, m.commit()
	}
}

// do is Do. The operation's types are the object's, or else those are both any.
func do[A, R, OA, OR any](o *Object[OA, OR], op func(*Mem, A) R, arg A) R {
	if checking.Enabled {
		defer checking.Enter(nestedCall, &o.core).Leave() // This covers the operations that it helps, too.
	}
	slot := o.procs.First()
	if slot == nil || !slot.Take() {
		slot = o.borrow()
	}
	if result, ok := try(&o.core, &slot.State.mem, &slot.Latch, op, arg, mayWrite); ok {
		return result
	}
	return borrowAndRetry(o, op, arg)
}

func (o *Object[A, R]) borrow() *slots.Slot[process[A, R]] {
	if slot := o.procs.TryBorrow(); slot != nil {
		return slot
	}
	o.core.refuseNested(0) // Or it could wait for the slot that its own goroutine holds.
	return o.procs.Borrow()
}

func borrowAndRetry[A, R, OA, OR any](o *Object[OA, OR], op func(*Mem, A) R, arg A) R {
	slot := o.borrow()
	defer slot.Release()
	return retry(o, &slot.State, op, arg)
}

// retry takes a Do whose first try failed to its end.
func retry[A, R, OA, OR any](o *Object[OA, OR], p *process[OA, OR], op func(*Mem, A) R, arg A) (result R) {
	c, tries := &o.core, 1
	defer func() { // Deferred because the operation's outcome may be a panic.
		p.retries.Add(uint64(tries - 1))
		p.mostRounds.Raise(uint64(tries))
	}()
	var delay backoff.Backoff
	for ok := false; !ok; {
		switch {
		case !c.waitFree:
			delay.Wait()
		case tries < shared.Patience(fastTries):
			delay.Spin()
		default:
			return announce(o, p, op, arg, &tries)
		}
		// A suspect slows the others' commits down, so it is one at the 8th, 16th, 32nd try and so on.
		if tries++; tries >= 8 && tries&(tries-1) == 0 {
			result, ok = trySuspect(c, &p.mem, op, arg)
		} else {
			result, ok = try(c, &p.mem, nil, op, arg, mayWrite)
		}
	}
	return result
}

// announce gives a call the object's types, which helpers know, and runs it announced.
func announce[A, R, OA, OR any](o *Object[OA, OR], p *process[OA, OR], op func(*Mem, A) R, arg A, rounds *int) R {
	if o, same := any(o).(*Object[A, R]); same {
		return o.runAnnounced(any(p).(*process[A, R]), call[A, R]{op, arg}, rounds)
	}
	boxed := call[any, any]{op: box(op, arg)}
	result, _ := any(o).(*Object[any, any]).runAnnounced(any(p).(*process[any, any]), boxed, rounds).(R)
	return result // The assertion fails only for a nil interface, which is the zero R.
}

func box[A, R any](op func(*Mem, A) R, arg A) func(*Mem, any) any {
	return func(m *Mem, _ any) any { return op(m, arg) }
}

// view is View.
func view[A, R any](c *core, op func(*Mem, A) R, arg A) R {
	if checking.Enabled {
		defer checking.Enter(nestedRead, c).Leave()
	}
	affinity := shared.Affinity()
	slot := c.viewers.Preferred(affinity)
	if slot == nil || !slot.Take() {
		if slot = c.viewers.Take(affinity); slot == nil {
			return retryView(c, c.spareMem(), op, arg, 0)
		}
	}
	if result, ok := try(c, &slot.State, &slot.Latch, op, arg, readOnly); ok {
		return result
	}
	return retryViewInNewSlot(c, op, arg)
}

func retryViewInNewSlot[A, R any](c *core, op func(*Mem, A) R, arg A) R {
	slot := c.viewers.Take(shared.Affinity())
	if slot == nil {
		return retryView(c, c.spareMem(), op, arg, 1)
	}
	defer slot.ReleaseNoFence()
	return retryView(c, &slot.State, op, arg, 1)
}

// retryView takes a View that has failed so many tries to its end.
func retryView[A, R any](c *core, m *Mem, op func(*Mem, A) R, arg A, tries int) (result R) {
	defer func() {
		if tries > 1 {
			c.viewsThatRetried[tries-2].Add(1)
		}
	}()
	var delay backoff.Backoff
	for ok := false; !ok; {
		switch tries++; {
		case tries > shared.Patience(fastTries):
			c.read(readOnly, func(m *Mem) { result = op(m, arg) })
			return result
		case tries > 1:
			delay.Spin()
		}
		if tries == fastTries {
			result, ok = tryViewSuspect(c, m, op, arg)
		} else {
			result, ok = try(c, m, nil, op, arg, readOnly)
		}
	}
	return result
}
