package twin

import "github.com/atomkit/atomkit/universal"

// A SliceField is a slice field of a wait-free twin that operations assign.
//
// Between operations its array is a Vector. An operation may assign it part of that array, or an
// array of the operation's own. Neither moves an element, so every Slice that the operation holds
// stays as Go would have it. Settle then brings the Vector up to date, when none is in use.
type SliceField[T any] struct {
	header   universal.Cell[header]
	assigned universal.Cell[Slice[T]] // while the header says elsewhere
	array    *array[T]
}

// A header is small, as only 64 bytes of an object's cells can be written without copying a block.
type header struct {
	start    int32 // isNil, elsewhere, or one more than the index of the first element
	len, cap int32 // 0 for isNil and elsewhere
}

const (
	isNil     = 0
	elsewhere = -1
)

// NewSliceField declares a field that starts as initial.
func NewSliceField[T any](b *Builder, initial []T) SliceField[T] {
	b.own(spanOf(initial))
	f := SliceField[T]{
		universal.NewCell[header](&b.layout), universal.NewCell[Slice[T]](&b.layout),
		&array[T]{kind: growing, growing: universal.NewVector[T](&b.layout), probe: new(T)},
	}
	b.then(func(m *universal.Mem) {
		f.Set(m, SliceOf(initial))
		f.Settle(m)
	})
	return f
}

// Get returns the field's value.
func (f *SliceField[T]) Get(m *universal.Mem) Slice[T] {
	switch h := f.header.Get(m); h.start {
	case isNil:
		return Slice[T]{}
	case elsewhere:
		return f.assigned.Get(m)
	default:
		return Slice[T]{f.array, int(h.start - 1), int(h.len), int(h.cap)}
	}
}

// Set assigns the field.
func (f *SliceField[T]) Set(m *universal.Mem, s Slice[T]) {
	switch {
	case s.array == f.array:
		f.header.Set(m, header{int32(s.off + 1), int32(s.len), int32(s.cap)})
	case s.IsNil():
		f.header.Set(m, header{start: isNil})
	case s.array.kind == private:
		f.header.Set(m, header{start: elsewhere})
		f.assigned.Set(m, s)
	default:
		panic(sharedFields)
	}
}

// At is f[i].
func (f *SliceField[T]) At(m *universal.Mem, i int) T {
	if h := f.header.Get(m); uint(i) < uint(h.len) {
		return f.array.growing.Get(m, int(h.start-1)+i)
	}
	return f.Get(m).At(m, i)
}

// SetAt is f[i] = v.
func (f *SliceField[T]) SetAt(m *universal.Mem, i int, v T) {
	if h := f.header.Get(m); uint(i) < uint(h.len) {
		f.array.growing.Set(m, int(h.start-1)+i, v)
	} else {
		f.Get(m).SetAt(m, i, v)
	}
}

// Append is f = append(f, values...), for an operation that holds no Slice or Ref of f. Nothing can
// then tell that the array grows in place, and not by a copy.
func (f *SliceField[T]) Append(m *universal.Mem, values ...T) {
	h, vector := f.header.Get(m), f.array.growing
	if h.start == isNil || h.start == elsewhere {
		f.Set(m, f.Get(m).Append(m, values...))
		return
	}
	for _, v := range values {
		if end := int(h.start - 1 + h.len); h.len < h.cap || end < vector.Len(m) {
			vector.Set(m, end, v)
		} else {
			vector.Append(m, v)
		}
		h.len++
	}
	h.cap = max(h.cap, h.len)
	f.header.Set(m, h)
}

// Settle ends an operation that may have assigned the field.
func (f *SliceField[T]) Settle(m *universal.Mem) {
	h, vector := f.header.Get(m), f.array.growing
	switch h.start {
	case 1:
	case isNil:
		vector.Slice(m, 0, 0)
		if !f.assigned.Get(m).IsNil() {
			f.assigned.Set(m, Slice[T]{})
		}
	case elsewhere:
		s := f.assigned.Get(m)
		f.assigned.Set(m, Slice[T]{})
		vector.Slice(m, 0, 0)
		for _, v := range s.array.private[s.off:][:s.cap] {
			vector.Append(m, v)
		}
		f.header.Set(m, header{1, int32(s.len), int32(s.cap)})
	default:
		vector.Slice(m, int(h.start-1), int(h.start-1+h.cap))
		f.header.Set(m, header{1, h.len, h.cap})
	}
}

// NewSlice declares the array of a field that no operation assigns, and returns the field's value.
func NewSlice[T any](b *Builder, initial []T) Slice[T] {
	if cap(initial) == 0 {
		return SliceOf(initial)
	}
	b.own(spanOf(initial))
	a := &array[T]{kind: fixed, fixed: universal.NewArray[T](&b.layout, cap(initial)), probe: new(T)}
	s := Slice[T]{a, 0, len(initial), cap(initial)}
	b.then(func(m *universal.Mem) { s.Slice(0, s.cap).CopyFrom(m, initial[:s.cap]) })
	return s
}
