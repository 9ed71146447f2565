package ring

import (
	"errors"
	"fmt"
	"math/bits"
	"reflect"

	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// ErrClosed is the error of adding to a closed queue, and of taking from one that is closed
// and empty.
var ErrClosed = errors.New("ring: closed")

// A Queue is a bounded FIFO queue of T, for any number of goroutines. Make one with [New].
type Queue[T any] struct {
	// Every call reads these, and few write them.
	geometry
	cells             []cell[T]
	closing           shared.Uint32 // set before Close starts; whoever sees it finishes that work
	announced         slots.Board[request[T]]
	ready             shared.Pointer[gate]
	notFull, notEmpty parking.Lot

	_          shared.Pad
	tail, head end
}

// New returns an empty queue that holds exactly capacity items, from 1 to 2^30. It returns an
// error for any other capacity, and for one that would take over 64 GiB, or 1 GiB in a 32-bit program.
func New[T any](capacity int) (*Queue[T], error) {
	if err := limit.Check("ring: capacity", capacity, 1, limit.Elements); err != nil {
		return nil, err
	}
	if most := limit.Bytes / uint64(reflect.TypeFor[cell[T]]().Size()); uint64(capacity) > most {
		return nil, fmt.Errorf("ring: capacity is %d, must be at most %d for items of type %v", capacity, most, reflect.TypeFor[T]())
	}
	q := &Queue[T]{cells: make([]cell[T], capacity)}
	q.geometry = geometry{uint64(capacity), stride << bits.Len(uint(capacity-1))}
	q.head.phase = full
	q.notFull.Init()
	q.notEmpty.Init()
	return q, nil
}

// Cap returns the capacity.
func (q *Queue[T]) Cap() int { return len(q.cells) }

type status uint8

const (
	done    status = iota
	blocked        // full for an enqueue, empty for a dequeue
	ended          // and closed
)

// refusal says why an end cannot move a cell that is in this state.
func refusal(state uint64) status { return blocked + status(state&closed) }

func (s status) err() error {
	if s == ended {
		return ErrClosed
	}
	return nil
}

// TryEnqueue adds item at the back, and reports whether it did: not if the queue is full or
// closed. It is wait-free.
func (q *Queue[T]) TryEnqueue(item T) bool { return q.put(item) == done }

// TryDequeue removes and returns the front item, or reports that there is none. It is wait-free.
func (q *Queue[T]) TryDequeue() (item T, ok bool) {
	item, s := q.take()
	return item, s == done
}

// fastTries is how often a call tries by itself before it is announced.
const fastTries = 6

func (q *Queue[T]) put(item T) status {
	if q.announced.Busy() {
		q.help()
	}
	if q.closing.Load() != 0 {
		q.seal()
		return ended
	}
	pos := q.tail.hint.Load()
	for try := 0; ; try++ {
		if try == shared.Patience(fastTries) {
			p := q.announce(&q.tail, item)
			if pos = p.pos; p.status != done {
				return p.status
			}
			break
		}
		c := q.cell(pos)
		state := c.state.Load()
		if state == q.lap(pos) && c.fill(state, item) {
			break
		}
		if q.progress(&q.tail, pos, state) < 0 {
			return refusal(state)
		}
		pos = q.retry(&q.tail, try)
	}
	q.advance(&q.tail, pos)
	q.notEmpty.Wake()
	if g := q.ready.Load(); g != nil {
		q.removeGate(g)
	}
	return done
}

func (q *Queue[T]) take() (item T, _ status) {
	if q.announced.Busy() {
		q.help()
	}
	pos := q.head.hint.Load()
	for try := 0; ; try++ {
		c := q.cell(pos)
		state := c.state.Load()
		// An item that came by a proposal is not in the buffer, so only the slow path can take it.
		if state&^closed == q.lap(pos)+full+proposed || try == shared.Patience(fastTries) {
			p := q.announce(&q.head, item)
			if p.status != done {
				return item, p.status
			}
			pos, item = p.pos, p.collect()
			break
		}
		if state&^closed == q.lap(pos)+full && q.claim(c, state) {
			item = c.vacate()
			break
		}
		// If an enqueuer is at work in this very cell, it is worth one pause to leave it alone.
		if q.progress(&q.head, pos, state) < 0 && (try > 0 || c.held.Load() == 0) {
			return item, refusal(state)
		}
		pos = q.retry(&q.head, try)
	}
	q.advance(&q.head, pos)
	q.notFull.Wake()
	return item, done
}

// claim dequeues the item in c's buffer, unless c has left the state. That is the linearization point.
func (q *Queue[T]) claim(c *cell[T], state uint64) bool {
	return c.state.CompareAndSwap(state, state-full+q.lapSize)
}

// Overwrite adds item at the back, and first drops the oldest item if the queue is full. It returns
// how many it dropped: more than one if other producers took the room. Each drop is a step of
// its own, made only while the queue is full, so [ErrClosed] may come after one. It is lock-free.
func (q *Queue[T]) Overwrite(item T) (dropped int, err error) {
	for {
		if s := q.put(item); s != blocked {
			return dropped, s.err()
		}
		// If the queue is full, the tail's cell has the oldest item, from the lap before.
		pos, state := q.find(&q.tail)
		if q.progress(&q.tail, pos, state) < 0 && state&closed == 0 && q.drop(pos-q.lapSize, state) {
			q.advance(&q.head, pos-q.lapSize)
			dropped++
		}
	}
}

// drop dequeues the item at pos and no other, unless it loses a race.
func (q *Queue[T]) drop(pos, state uint64) bool {
	if state&proposed != 0 {
		p := q.propose(&q.head, pos, state, nil)
		return p != nil && p.decide()
	}
	c := q.cell(pos)
	if !q.claim(c, state) {
		return false
	}
	c.vacate()
	return true
}

// Close makes every later enqueue fail, and wakes the goroutines that wait. The items that are
// left can still be dequeued. Closing again does nothing. It is wait-free.
func (q *Queue[T]) Close() {
	q.closing.Store(1)
	q.seal()
}

// Closed reports whether the queue has been closed, even if it still has items. It is wait-free.
func (q *Queue[T]) Closed() bool {
	if q.closing.Load() == 0 {
		return false
	}
	q.seal()
	return true
}

// seal sets the flag closed at the tail, which is where Close linearizes. Only the enqueues
// that began before closing was set can move the tail meanwhile.
func (q *Queue[T]) seal() {
	for {
		pos, state := q.exactly(&q.tail)
		if state&closed != 0 || q.cell(pos).state.CompareAndSwap(state, state|closed) {
			break
		}
	}
	q.notFull.Wake() // Each waiter wakes the next as it leaves.
	q.notEmpty.Wake()
	if g := q.ready.Load(); g != nil {
		q.removeGate(g)
	}
}

// See "Inlining" in docs/architecture.md.
var _ = New[int]
