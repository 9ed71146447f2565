package ring

import "github.com/atomkit/atomkit/internal/shared"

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
		} else if g.bubble != bubble {
			q.openGate()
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

// openGate closes the channel before it takes the gate away. The other way round, a goroutine
// that stalled in between would leave the waiters where no later enqueuer finds them.
func (q *Queue[T]) openGate() {
	if g := q.ready.Load(); g != nil {
		if shared.MayUse(g.bubble) {
			g.open()
		}
		q.ready.CompareAndSwap(g, nil)
	}
}

func (g *gate) open() {
	if shared.Scheduled {
		shared.Step("close", g)
	}
	defer func() { _ = recover() }() // Several may close it at once, and to agree on one would be a lock.
	close(g.opened)
}
