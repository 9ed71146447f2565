// Package mcas compares and swaps any number of locations, of any types, in one
// atomic step:
//
//	var from, to mcas.Loc[int]
//	from.Store(100)
//
//	for { // From any goroutine.
//		a, b := from.Load(), to.Load()
//		if mcas.CAS(mcas.Swap(&from, a, a-10), mcas.Swap(&to, b, b+10)) {
//			break
//		}
//	}
//	fmt.Println(from.Load(), to.Load())
//	// Output: 90 10
//
// Every operation is linearizable and lock-free: a goroutine that meets another's
// CAS in progress finishes it or makes it start again. Operations on different locations run
// in parallel. A write synchronizes before each read that observes it. Go's allocator and
// collector stand outside the progress guarantee.
//
// # Cost
//
// A CAS of up to 64 locations that writes only integers, floats, bools, pointers and channels is the fastest. It
// writes in place, and allocates only when it meets another call, or a location that it has to give
// a new box: one that has never been written, or has since been named in a CAS of the other sort, or in one
// that met another call.
//
// Any other CAS allocates a box for each value that it writes. With up to 256 locations and no
// interference it allocates nothing else, and nothing at all if it finds a wrong value.
//
// That holds for values of up to two pointers and 16 other bytes, such as strings, interfaces
// and times. A larger value does not fit an [Op]. So [Swap] allocates its box at once, and Swap and
// [Compare] allocate a copy of old if the location does not hold it. On wasm, comparing structs may allocate too.
//
// Values are copied shallowly. One that has been replaced can be collected as soon as the calls that
// met it return, and no Op holds it.
//
// The algorithm on boxes is that of Guerraoui, Kogan, Marathe and Zablotchi, "Efficient Multi-word
// Compare and Swap".
package mcas

import (
	"reflect"
	"slices"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Loc is a location that holds a T. The zero value holds T's zero value. A Loc
// must not be copied after first use.
type Loc[T any] struct {
	_   [0]*T // Forbids conversion to a Loc of another type.
	loc kcas.Loc
}

// Load returns the value. It writes nothing unless it meets a CAS in progress.
func (l *Loc[T]) Load() (value T) {
	n := l.loc.Load()
	if n != nil && !n.Settled() { // The test saves a call.
		n = l.loc.Current()
	}
	switch classOf(reflect.TypeFor[T]().Kind()) {
	case word:
		if n != nil && unbox[cell](n).lock.Load()%phases != active { // So does this.
			return fromWord[T](unbox[wordCell](n).value.Load())
		}
		return fromWord[T](readWord(n))
	case pointer:
		return fromPointer[T](readPointer(n))
	default:
		return valueOf[T](n)
	}
}

// Store sets the value.
func (l *Loc[T]) Store(value T) {
	var delay backoff.Backoff
	if class := classOf(reflect.TypeFor[T]().Kind()); class != boxed {
		o := Op{loc: &l.loc, class: class, writes: true}
		old, new := scalarsAs[T](&o.old), scalarsAs[T](&o.new)
		if class == pointer {
			old, new = pointerAs[T](&o.old), pointerAs[T](&o.new)
		}
		for *old, *new = l.Load(), value; !CAS(o); *old = l.Load() {
			delay.Wait()
		}
		return
	}
	n := newBox(value)
	for !l.loc.CompareAndSwap(l.loc.Current(), n) { // The linearization point.
		delay.Wait()
	}
}

func (l *Loc[T]) untyped() *kcas.Loc {
	if l == nil {
		panic("mcas: the location is nil")
	}
	return &l.loc
}

// CAS is the atomic equivalent of
//
//	for each op { if its location does not hold its old value { return false } }
//	for each Swap { store its new value }
//	return true
//
// So it fails only if some location differed. Two values match if == says so or
// their bits are the same, which lets a NaN match itself. Like ==, CAS panics on two
// different interface values of a type that is not comparable.
//
// It takes O(k log k) time for k locations. When nothing interferes, it makes one compare-and-swap
// instruction for each Swap, and up to three more; but up to three times that if it could write in
// place, and has to give a location a new box first. If a location is named twice,
// it panics and changes nothing.
func CAS(ops ...Op) bool {
	// Locations in order of address are distinct, and not nil.
	ascending, last, compares, inPlace := true, uintptr(0), 0, len(ops) <= mostInPlace
	for i := range ops {
		o := &ops[i]
		at := shared.Address(o.loc)
		if at <= last || shared.Scheduled && o.loc == nil { // The scheduler numbers nil too.
			ascending = false
		}
		if last = at; !o.writes {
			compares++
		} else if o.class == boxed {
			inPlace = false
		}
	}
	if !ascending {
		checkDistinct(ops)
	}
	if !inPlace {
		return replaceBoxes(ops)
	}
	visits := make([]visit, 4)
	if len(ops) > len(visits) { // A short CAS does not pay for zeroing these.
		visits = make([]visit, 16)
		if len(ops) > len(visits) {
			visits = make([]visit, mostInPlace)
		}
	}
	const retries = 2
	var delay backoff.Backoff
	for try := 0; ; try++ {
		result := tryInPlace(ops, visits, compares, try)
		if result == swapped || result == differs {
			return result == swapped
		}
		if result == needsBoxes && try == 0 && compares > 0 {
			// Replacing boxes would freeze the compared cells. Their writers would freeze those that they
			// compare, and so on without end.
			if !thaw(ops) {
				return false // It linearizes at that read.
			}
			continue
		}
		if result == needsBoxes || try >= shared.Patience(retries) {
			return replaceBoxes(ops)
		}
		delay.Spin()
	}
}

func checkDistinct(ops []Op) {
	const few = 12 // Up to here, comparing all pairs is quicker than sorting.
	twice := false
	for i := range ops {
		if ops[i].loc == nil {
			panic("mcas: an Op must come from Swap or Compare")
		}
		for j := 0; j < i && len(ops) <= few; j++ {
			twice = twice || ops[j].loc == ops[i].loc
		}
	}
	if len(ops) > few {
		addresses := make([]uintptr, 0, mostKept)
		for i := range ops {
			addresses = append(addresses, shared.Address(ops[i].loc))
		}
		slices.Sort(addresses)
		twice = len(slices.Compact(addresses)) < len(ops)
	}
	if twice {
		panic("mcas: a location is named twice in one CAS")
	}
}
