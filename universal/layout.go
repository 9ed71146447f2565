package universal

import (
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Layout declares an object's memory, all of which starts zeroed. The zero
// value is empty and ready. One goroutine at a time may declare on it.
//
// Any number of objects can be made from one Layout. Each has its own memory,
// of what had been declared when it was made: at most 64 GiB, or 1 GiB in a
// 32-bit program, beside what grows.
type Layout struct {
	_         shared.NoCopy
	decls     []*decl
	regions   []region
	rootBytes int    // of the cells that lie in the root
	bytes     uint64 // of all regions
	err       error  // the first bad size

	// key stands for the cells in the root that have been declared since an object was last
	// made. So one comparison tells that a cell belongs to an object; cells with an older
	// key take the long way in later objects.
	key     uint64
	keyUsed atomic.Bool // by an object
}

var lastKey atomic.Uint64

func (l *Layout) currentKey() uint64 {
	if l.keyUsed.Swap(false) || l.key == 0 {
		race.Hide() // Or it would order goroutines that have nothing in common.
		l.key = lastKey.Add(1)
		race.Show()
	}
	return l.key
}

// memKey returns what the Mems of a new object hold for the key.
func (l *Layout) memKey() uint64 {
	if l.keyUsed.Store(true); l.key == 0 {
		return 0
	}
	return ^l.key
}

// A decl is one Cell, Array or Vector. Its address is its identity.
type decl struct {
	index  int // in Layout.decls, and of its place in an object
	region int // an index into Layout.regions, or inRoot
	first  int // its first element in the region, or its offset in the root
	len    int // 0 if it grows
}

// A typed is a decl with its element type.
type typed[T any] struct {
	decl
	copier copying.Copier[T]
}

const inRoot = -1

// A region is all the elements of one type, end to end. A block holds elements
// of one region, so it has their pointer map, and none straddles two blocks.
//
// A region that grows has a tree for each declaration, and counts those in place of elements.
type region struct {
	elem  reflect.Type
	grows bool
	len   int
	kind  func(elemsPerBlock int) copying.Kind
}

func add[T any](l *Layout, region, first, n int) *typed[T] {
	d := &typed[T]{decl{len(l.decls), region, first, n}, copying.For[T]()}
	l.decls = append(l.decls, &d.decl)
	return d
}

// declare adds n elements to T's region. What names n in an error.
func declare[T any](l *Layout, what string, n int) *typed[T] {
	if err := l.reserve(what, n, max(1, uint64(reflect.TypeFor[T]().Size()))); err != nil {
		if l.err == nil {
			l.err = err
		}
		return &typed[T]{decl: decl{len: n}}
	}
	region, first := extend[T](l, false, n)
	return add[T](l, region, first, n)
}

// declareGrowing adds an empty tree of T.
func declareGrowing[T any](l *Layout) *typed[T] {
	region, first := extend[T](l, true, 1)
	return add[T](l, region, first, 0)
}

// extend lengthens a region of T by n, and returns it and its former length.
func extend[T any](l *Layout, grows bool, n int) (i, first int) {
	elem := reflect.TypeFor[T]()
	if i = slices.IndexFunc(l.regions, func(r region) bool { return r.elem == elem && r.grows == grows }); i < 0 {
		i = len(l.regions)
		l.regions = append(l.regions, region{elem: elem, grows: grows, kind: copying.For[T]().Kind})
	}
	l.regions[i].len += n
	return i, l.regions[i].len - n
}

func (l *Layout) reserve(what string, n int, elemBytes uint64) error {
	if err := limit.Check(what, n, 1, limit.Elements); err != nil {
		return err
	}
	if uint64(n) > (limit.Bytes-l.bytes)/elemBytes {
		return fmt.Errorf("%s is %d, of %d bytes each, which takes the layout past its limit of %d bytes",
			what, n, elemBytes, limit.Bytes)
	}
	l.bytes += uint64(n) * elemBytes
	return nil
}

// untyped takes the nil of a zero Cell or Array too.
func (d *typed[T]) untyped() *decl {
	if d == nil {
		panic(notDeclared)
	}
	return &d.decl
}
