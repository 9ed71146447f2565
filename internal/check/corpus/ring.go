package corpus

import "errors"

// ErrFull is what a full Ring returns.
var ErrFull = errors.New("corpus: the ring is full")

// A Ring is the bounded queue of Anderson and Moir's "Universal Constructions for Large Objects".
//
//atomkit:waitfree
//atomkit:transactional
type Ring struct {
	items      [8]int // One stays free, to tell full from empty.
	head, tail int
}

// Enqueue adds an item at the back.
func (r *Ring) Enqueue(item int) error {
	next := (r.tail + 1) % len(r.items)
	if next == r.head {
		return ErrFull
	}
	r.items[r.tail] = item
	r.tail = next
	return nil
}

// Dequeue removes the oldest item.
func (r *Ring) Dequeue() (int, bool) {
	if r.head == r.tail {
		return 0, false
	}
	item := r.items[r.head]
	r.head = (r.head + 1) % len(r.items)
	return item, true
}

// Len returns the number of items.
func (r *Ring) Len() int { return (r.tail - r.head + len(r.items)) % len(r.items) }
