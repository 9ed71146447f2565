package copying

import "reflect"

// A Box is shared memory for one T. It fills whole words, whatever T's size
// and alignment, so that it can be accessed a word at a time.
type Box[T any] struct {
	_ [0]uintptr
	V T
}

// A Copier copies values of type T to and from shared memory. The zero Copier is
// right only for a T without pointers.
type Copier[T any] struct{ shape *shape }

// HasPointers reports whether a T can keep other memory alive.
func (c Copier[T]) HasPointers() bool { return c.shape != nil }

// IsPointer reports whether word i of a T is a pointer.
func (c Copier[T]) IsPointer(i uintptr) bool { return c.shape.isPointer(i) }

// LeadingPointers returns how many words at the start of a T are pointers, and whether those are all.
func (c Copier[T]) LeadingPointers() (n uintptr, all bool) {
	return c.shape.leadingPointers()
}

// For returns the Copier of T. It searches a list and may allocate, so call it
// once, when an object is made.
func For[T any]() Copier[T] { return Copier[T]{shapeOf(reflect.TypeFor[T]())} }
