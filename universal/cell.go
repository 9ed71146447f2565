package universal

import (
	"unsafe" // A helper for the cast would take Get and Set past the budget for inlining.

	"github.com/atomkit/atomkit/internal/copying"
)

// A Cell names one value in an object's memory. It holds none itself, and may be
// copied and shared freely.
type Cell[T any] struct {
	d *typed[T]

	// A cell in the root has its Layout's key, and lies at offset in Mem.cells. For any
	// other the key is 0. A Mem holds the complement, so that two zero values do not match.
	key    uint64
	offset int
}

// NewCell declares one value of type T. The first 64 bytes of cells that hold no
// pointers are the cheapest memory of an object: writing them copies no block.
// So declare the busiest cells first.
func NewCell[T any](l *Layout) Cell[T] {
	if offset, end, ok := copying.For[T]().Place(l.rootBytes); ok {
		l.rootBytes = end
		return Cell[T]{add[T](l, inRoot, offset, 1), l.currentKey(), offset}
	}
	return Cell[T]{d: declare[T](l, "universal: cell count", 1)}
}

// Get returns the value.
func (c Cell[T]) Get(m *Mem) T {
	if m.readKey != ^c.key {
		return c.getSlow(m)
	}
	return *(*T)(unsafe.Add(unsafe.Pointer(m), c.offset))
}

func (c Cell[T]) getSlow(m *Mem) T {
	d := c.d.untyped()
	if d.region != inRoot {
		return Array[T]{c.d}.Get(m, 0)
	}
	m.place(d)
	m.validate() // It may be idle.
	return *copying.In[T](&m.cells, c.offset)
}

// Set sets the value.
func (c Cell[T]) Set(m *Mem, v T) {
	if m.writeKey != ^c.key {
		c.setSlow(m, v)
	} else {
		*(*T)(unsafe.Add(unsafe.Pointer(m), c.offset)) = v
	}
}

func (c Cell[T]) setSlow(m *Mem, v T) {
	if m.readKey != ^c.key {
		d := c.d.untyped()
		if d.region != inRoot {
			Array[T]{c.d}.Set(m, 0, v)
			return
		}
		m.place(d)
	}
	m.ownRoot()
	*copying.In[T](&m.cells, c.offset) = v
}
