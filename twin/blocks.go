package twin

import (
	"bytes"
	"cmp"
	"maps"
	"reflect"
	"slices"
	"unsafe" // Only addresses tell that a pointer leads into a struct, or that two slices overlap.
)

const twoTypes = "twin: the value refers to one piece of memory by two types that its twin stores differently"

// address may be kept, as Go's heap does not move, and all that a twin copies has escaped to it.
func address[T any](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

func spanOf[T any](s []T) span {
	start := address(unsafe.SliceData(s))
	return span{start, start + uintptr(cap(s))*unsafe.Sizeof(s[0])}
}

// identity returns the address of a map, or a pointer.
func identity(m any) uintptr { return reflect.ValueOf(m).Pointer() }

func sameBytes[T any](a, b []T) bool {
	raw := func(s []T) []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(s[0]))
	}
	return bytes.Equal(raw(a), raw(b))
}

// A block is a run of variables that a pointer or a slice leads to, and their copy.
type block struct {
	blockKey
	dst      unsafe.Pointer
	allocate func() // a dst of n variables
	uses     int
	within   *block // holds this one, if not nil
	holds    bool   // another one
}

type blockKey struct {
	src              unsafe.Pointer
	n                int
	srcType, dstType reflect.Type
}

type span struct{ start, end uintptr }

func (b *block) source() span {
	return span{uintptr(b.src), uintptr(b.src) + uintptr(b.n)*b.srcType.Size()}
}

func keyOf[D, S any](src *S, n int) blockKey {
	return blockKey{unsafe.Pointer(src), n, reflect.TypeFor[S](), reflect.TypeFor[D]()}
}

func addBlock[D, S any](c *Copier, src *S, n int, dst *D, fill func(*Copier, *D, *S)) *block {
	b := &block{blockKey: keyOf[D](src, n), dst: unsafe.Pointer(dst)}
	b.allocate = func() { b.dst = unsafe.Pointer(&make([]D, b.n)[0]) }
	c.blocks[b.blockKey] = b
	c.work = append(c.work, func() {
		if b.within == nil {
			dst, src := unsafe.Slice((*D)(b.dst), b.n), unsafe.Slice(src, b.n)
			for i := range src {
				fill(c, &dst[i], &src[i])
			}
		}
	})
	return b
}

// copyOf returns the copy of the n variables at src. They may not be filled in yet.
func copyOf[D, S any](c *Copier, src *S, n int, fill func(*Copier, *D, *S)) []D {
	b := c.blocks[keyOf[D](src, n)]
	if b == nil {
		b = addBlock(c, src, n, nil, fill)
		b.allocate()
	}
	b.uses++
	return unsafe.Slice((*D)(b.dst), n)
}

// nest finds the blocks that lie in others, and moves their copies there. It reports whether there are any.
func (c *Copier) nest() (found bool) {
	blocks := slices.SortedFunc(maps.Values(c.blocks), func(a, b *block) int {
		if a.src != b.src {
			return cmp.Compare(uintptr(a.src), uintptr(b.src))
		}
		return cmp.Or(cmp.Compare(b.source().end, a.source().end), cmp.Compare(depth(b.srcType), depth(a.srcType)))
	})
	var outer *block
	grown := map[*block]bool{}
	for _, b := range blocks {
		switch s := b.source(); {
		case s.start == s.end: // Variables of no size have no identity.
		case outer == nil || s.start >= outer.source().end:
			outer = b
		default:
			b.within, outer.holds, found = outer, true, true
			if size := outer.srcType.Size(); s.end > outer.source().end { // Slices that overlap in part.
				outer.n, grown[outer] = int((s.end-outer.source().start+size-1)/size), true
			}
		}
	}
	for b := range grown {
		b.allocate()
	}
	for _, b := range blocks {
		if b.within != nil {
			b.dst = b.within.locate(b)
		}
	}
	return found
}

// depth orders types of one size that start at one address: the outer is the deeper.
func depth(t reflect.Type) (d int) {
	switch t.Kind() {
	case reflect.Array:
		return 1 + depth(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			d = max(d, 1+depth(f.Type))
		}
	}
	return d
}

// locate returns where in b's copy that of inner lies. A copy has the fields and the elements of
// its source, in the same order, so the path to a variable is the same in both.
func (b *block) locate(inner *block) unsafe.Pointer {
	at, src, dst := b.dst, b.srcType, b.dstType
	offset := uintptr(inner.src) - uintptr(b.src)
	element := func() { at, offset = unsafe.Add(at, offset/src.Size()*dst.Size()), offset%src.Size() }
	for element(); offset != 0 || src != inner.srcType || dst != inner.dstType; {
		switch {
		case src.Kind() == reflect.Array && dst.Kind() == reflect.Array:
			src, dst = src.Elem(), dst.Elem()
			element()
		case src.Kind() == reflect.Struct && dst.Kind() == reflect.Struct && src.NumField() == dst.NumField():
			i := src.NumField() - 1
			for src.Field(i).Offset > offset || src.Field(i).Type.Size() == 0 {
				i--
			}
			at, offset = unsafe.Add(at, dst.Field(i).Offset), offset-src.Field(i).Offset
			src, dst = src.Field(i).Type, dst.Field(i).Type
		default:
			panic(twoTypes)
		}
	}
	return at
}

// aliased returns the parts of the copy that are reached in more than one way.
func (c *Copier) aliased() (spans []span) {
	for _, b := range c.blocks {
		if b.uses > 1 || b.within != nil || b.holds && b.uses > 0 {
			spans = append(spans, span{uintptr(b.dst), uintptr(b.dst) + uintptr(b.n)*b.dstType.Size()})
		}
	}
	for _, m := range c.maps {
		if m.uses > 1 {
			spans = append(spans, span{m.at, m.at + 1})
		}
	}
	return spans
}
