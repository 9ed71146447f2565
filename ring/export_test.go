package ring

// startAt puts a new queue where it would be after so many laps, counted back from the wrap
// if negative, and so many more items.
func (q *Queue[T]) startAt(laps int64, items int) {
	lap := uint64(laps) * q.lapSize
	for i := range q.cells {
		q.cells[i].state.Store(lap)
		if i < items {
			q.cells[i].state.Store(lap + q.lapSize)
		}
	}
	q.setHints(lap + uint64(items)*stride)
}

func (q *Queue[T]) setHints(pos uint64) {
	q.head.hint.Store(pos)
	q.tail.hint.Store(pos)
}

// holdBuffers does to every other cell, or to all, what a stalled goroutine does to one.
func (q *Queue[T]) holdBuffers(every int) {
	for i := 0; i < len(q.cells); i += every {
		q.cells[i].held.Store(1)
	}
}
