package llsc

// SetTag puts w where so many stores would have.
func (w *Word) SetTag(tag uint64) { w.pair.Store(w.Load(), tag) }
