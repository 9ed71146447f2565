package twin

import (
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/universal"
)

const sharedFields = "twin: a slice or map field of a wait-free twin shares its memory with something else in the object: " +
	"give it a copy, or use //atomkit:transactional"

// An Object is the universal object under a wait-free twin.
type Object struct {
	_ shared.NoCopy
	o *universal.Object[any, any]
}

// Get returns the object. It panics before Init.
func (o *Object) Get() *universal.Object[any, any] {
	if o.o == nil {
		panic("twin: use of a wait-free twin that did not come from its constructor")
	}
	return o.o
}

// Init makes the object. declare declares its memory, from the copy that c has made. Init
// panics if that is past the limits of package universal.
func (o *Object) Init(c *Copier, declare func(*Builder)) {
	b := Builder{aliased: c.aliased()}
	declare(&b)
	object, err := universal.New(&b.layout)
	if err != nil {
		panic(err)
	}
	object.Do(func(m *universal.Mem, _ any) any {
		for _, store := range b.stores {
			store(m)
		}
		return nil
	}, nil)
	o.o = object
}

// A Builder collects the memory of a wait-free twin, and its first values.
type Builder struct {
	layout  universal.Layout
	stores  []func(*universal.Mem)
	aliased []span
}

func (b *Builder) then(store func(*universal.Mem)) { b.stores = append(b.stores, store) }

// own panics if an array or a map has a second name, which a field could not keep.
func (b *Builder) own(s span) {
	if slices.ContainsFunc(b.aliased, func(a span) bool { return max(a.start, s.start) < min(a.end, s.end) }) {
		panic(sharedFields)
	}
}

// NewCell declares a cell that starts as initial.
func NewCell[T any](b *Builder, initial T) universal.Cell[T] {
	c := universal.NewCell[T](&b.layout)
	b.then(func(m *universal.Mem) { c.Set(m, initial) })
	return c
}
