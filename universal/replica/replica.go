package replica

import (
	"fmt"
	"reflect"

	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// The messages of re-entry.
const (
	nestedDo   = "replica: Do was called inside an op"
	nestedRead = "replica: Read was called inside an op: use the op's argument instead"
)

// An Object is a T that any number of goroutines may read and update. Make one with [New].
type Object[T any] struct {
	readers readers[T]
	clone   func(T) T
	// spares holds the versions that were once current, or too late to be. Whoever takes a
	// version's copy owns its place here, until it puts another version there.
	spares slots.List[shared.Pointer[entry[T]]]
	cloner cloner

	reference checking.Field[checking.Reference[T]] // a third copy, under the build tag atomkit_check

	_   shared.Pad
	log log[T]
	// current is the version that reads see. It only moves to later ones.
	current shared.Pointer[entry[T]]
	// givingWay has a bit, by affinity, for each goroutine whose last Do left its operation to a
	// busier one. It is a hint, so an update of it may be lost.
	givingWay shared.Uint64
	_         shared.Pad
}

// New returns an object that holds initial, which the caller must not use again. It calls
// clone once. It panics if T is not a pointer, map, slice or interface, if initial or clone is
// nil, or if clone returns nil or its own argument.
func New[T any](initial T, clone func(T) T) *Object[T] {
	switch t := reflect.TypeFor[T](); {
	case t.Kind() != reflect.Interface && !isReference(t.Kind()):
		panic(fmt.Sprintf("replica: an op cannot change the %v that it gets by value: use a pointer, map, slice or interface", t))
	case clone == nil:
		panic("replica: clone is nil")
	case isNil(reflect.ValueOf(initial)):
		panic("replica: the initial value is nil")
	}
	o := &Object[T]{clone: clone}
	second := o.timedClone(initial)
	if a, b := reflect.ValueOf(initial), reflect.ValueOf(second); isNil(b) {
		panic("replica: clone returned nil")
	} else if sameMemory(a, b) {
		panic("replica: clone returned its own argument, and not a copy")
	}
	if checking.Enabled {
		o.reference.Get().Value = clone(initial)
	}
	first := newVersion(initial, firstSeq)
	o.log.head.Init(first)
	o.current.Init(first)
	slots.Put(&o.spares, newVersion(second, firstSeq))
	o.readers.init()
	return o
}

func isReference(k reflect.Kind) bool {
	return k == reflect.Pointer || k == reflect.Map || k == reflect.Slice
}

// isNil is false of a nil slice, which is as good as an empty one.
func isNil(v reflect.Value) bool {
	return !v.IsValid() || isReference(v.Kind()) && v.Kind() != reflect.Slice && v.IsNil()
}

func sameMemory(a, b reflect.Value) bool {
	if !isReference(a.Kind()) || a.Type() != b.Type() || a.Pointer() != b.Pointer() {
		return false
	}
	// Values that take no memory may all have one address.
	return a.Kind() == reflect.Map || a.Type().Elem().Size() > 0 && (a.Kind() == reflect.Pointer || a.Len() > 0)
}

// Do is the atomic equivalent of op(value, arg). The package's documentation has the rules
// for op. Do is wait-free. On a warm object it allocates once, unless a goroutine stalls or op panics.
//
// A panic in op reaches this caller alone. What op had written by then stays, as it would under
// a mutex. A panic in clone reaches the Do that needed the copy, whose op then does not run,
// unless another goroutine has started it.
func Do[T, A, R any](o *Object[T], op func(T, A) R, arg A) R {
	if op == nil {
		panic("replica: op is nil")
	}
	if checking.Enabled {
		o.mustCurrent()
		defer checking.Enter(nestedDo, o).Leave() // This covers the operations that it replays, too.
		defer o.reference.Get().Report("replica")
		op = checking.Replicated(o.reference.Get(), op)
	}
	seen := o.current.Load() // Before the allocation, so that a busy writer moves on meanwhile.
	c := &call[T, A, R]{op: op, arg: arg}
	c.operation = c
	if bit := contenderBit(); seen != nil && seen == o.log.head.Load() && o.givingWay.Load()&bit == 0 {
		o.log.append(&c.entry)
	} else {
		o.appendContended(&c.entry, seen, bit)
	}
	place, value, ok := o.catchUp(&c.entry)
	if !ok {
		return c.outcome()
	}
	out := c.run(value)
	c.state.StoreRelease(recorded) // Seen late, it costs another goroutine a needless record.
	o.publish(&c.entry, value, place)
	return out.unwrap()
}

// Read runs fn once, on the caller's goroutine, on the state of one instant during the
// call. Fn must not change the value or keep a pointer into it. It may assign results, take
// long, block, panic or call [Do], whose effect it does not see.
//
// Read is wait-free. It allocates only to give the object another small record for a reader. The
// object keeps as many as reads have ever overlapped, and up to 1.5 more for each CPU.
func (o *Object[T]) Read(fn func(T)) {
	if fn == nil {
		panic("replica: fn is nil")
	}
	if checking.Enabled {
		checking.Refuse(nestedRead, o)
	}
	p, version := o.pin()
	defer p.release()
	fn(version.value)
}

// Stats says what an object holds, and what it has done since it was made.
type Stats struct {
	Copies int    // held now, by the object or by calls in progress
	Clones uint64 // made so far, counting the one that New made
}

// Stats returns the object's counts. It is wait-free. Beside other calls they are approximate.
func (o *Object[T]) Stats() Stats {
	versions := map[*entry[T]]bool{o.mustCurrent(): true}
	for p := o.spares.First(); p != nil; p = p.Next() {
		versions[p.State.Load()] = true
	}
	for p := o.readers.pins.First(); p != nil; p = p.Next() {
		versions[p.State.version.Load()] = true
	}
	delete(versions, nil)
	return Stats{len(versions) + int(o.cloner.active.Load()), o.cloner.made.Load()}
}

func (o *Object[T]) mustCurrent() *entry[T] {
	now := o.current.Load()
	if now == nil {
		panic("replica: use of a zero value that needs its constructor")
	}
	return now
}

// See "Inlining" in docs/architecture.md.
var _, _ = New[*int], Do[*int, int, int]
