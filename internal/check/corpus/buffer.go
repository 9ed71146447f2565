package corpus

// A Buffer is the bounded buffer of Harris and Fraser's "Language Support for Lightweight Transactions".
//
//atomkit:transactional
type Buffer[T any] struct {
	items []T
	limit int
}

// NewBuffer returns a buffer for limit items.
func NewBuffer[T any](limit int) *Buffer[T] { return &Buffer[T]{limit: limit} }

// Len returns the number of items.
func (b *Buffer[T]) Len() int { return len(b.items) }

// Put adds an item, once there is room.
//
//atomkit:await len(b.items) < b.limit
func (b *Buffer[T]) Put(item T) { b.items = append(b.items, item) }

// Take removes the oldest item, once there is one.
//
//atomkit:await b.Len() > 0
func (b *Buffer[T]) Take() T {
	item := b.items[0]
	b.items = b.items[1:]
	return item
}

// TakeN removes n items, once there are as many.
//
//atomkit:await len(b.items) >= n
func (b *Buffer[T]) TakeN(n int) []T {
	taken := make([]T, n)
	b.items = b.items[copy(taken, b.items):]
	return taken
}
