package mcas

import (
	"math"
	"unsafe" // Ops and nodes have no type parameter, so this file puts values in and takes them out.

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
)

// A Loc[T] points to the Node of a box[T], a box[wordCell] or a box[pointerCell], by T's class.
type box[T any] struct {
	kcas.Node
	value T
}

// These do not compile unless the fields that the casts rely on come first, or follow each other.
var (
	_ [0]byte = [unsafe.Offsetof(box[int]{}.Node)]byte{}
	_ [0]byte = [unsafe.Offsetof(prepared[int]{}.value)]byte{}
	_ [0]byte = [unsafe.Offsetof(operand{}.scalars) - unsafe.Sizeof(operand{}.pointers)]byte{}
	_ [0]byte = [unsafe.Offsetof(wordCell{}.cell)]byte{}
	_ [0]byte = [unsafe.Offsetof(pointerCell{}.cell)]byte{}
)

func unbox[T any](n *kcas.Node) *T { return &(*box[T])(unsafe.Pointer(n)).value }

// valueOf takes nil, the node of a location that was never written, for the zero value.
func valueOf[T any](n *kcas.Node) (value T) {
	if n != nil {
		return *unbox[T](n)
	}
	return value
}

func newBox[T any](value T) *kcas.Node { return &(&box[T]{value: value}).Node }

// An operand holds a small value of any type without allocating. It keeps the value's pointers
// apart from its other words, where the collector finds them.
type operand struct {
	// Go passes structs in registers, but not arrays.
	pointers struct{ first, second unsafe.Pointer }
	scalars  struct{ first, second uint64 }
}

type (
	scalarWords  [unsafe.Sizeof(operand{}.scalars) / copying.WordSize]uintptr
	pointerWords [unsafe.Sizeof(operand{}.pointers) / copying.WordSize]unsafe.Pointer
)

func (o *operand) word() uint64   { return o.scalars.first }
func (o *operand) pointer() *byte { return (*byte)(o.pointers.first) }

// matchesWord is for the old value of the class word. Its second scalar has the bits that do not count.
func (o *operand) matchesWord(w uint64) bool { return (w^o.scalars.first)&^o.scalars.second == 0 }

// ignoreSignOfZero makes a float's 0 and -0 match each other, as they do for ==.
func ignoreSignOfZero[F float32 | float64](o *operand) {
	if *scalarsAs[F](o) == 0 {
		var sign operand
		*scalarsAs[F](&sign) = F(math.Copysign(0, -1))
		o.scalars.second = sign.word()
	}
}

// pointerAs is for a T that holds only pointers, and fits.
func pointerAs[T any](o *operand) *T { return (*T)(unsafe.Pointer(&o.pointers)) }

func fromWord[T any](w uint64) T   { return *(*T)(unsafe.Pointer(&w)) }
func fromPointer[T any](p *byte) T { return *(*T)(unsafe.Pointer(&p)) }

// scalarsAs is for a T that fits and has no pointers.
func scalarsAs[T any](o *operand) *T { return (*T)(unsafe.Pointer(&o.scalars)) }

func nodeOperand(n *kcas.Node) (o operand) {
	o.pointers.first = unsafe.Pointer(n)
	return o
}

func (o *operand) node() *kcas.Node { return (*kcas.Node)(o.pointers.first) }

// fits reports whether an operand has room for a T.
func fits[T any](c copying.Copier[T]) bool {
	var value T
	var o operand
	switch size := unsafe.Sizeof(value); {
	case size <= unsafe.Sizeof(o.pointers): // Either half has room for all of it.
		return true
	case size > unsafe.Sizeof(o):
		return false
	}
	pointers := uintptr(0)
	for i := range unsafe.Sizeof(value) / copying.WordSize {
		if c.IsPointer(i) {
			pointers++
		}
	}
	return pointers <= uintptr(len(pointerWords{})) && unsafe.Sizeof(value)-pointers*copying.WordSize <= unsafe.Sizeof(o.scalars)
}

// within returns the place in o of a T that fits, and whose pointers all come before its other words,
// as a string's do. Those lie in the last of o's pointers, and the rest in the scalars that follow.
func within[T any](o *operand, pointers uintptr) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(o), unsafe.Sizeof(o.pointers)-pointers*copying.WordSize))
}

// pack is for any other T that fits and has pointers.
func pack[T any](c copying.Copier[T], o *operand, value *T) {
	pointers := uintptr(0)
	for i := range unsafe.Sizeof(*value) / copying.WordSize { // A type with pointers fills whole words.
		if at := unsafe.Add(unsafe.Pointer(value), i*copying.WordSize); c.IsPointer(i) {
			pointerAs[pointerWords](o)[pointers] = *(*unsafe.Pointer)(at)
			pointers++
		} else {
			scalarsAs[scalarWords](o)[i-pointers] = *(*uintptr)(at)
		}
	}
}

// unpack undoes pack.
func unpack[T any](c copying.Copier[T], o *operand) (value T) {
	pointers := uintptr(0)
	for i := range unsafe.Sizeof(value) / copying.WordSize {
		if at := unsafe.Add(unsafe.Pointer(&value), i*copying.WordSize); c.IsPointer(i) {
			*(*unsafe.Pointer)(at) = pointerAs[pointerWords](o)[pointers]
			pointers++
		} else {
			*(*uintptr)(at) = scalarsAs[scalarWords](o)[i-pointers]
		}
	}
	return value
}

// sameBits reports whether two values have the same bytes.
func sameBits[T any](a, b *T) bool {
	return unsafe.String((*byte)(unsafe.Pointer(a)), unsafe.Sizeof(*a)) == unsafe.String((*byte)(unsafe.Pointer(b)), unsafe.Sizeof(*b))
}
