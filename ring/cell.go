package ring

import "github.com/atomkit/atomkit/internal/shared"

// The algorithm
//
// Items are numbered by position: a lap of the ring, and the index of a cell. Each cell goes
// through turns: empty for lap 0, full for lap 0, empty for lap 1, and so on. A call takes effect
// at the one compare-and-swap that moves a cell's state to its next turn.
//
//  1. Order. A call moves the cell at position p only once it knows that the same end has passed
//     p-1: it has seen that cell, or a hint that was stored after somebody saw it. Turns never go
//     back, so enqueues take effect in the order of positions, and so do dequeues.
//  2. Empty and full. If the head has passed p-1 and p is empty, every item so far is out. If the
//     tail has passed p-1 and p's cell is still full from the lap before, all cells are. Either
//     holds at the instant of the load, which is where a failed call linearizes.
//  3. Items. An enqueuer takes the cell's buffer, writes the item, and then moves the state; if it
//     loses, it gives the buffer back. The dequeuer that moves the state next becomes the buffer's
//     holder. So a buffer has one user at a time, and no copy races.
//  4. Stalls. Nobody waits for a buffer or for a winner. A call that cannot get on announces itself,
//     and others make its move through a proposal, which carries the item: see proposal.go.
//  5. Close sets a bit in the state of the tail's cell, and every later state of that cell keeps it.
//     No enqueue can pass it, and it is in the word that a call loads to find the queue empty or full.
//  6. Steps. Every call first finishes the announced ones. So of k calls in progress, fewer than k
//     get ahead of an announced one, and finding an end takes O(log capacity) loads: see ends.go.
//
// A position is lap + index*stride, where a lap is a multiple of lapSize, a power of two. A state is
// lap + flags. Both wrap after 2^60 items or more, and are compared by their difference.

// The flags of a state.
const (
	closed   = 1 << iota // no enqueue may take effect here
	proposed             // the move to this turn was by the cell's proposal. If full, that has the item.
	full

	stride = full << 1
)

func turn(state uint64) uint64 { return state &^ (closed | proposed) }

type cell[T any] struct {
	state    shared.Uint64
	proposal shared.Pointer[proposal[T]]
	held     shared.Uint32 // 1 while somebody holds buffer, or an item is in it
	buffer   T
}

// fill enqueues item in a cell that was in the plain empty state s, unless it loses a race.
func (c *cell[T]) fill(s uint64, item T) bool {
	if !c.held.CompareAndSwap(0, 1) {
		return false
	}
	if shared.Scheduled {
		shared.Step("write", c)
	}
	c.buffer = item
	if c.state.CompareAndSwap(s, s+full) { // The linearization point.
		return true
	}
	c.vacate()
	return false
}

// vacate takes the item out of the buffer, which the caller holds, and gives the buffer up.
func (c *cell[T]) vacate() (item T) {
	if shared.Scheduled {
		shared.Step("write", c)
	}
	item, c.buffer = c.buffer, item
	c.held.StoreRelease(0) // Seen late, it only sends an enqueuer the slow way.
	return item
}
