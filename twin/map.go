package twin

import (
	"iter"
	"maps"

	"github.com/atomkit/atomkit/universal"
)

// A Map is a Go map inside a wait-free operation: the object's, or the operation's own. The zero
// value is nil.
type Map[K comparable, V any] struct {
	shared  universal.Map[K, V]
	private map[K]V
}

// MapOf returns plain, which belongs to the running operation, as a Map. They share their entries.
func MapOf[K comparable, V any](plain map[K]V) Map[K, V] { return Map[K, V]{private: plain} }

func (h Map[K, V]) isPrivate() bool { return h.shared == universal.Map[K, V]{} }

// IsNil is h == nil.
func (h Map[K, V]) IsNil() bool { return h.isPrivate() && h.private == nil }

// Len is len(h).
func (h Map[K, V]) Len(m *universal.Mem) int {
	if h.isPrivate() {
		return len(h.private)
	}
	return h.shared.Len(m)
}

// Lookup is value, ok = h[key].
func (h Map[K, V]) Lookup(m *universal.Mem, key K) (value V, ok bool) {
	if h.isPrivate() {
		value, ok = h.private[key]
		return value, ok
	}
	return h.shared.Get(m, key)
}

// At is h[key].
func (h Map[K, V]) At(m *universal.Mem, key K) V {
	if h.isPrivate() {
		return h.private[key]
	}
	value, _ := h.shared.Get(m, key)
	return value
}

// SetAt is h[key] = value.
func (h Map[K, V]) SetAt(m *universal.Mem, key K, value V) {
	if h.isPrivate() {
		h.private[key] = value
	} else {
		h.shared.Set(m, key, value)
	}
}

// Delete is delete(h, key).
func (h Map[K, V]) Delete(m *universal.Mem, key K) {
	if h.isPrivate() {
		delete(h.private, key)
	} else {
		h.shared.Delete(m, key)
	}
}

// Clear is clear(h).
func (h Map[K, V]) Clear(m *universal.Mem) {
	if h.isPrivate() {
		clear(h.private)
	} else {
		h.shared.Clear(m)
	}
}

// All is a range over h. The loop may change h.
func (h Map[K, V]) All(m *universal.Mem) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if h.isPrivate() {
			maps.All(h.private)(yield)
		} else {
			h.shared.All(m)(yield)
		}
	}
}

// Values returns the entries, in a new map.
func (h Map[K, V]) Values(m *universal.Mem) map[K]V {
	if h.IsNil() {
		return nil
	}
	return collect(h.Len(m), h.All(m))
}

// NewMap declares the map of a field that no operation assigns, and returns the field's value.
func NewMap[K comparable, V any](b *Builder, initial map[K]V) Map[K, V] {
	if initial == nil {
		return Map[K, V]{}
	}
	return declareMap(b, initial)
}

func declareMap[K comparable, V any](b *Builder, initial map[K]V) Map[K, V] {
	b.own(span{identity(initial), identity(initial) + 1})
	h := Map[K, V]{shared: universal.NewMap[K, V](&b.layout)}
	b.then(func(m *universal.Mem) { h.insert(m, initial) })
	return h
}

func (h Map[K, V]) insert(m *universal.Mem, entries map[K]V) {
	for k, v := range entries {
		h.shared.Set(m, k, v)
	}
}

// A MapField is a map field of a wait-free twin that operations assign. As in a [SliceField], the
// object's memory takes up what was assigned only when the operation ends.
type MapField[K comparable, V any] struct {
	where    universal.Cell[mapPlace]
	assigned universal.Cell[map[K]V]
	own      Map[K, V]
}

type mapPlace uint8

const (
	nowhere mapPlace = iota // the field is nil
	inObject
	inOperation
)

// NewMapField declares a field that starts as initial.
func NewMapField[K comparable, V any](b *Builder, initial map[K]V) MapField[K, V] {
	where := nowhere
	if initial != nil {
		where = inObject
	}
	return MapField[K, V]{NewCell(b, where), universal.NewCell[map[K]V](&b.layout), declareMap(b, initial)}
}

// Get returns the field's value.
func (f *MapField[K, V]) Get(m *universal.Mem) Map[K, V] {
	switch f.where.Get(m) {
	case inObject:
		return f.own
	case inOperation:
		return MapOf(f.assigned.Get(m))
	}
	return Map[K, V]{}
}

// Set assigns the field.
func (f *MapField[K, V]) Set(m *universal.Mem, h Map[K, V]) {
	switch {
	case h.shared == f.own.shared:
		f.where.Set(m, inObject)
	case h.isPrivate():
		f.where.Set(m, inOperation)
		f.assigned.Set(m, h.private)
	default:
		panic(sharedFields)
	}
}

// Settle ends an operation that may have assigned the field.
func (f *MapField[K, V]) Settle(m *universal.Mem) {
	if f.where.Get(m) != inOperation {
		return
	}
	entries := f.assigned.Get(m)
	f.assigned.Set(m, nil)
	f.own.Clear(m)
	f.own.insert(m, entries)
	if f.where.Set(m, inObject); entries == nil {
		f.where.Set(m, nowhere)
	}
}
