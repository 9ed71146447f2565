package slots

// TryBorrow is [Table.Borrow] that returns nil where that might sleep. It is wait-free.
func (t *Table[S]) TryBorrow() *Slot[S] {
	if t.freed.Overdue() {
		return nil
	}
	return t.borrowed.scan(0)
}
