package copying

import (
	"reflect"
	"slices"
	"sync/atomic"
	"unsafe" // For the size of a word.

	"github.com/atomkit/atomkit/internal/race"
)

// WordSize is the size of a word in bytes.
const WordSize = unsafe.Sizeof(uintptr(0))

// A shape is the pointer map of a type: for each word, whether it is a pointer.
// It is nil for a type that holds none.
type shape struct {
	pointer []bool
	leading uintptr // pointers before the first other word
	allLead bool    // there is none after those
}

// shapes lists every type that has been asked for. Unlike a sync.Map it has no lock.
var shapes atomic.Pointer[knownShape]

type knownShape struct {
	t     reflect.Type
	shape *shape
	next  *knownShape
}

// shapeOf hides its cache from the race detector, for which it would order
// goroutines that have only a type in common.
//
//go:norace
func shapeOf(t reflect.Type) *shape {
	race.Hide()
	first := shapes.Load()
	k := first
	for k != nil && k.t != t {
		k = k.next
	}
	if k == nil {
		k = &knownShape{t, newShape(t), first}
		shapes.CompareAndSwap(first, k) // If it fails, the next caller computes it again.
	}
	race.Show()
	return k.shape
}

func newShape(t reflect.Type) *shape {
	if !hasPointers(t) {
		return nil
	}
	s := &shape{pointer: make([]bool, t.Size()/WordSize)}
	s.mark(t, 0)
	for s.leading < uintptr(len(s.pointer)) && s.pointer[s.leading] {
		s.leading++
	}
	s.allLead = !slices.Contains(s.pointer[s.leading:], true)
	return s
}

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && hasPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if hasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	default:
		return t.Kind() > reflect.Complex128 // The kinds up to here are numbers.
	}
}

func (s *shape) mark(t reflect.Type, offset uintptr) {
	if !hasPointers(t) {
		return
	}
	switch word := offset / WordSize; t.Kind() {
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			s.mark(t.Elem(), offset+i*t.Elem().Size())
		}
	case reflect.Struct:
		for i := range t.NumField() {
			s.mark(t.Field(i).Type, offset+t.Field(i).Offset)
		}
	case reflect.Interface:
		s.pointer[word], s.pointer[word+1] = true, true
	default:
		s.pointer[word] = true // A string's or a slice's pointer comes first.
	}
}

// isPointer reports whether word i of an array of the type is a pointer. The
// detector has not seen the shape published; see shapeOf.
//
//go:norace
func (s *shape) isPointer(i uintptr) bool {
	return s != nil && s.pointer[i%uintptr(len(s.pointer))]
}

//go:norace
func (s *shape) leadingPointers() (n uintptr, all bool) {
	if s == nil {
		return 0, true
	}
	return s.leading, s.allLead
}

func (s *shape) onlyPointers(words uintptr) bool {
	for i := range words {
		if !s.isPointer(i) {
			return false
		}
	}
	return true
}
