package ring

import (
	"github.com/atomkit/atomkit/internal/prefetch"
	"github.com/atomkit/atomkit/internal/shared"
)

// An end is the tail or the head. The cells alone say where it is.
type end struct {
	// hint is a position that the end has reached. A goroutine that has stalled may store an
	// old one, and a store may be seen late, so the end can be any distance ahead.
	hint shared.Uint64
	// phase is what this end needs of a cell: 0 for the tail, and full for the head.
	phase uint64
	pace  pace
	_     shared.Pad
}

// A geometry is the arithmetic of positions.
type geometry struct{ capacity, lapSize uint64 }

func (g *geometry) lap(pos uint64) uint64   { return pos &^ (g.lapSize - 1) }
func (g *geometry) index(pos uint64) uint64 { return pos & (g.lapSize - 1) / stride }

func (g *geometry) next(pos uint64) uint64 {
	if g.index(pos)+1 == g.capacity {
		return g.lap(pos) + g.lapSize
	}
	return pos + stride
}

// progress compares the state of pos's cell with the turn that e moves from at pos. It is
// positive if e has passed pos, 0 if e can move, and negative if the queue is full or empty.
func (g *geometry) progress(e *end, pos, state uint64) int64 {
	return int64(turn(state) - g.lap(pos) - e.phase)
}

func (q *Queue[T]) cell(pos uint64) *cell[T] {
	i := q.index(pos)
	if i >= uint64(len(q.cells)) {
		panic("ring: use of a zero value that needs its constructor")
	}
	return &q.cells[i]
}

// advance notes that e has passed pos, and fetches a cell that it will need soon.
func (q *Queue[T]) advance(e *end, pos uint64) {
	const ahead = 6
	e.hint.StoreRelease(q.next(pos))
	if i := q.index(pos) + ahead; i < uint64(len(q.cells)) {
		prefetch.ForWrite(&q.cells[i].state)
	}
}

func (q *Queue[T]) passed(e *end, pos uint64) bool {
	return q.progress(e, pos, q.cell(pos).state.Load()) > 0
}

// find returns a position that e was at during the call, and the state of its cell. By then
// e may have passed it.
func (q *Queue[T]) find(e *end) (pos, state uint64) {
	const steps = 3
	pos = e.hint.Load()
	for range shared.Patience(steps) {
		if state = q.cell(pos).state.Load(); q.progress(e, pos, state) <= 0 {
			return pos, state
		}
		pos = q.next(pos)
	}
	pos = q.search(e)
	e.hint.StoreRelease(pos)
	return pos, q.cell(pos).state.Load()
}

// search needs no hint. In the last lap in which e has passed cell 0, it has passed the cells
// before some index and none from there on, so a binary search finds that.
func (q *Queue[T]) search(e *end) uint64 {
	state := q.cell(0).state.Load()
	lap := q.lap(state)
	if q.progress(e, lap, state) <= 0 {
		lap -= q.lapSize
	}
	last, beyond := uint64(0), q.capacity // e has passed last, and had not passed beyond
	for last+1 < beyond {
		if middle := (last + beyond) / 2; q.passed(e, lap+middle*stride) {
			last = middle
		} else {
			beyond = middle
		}
	}
	return q.next(lap + last*stride)
}

// exactly returns where e is at the instant of its last load, and the state loaded. It is lock-free.
func (q *Queue[T]) exactly(e *end) (pos, state uint64) {
	for {
		if pos, state = q.find(e); q.progress(e, pos, state) <= 0 {
			return pos, state
		}
	}
}

// Len returns the number of items at some instant during the call. It is lock-free.
func (q *Queue[T]) Len() int {
	for {
		tail, _ := q.exactly(&q.tail)
		head, _ := q.exactly(&q.head) // The linearization point, if the tail has not moved since.
		if !q.passed(&q.tail, tail) {
			laps := (q.lap(tail) - q.lap(head)) / q.lapSize
			return int(laps*q.capacity + q.index(tail) - q.index(head))
		}
	}
}
