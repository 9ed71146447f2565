package ring

import (
	"time"

	"github.com/atomkit/atomkit/internal/shared"
)

// A gate is the channel that Ready has handed out since the queue was last found empty.
type gate struct {
	opened chan struct{}
	bubble uint64 // the synctest bubble that the channel was made in, which the gate may outlive; or 0
}

var alreadyOpen = func() chan struct{} { c := make(chan struct{}); close(c); return c }()

// Ready returns a channel, for a select, that is closed once the queue has an item or is closed.
// It takes nothing, and all who wait on it wake. So follow it with [Queue.TryDequeue], which may
// find that another goroutine was quicker, and call Ready again for each wait.
//
// It is lock-free. On an empty queue it may allocate, and a channel that is abandoned costs nothing more.
func (q *Queue[T]) Ready() <-chan struct{} {
	for !q.canMove(&q.head) {
		bubble, g := shared.Bubble(), q.ready.Load()
		if g == nil {
			if g = (&gate{make(chan struct{}), bubble}); !q.ready.CompareAndSwap(nil, g) {
				continue
			}
			if bubble != 0 && q.notEmpty.AcrossBubbles {
				q.pollGate(g, time.Millisecond)
			}
		} else if g.bubble != bubble || isOpen(g.opened) { // Its opener may have stalled.
			q.removeGate(g)
			continue
		}
		// An enqueuer moves its cell and then loads ready, so it sees the gate or this sees the item.
		if !q.canMove(&q.head) {
			return g.opened
		}
		break
	}
	return alreadyOpen
}

func isOpen(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// pollGate opens a gate from inside its bubble, once a goroutine outside has removed it. A timer
// does not keep the bubble from ending, as a goroutine would.
func (q *Queue[T]) pollGate(g *gate, pause time.Duration) {
	time.AfterFunc(pause, func() {
		if q.ready.Load() == g {
			q.pollGate(g, min(2*pause, time.Second))
		} else {
			g.open()
		}
	})
}

// removeGate closes the channel before it takes the gate away. The other way round, a goroutine
// that stalled in between would leave the waiters where no later enqueuer finds them.
func (q *Queue[T]) removeGate(g *gate) {
	if shared.MayUse(g.bubble) {
		g.open()
	}
	q.ready.CompareAndSwap(g, nil)
}

func (g *gate) open() {
	if shared.Scheduled {
		shared.Step("close", g)
	}
	defer func() { _ = recover() }() // Several may close it at once, and to agree on one would be a lock.
	close(g.opened)
}
