package universal

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// fastTries is how often a call on a wait-free object tries Figure 5's way before
// it announces itself. NewWaitFree's comment gives the number.
const fastTries = 5

// try is one pass through the loop of Figure 5. Before it commits it helps, so
// that calls which never announce cannot starve one that has. It releases
// slot, unless that is nil, which spares the common path a second defer.
func (o *Object[A, R]) try(
	p *process[A, R], slot *slots.Latch, op func(*Mem, A) R, arg A, a access,
) (result R, ok bool) {
	m := &p.mem
	defer func() {
		if m.end() && m.cleanUp() {
			_ = recover()
		}
		if slot != nil {
			slot.Release()
		}
	}()
	if shared.Scheduled && o.waitFree() && shared.Patience(fastTries) == 0 {
		return result, false // The scenario wants every call announced, as in the paper.
	}
	if !m.begin(a) && !m.load() {
		return result, false
	}
	result = op(m, arg)
	switch {
	case m.access != wrote:
		// Every read was validated, so the operation linearizes at its LL.
		return result, !m.abandoned
	case o.helping.pending.Load() != 0:
		return result, o.helping.commitHelping(p)
	default:
		return result, m.commit()
	}
}

// retry takes an operation whose first try failed to its end.
func (o *Object[A, R]) retry(p *process[A, R], op func(*Mem, A) R, arg A, a access) R {
	tries := 1
	defer func() { // Deferred because the operation's outcome may be a panic.
		p.retries.Add(uint64(tries - 1))
		p.mostRounds.Raise(uint64(tries))
	}()
	var delay backoff.Backoff
	for !o.waitFree() || tries < shared.Patience(fastTries) {
		if o.waitFree() {
			delay.Spin()
		} else {
			delay.Wait()
		}
		tries++
		if result, ok := o.try(p, nil, op, arg, a); ok {
			return result
		}
	}
	return o.runAnnounced(p, call[A, R]{op, arg, a}, &tries)
}

func (o *Object[A, R]) waitFree() bool { return o.helping.ring != nil }
