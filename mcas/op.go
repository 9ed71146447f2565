package mcas

import (
	"reflect"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// An Op is one location's part in a [CAS]. It does nothing by itself, and may be
// used any number of times, by any goroutines.
type Op struct {
	loc      *kcas.Loc
	class    class
	writes   bool
	codec    codec // for the class boxed
	old, new operand
}

// A class is how a location holds its value.
type class uint8

const (
	word    class = iota // an integer, a float or a bool, in a wordCell
	pointer              // a pointer or a channel, in a pointerCell
	boxed                // anything else, in a box that never changes
)

// classOf picks cells for the types of one word whose bits tell if two values match.
func classOf(kind reflect.Kind) class {
	const pointers = 1<<reflect.Pointer | 1<<reflect.Chan | 1<<reflect.UnsafePointer
	if kind <= reflect.Float64 {
		return word
	}
	if uint32(pointers)>>kind&1 != 0 {
		return pointer
	}
	return boxed
}

// matches reports whether n, which the location has held during this CAS, has the old value.
func (o *Op) matches(n *kcas.Node) bool {
	switch o.class {
	case word:
		return o.old.matchesWord(readWord(n))
	case pointer:
		return readPointer(n) == o.old.pointer()
	default:
		return o.codec.matches(o.old, n)
	}
}

// box returns a node that holds the new value, and has never been in a location.
func (o *Op) box() *kcas.Node {
	switch o.class {
	case word:
		b := new(box[wordCell])
		b.value.value.Init(o.new.word())
		return &b.Node
	case pointer:
		b := new(box[pointerCell])
		b.value.value.Init(o.new.pointer())
		return &b.Node
	default:
		return o.codec.box(o.new)
	}
}

// A codec is the typed code for an Op's operands. Only the caller of CAS uses it, so a helper
// never compares a value, and never meets a panic of ==. It takes operands by value, since a
// pointer would move the caller's Ops to the heap.
type codec interface {
	matches(old operand, n *kcas.Node) bool
	box(new operand) *kcas.Node
}

// Swap makes a CAS depend on l holding old, and store new in it.
func Swap[T comparable](l *Loc[T], old, new T) (o Op) {
	o.loc, o.writes = l.untyped(), true
	switch kind := reflect.TypeFor[T]().Kind(); classOf(kind) {
	case word:
		if *scalarsAs[T](&o.old), *scalarsAs[T](&o.new) = old, new; kind >= reflect.Float32 {
			o.expectFloat(kind)
		}
	case pointer:
		o.class, *pointerAs[T](&o.old), *pointerAs[T](&o.new) = pointer, old, new
	default:
		encode(&o, old, new)
	}
	return o
}

// Compare makes a CAS depend on l holding old. Unless another call interferes, it writes
// nothing to l; but a CAS that cannot write in place sets a flag in a number's or a pointer's box, once.
func Compare[T comparable](l *Loc[T], old T) (o Op) {
	o.loc = l.untyped()
	switch kind := reflect.TypeFor[T]().Kind(); classOf(kind) {
	case word:
		if *scalarsAs[T](&o.old) = old; kind >= reflect.Float32 {
			o.expectFloat(kind)
		}
	case pointer:
		o.class, *pointerAs[T](&o.old) = pointer, old
	default:
		encode(&o, old, old)
	}
	return o
}

func (o *Op) expectFloat(kind reflect.Kind) {
	if kind == reflect.Float32 {
		ignoreSignOfZero[float32](&o.old)
	} else {
		ignoreSignOfZero[float64](&o.old)
	}
}

// encode completes an Op of the class boxed. For a Compare it ignores new.
func encode[T comparable](o *Op, old, new T) {
	o.class = boxed
	if c := copying.For[T](); fits(c) {
		o.codec = small[T]{c}
		if n, ok := c.LeadingPointers(); ok {
			*within[T](&o.old, n), *within[T](&o.new, n) = old, new
		} else if pack(c, &o.old, &old); o.writes {
			pack(c, &o.new, &new)
		}
		return
	}
	// Boxes never change. So if the location holds old now, its box can stand for old for good.
	n := o.loc.Current()
	if held := valueOf[T](n); !sameBits(&old, &held) && !sameParts(&old, &held) {
		n = newBox(old)
	}
	o.codec, o.old = large[T]{}, nodeOperand(n)
	if o.writes {
		o.new = nodeOperand(&(&box[prepared[T]]{value: prepared[T]{value: new}}).Node)
	}
}

// small is the codec of a type whose values lie in the operands.
type small[T comparable] struct{ copier copying.Copier[T] }

func (s small[T]) matches(old operand, n *kcas.Node) bool {
	if pointers, ok := s.copier.LeadingPointers(); ok {
		return same(*within[T](&old, pointers), valueOf[T](n))
	}
	return same(unpack(s.copier, &old), valueOf[T](n))
}

func (s small[T]) box(new operand) *kcas.Node {
	if pointers, ok := s.copier.LeadingPointers(); ok {
		return newBox(*within[T](&new, pointers))
	}
	return newBox(unpack(s.copier, &new))
}

// large is the codec of any other type. Its operands point to boxes.
type large[T comparable] struct{}

// prepared is the new value of a large Swap. Its box is a box[T] too. The first CAS to use the Op
// takes that box, and later ones make copies: a node must never return to a location.
type prepared[T any] struct {
	value T
	taken shared.Uint32
}

func (large[T]) matches(old operand, n *kcas.Node) bool {
	return old.node() == n || same(valueOf[T](old.node()), valueOf[T](n))
}

func (large[T]) box(new operand) *kcas.Node {
	n := new.node()
	if unbox[prepared[T]](n).taken.CompareAndSwap(0, 1) {
		return n
	}
	return newBox(valueOf[T](n))
}

// See "Inlining" in docs/architecture.md.
var _, _, _ = Swap[int], (*Loc[int]).Load, (*Loc[int]).Store
