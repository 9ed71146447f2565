package queue

import "github.com/atomkit/atomkit/universal"

// A ring is the whole algorithm: a sequential ring buffer.
type ring[T any] struct {
	state universal.Cell[state]
	items universal.Array[T]
	clear bool // items hold pointers, so a dequeue must let go of its own
}

type state struct {
	head, len uint32
	closed    bool
}

type result[T any] struct {
	item   T
	status status
}

type status uint8

const (
	done    status = iota
	blocked        // full for an enqueue, empty for a dequeue or a peek
	closed
)

func newRing[T any](l *universal.Layout, capacity int, clear bool) *ring[T] {
	return &ring[T]{universal.NewCell[state](l), universal.NewArray[T](l, capacity), clear}
}

// wrap takes an index of up to twice the capacity into the ring.
func (r *ring[T]) wrap(i uint32) uint32 {
	if n := uint32(r.items.Len()); i >= n {
		return i - n
	}
	return i
}

func (r *ring[T]) enqueue(m *universal.Mem, item T) result[T] {
	s := r.state.Get(m)
	if s.closed {
		return result[T]{status: closed}
	}
	if int(s.len) == r.items.Len() {
		return result[T]{status: blocked}
	}
	r.items.Set(m, int(r.wrap(s.head+s.len)), item)
	s.len++
	r.state.Set(m, s)
	return result[T]{}
}

func (r *ring[T]) dequeue(m *universal.Mem, _ T) result[T] {
	s := r.state.Get(m)
	if s.len == 0 {
		if s.closed {
			return result[T]{status: closed}
		}
		return result[T]{status: blocked}
	}
	item := r.items.Get(m, int(s.head))
	if r.clear {
		var zero T
		r.items.Set(m, int(s.head), zero)
	}
	s.head, s.len = r.wrap(s.head+1), s.len-1
	r.state.Set(m, s)
	return result[T]{item: item}
}

func (r *ring[T]) peek(m *universal.Mem, _ T) result[T] {
	s := r.state.Get(m)
	if s.len == 0 {
		return result[T]{status: blocked}
	}
	return result[T]{item: r.items.Get(m, int(s.head))}
}

// measure returns the length, or its complement once the ring is closed.
func (r *ring[T]) measure(m *universal.Mem) int {
	s := r.state.Get(m)
	if s.closed {
		return ^int(s.len)
	}
	return int(s.len)
}

func (r *ring[T]) close(m *universal.Mem, _ T) result[T] {
	s := r.state.Get(m)
	if s.closed {
		return result[T]{status: closed}
	}
	s.closed = true
	r.state.Set(m, s)
	return result[T]{}
}
