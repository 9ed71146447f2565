package universal

import "github.com/atomkit/atomkit/internal/copying"

// A Cell names one value in an object's memory. It holds none itself, and may be
// copied and shared freely.
type Cell[T any] struct {
	// Not named as Array's field, or users could convert one to the other.
	cell *typed[T]
}

// NewCell declares one value of type T. The first 64 bytes of cells that hold no
// pointers are the cheapest memory of an object: writing them copies no block.
// So declare the busiest cells first.
func NewCell[T any](l *Layout) Cell[T] {
	if offset, end, ok := copying.For[T]().Place(l.rootBytes); ok {
		l.rootBytes = end
		return Cell[T]{add[T](l, inRoot, offset, 1)}
	}
	return Cell[T]{declare[T](l, "universal: cell count", 1)}
}

// Get returns the value.
func (c Cell[T]) Get(m *Mem) (v T) {
	d := c.cell.untyped()
	if d.region != inRoot {
		return Array[T]{c.cell}.Get(m, 0)
	}
	m.place(d)
	v = c.cell.copier.Load(copying.In[T](&m.root.cells, d.first))
	m.validate()
	return v
}

// Set sets the value.
func (c Cell[T]) Set(m *Mem, v T) {
	d := c.cell.untyped()
	if d.region != inRoot {
		Array[T]{c.cell}.Set(m, 0, v)
		return
	}
	m.place(d)
	m.ownRoot()
	c.cell.copier.Store(copying.In[T](&m.root.cells, d.first), v)
}
