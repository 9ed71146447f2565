package ring

import "github.com/atomkit/atomkit/internal/shared"

// This file is the slow path: how any number of goroutines make one call's move, exactly once.
//
// A state word has no room to say whose move it was. So the move is first written down as a
// proposal, and put in the cell. Whoever finds a proposal for the present turn tries its move,
// and sets the flag proposed with it. The proposal then stays in the cell for as long as that
// flag does, and is marked as having won before it is replaced or the flag goes. So once the
// cell has moved on, however far, the mark says whether the proposal won.
//
// A request has one attempt at a time, and gets another only when that one has lost.

// A request is an announced call.
type request[T any] struct {
	end     *end
	item    T // of an enqueue
	attempt shared.Pointer[proposal[T]]
}

// A proposal is one move of one cell, or else the finding that there is none to make.
type proposal[T any] struct {
	cell     *cell[T] // nil for a finding
	pos      uint64
	from, to uint64 // turns
	item     *T     // nil in a dequeue of an item that is in the cell's buffer
	status   status
	won      shared.Uint32
}

// announce runs a call on the slow path, and returns its attempt that counted.
func (q *Queue[T]) announce(e *end, item T) *proposal[T] {
	r := &request[T]{end: e, item: item}
	q.announced.Announce(r, q.finish)
	return r.attempt.Load()
}

//go:noinline
func (q *Queue[T]) help() { q.announced.Help(q.finish) }

// finish returns once r has taken effect, or has failed for good.
func (q *Queue[T]) finish(r *request[T]) {
	for {
		last := r.attempt.Load()
		if last != nil && (last.cell == nil || last.decide()) {
			return
		}
		pos, state := q.find(r.end)
		if next := q.propose(r.end, pos, state, &r.item); next != nil {
			// If this succeeds, r's caller is still waiting, so a finding falls within its call.
			r.attempt.CompareAndSwap(last, next)
		}
	}
}

// propose returns what e should do at pos, or nil if state is out of date.
func (q *Queue[T]) propose(e *end, pos, state uint64, item *T) *proposal[T] {
	c, lap := q.cell(pos), q.lap(pos)
	switch progress := q.progress(e, pos, state); {
	case progress > 0:
		return nil
	case progress < 0 || e == &q.tail && state&closed != 0:
		return &proposal[T]{status: refusal(state)}
	case e == &q.tail:
		return &proposal[T]{cell: c, pos: pos, from: lap, to: lap + full, item: item}
	case state&proposed == 0:
		item = nil
	default:
		// This is the enqueue that won, or a dequeue that has replaced it and has the same item.
		p := c.proposal.Load()
		if c.state.Load() != state {
			return nil
		}
		item = p.item
	}
	return &proposal[T]{cell: c, pos: pos, from: lap + full, to: lap + q.lapSize, item: item}
}

// decide sees to it that p has won or never will, and reports which.
func (p *proposal[T]) decide() (won bool) {
	c := p.cell
	for s := c.state.Load(); turn(s) == p.from || turn(s) == p.to; s = c.state.Load() {
		present := c.proposal.Load()
		if c.state.Load() != s {
			continue
		}
		if s&proposed != 0 && present.to == turn(s) {
			present.won.Store(1)
		}
		switch {
		case s&(proposed|full) == proposed: // A dequeue has won. The fast path needs the flag gone.
			c.state.CompareAndSwap(s, s&^proposed)
		case turn(s) == p.to && s&proposed != 0: // An enqueue has won, and must stay: it has the item.
			return p.won.Load() != 0
		case turn(s) == p.to || s&(closed|full) == closed:
			return p.withdraw()
		case present != nil && present.from == p.from:
			c.state.CompareAndSwap(s, present.to|proposed|s&closed) // The linearization point.
		default:
			// Present is nil or from an earlier turn. If this swap comes after p's turn too, it
			// replaces nothing of use, and the next round takes p out again.
			c.proposal.CompareAndSwap(present, p)
		}
	}
	return p.withdraw()
}

// withdraw takes a decided proposal out of its cell, so that its item is not kept alive.
func (p *proposal[T]) withdraw() (won bool) {
	p.cell.proposal.CompareAndSwap(p, nil)
	return p.won.Load() != 0
}

// collect returns the item of a dequeue that has won. Only the call that it was for may.
func (p *proposal[T]) collect() T {
	if p.item == nil {
		return p.cell.vacate()
	}
	return *p.item
}
