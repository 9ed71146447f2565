package universal

import (
	"hash/maphash"
	"iter"
	"slices"

	"github.com/atomkit/atomkit/internal/copying"
)

// A Map names a hash map in an object's memory, which starts empty. It holds nothing itself,
// and may be copied and shared freely.
//
// Keys behave as in a Go map: a NaN is never found, 0 and -0 are one key, and a key that cannot
// be hashed panics. Len is O(1), Clear O(S), and the other methods O(log n) expected, with a
// hash that is seeded at random. No call rehashes the map, and its memory follows its length.
type Map[K comparable, V any] struct{ t *table[K, V] }

// NewMap declares an empty map from K to V. It has the limit of a [Vector] whose elements are
// each a key, a value and 8 bytes.
func NewMap[K comparable, V any](l *Layout) Map[K, V] {
	seed := maphash.MakeSeed()
	return Map[K, V]{&table[K, V]{
		entries: newVector[mapEntry[K, V]](l, "Map"), buckets: NewVector[entryRef](l),
		keys: copying.For[K](), values: copying.For[V](),
		hash: func(key K) uint64 { return maphash.Comparable(seed, key) },
	}}
}

func (h Map[K, V]) declared() *table[K, V] {
	if h.t == nil {
		panic(notDeclared)
	}
	return h.t
}

// Len returns the number of entries.
func (h Map[K, V]) Len(m *Mem) int { return h.declared().entries.Len(m) }

// Get returns the value of key, or reports that there is none.
func (h Map[K, V]) Get(m *Mem, key K) (value V, ok bool) {
	t := h.declared()
	if e, _ := t.find(m, key, uint32(t.hash(key))); e != nil {
		value, ok = t.values.Load(&e.value), true
		m.validate()
	}
	return value, ok
}

// Set sets the value of key. It panics if the key is new and the map is at its limit.
func (h Map[K, V]) Set(m *Mem, key K, value V) {
	t := h.declared()
	hash := uint32(t.hash(key))
	if _, ref := t.find(m, key, hash); ref != 0 {
		e := t.entries.own(m, ref.index())
		t.keys.Store(&e.key, key) // As Go does: equal keys can differ, as 0 and -0.
		t.values.Store(&e.value, value)
		return
	}
	t.insert(m, mapEntry[K, V]{key, value, chainLink{hash: hash}})
}

// Delete removes key, and reports whether it was there.
func (h Map[K, V]) Delete(m *Mem, key K) bool {
	t := h.declared()
	_, ref := t.find(m, key, uint32(t.hash(key)))
	if ref == 0 {
		return false
	}
	t.unchain(m, ref)
	// The last entry fills the hole. If a loop has yet to come to the hole, it would meet that
	// entry twice. So the hole first trades places with the entry that the loop would yield next.
	for c := m.cursorAbove(t.entries.decl(), ref); c != nil; c = m.cursorAbove(t.entries.decl(), ref) {
		t.move(m, c.next, ref)
		ref = c.next
		c.next--
	}
	t.removeHole(m, ref)
	return true
}

// Clear removes every entry.
func (h Map[K, V]) Clear(m *Mem) {
	t := h.declared()
	t.entries.Slice(m, 0, 0)
	t.buckets.Slice(m, 0, 0)
	for i := range m.cursors {
		if c := &m.cursors[i]; c.of == t.entries.decl() {
			c.next = 0
		}
	}
}

// All yields the entries. Their order follows from the changes that were made to the map, and
// not from hashes, so every run of an operation sees the same.
//
// The loop may change the map, as a range over a Go map may. No entry is yielded twice or after
// it was deleted, and none is skipped but those that the loop adds.
func (h Map[K, V]) All(m *Mem) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		entries := h.declared().entries
		i := m.openCursor(cursor{entries.decl(), entryRef(entries.Len(m))})
		defer func() { m.cursors[i] = cursor{} }()
		for m.cursors[i].next > 0 {
			e := entries.Get(m, m.cursors[i].next.index())
			if m.cursors[i].next--; !yield(e.key, e.value) {
				return
			}
		}
	}
}

// A cursor is a loop over a Map, which goes from the last entry to the first. The zero cursor is free.
type cursor struct {
	of   *decl    // the map's entries
	next entryRef // it has yet to yield this entry, and all before it
}

func (m *Mem) openCursor(c cursor) (index int) {
	if i := slices.Index(m.cursors, cursor{}); i >= 0 {
		m.cursors[i] = c
		return i
	}
	m.cursors = append(m.cursors, c)
	return len(m.cursors) - 1
}

// cursorAbove returns the loop over d that will come to ref soonest, or nil if all have passed it.
func (m *Mem) cursorAbove(d *decl, ref entryRef) (nearest *cursor) {
	for i := range m.cursors {
		if c := &m.cursors[i]; c.of == d && c.next >= ref && (nearest == nil || c.next < nearest.next) {
			nearest = c
		}
	}
	return nearest
}
