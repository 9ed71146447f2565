package collections

import (
	"hash/maphash"
	"iter"
	"slices"

	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A Map is an unordered map. Make one with [NewMap].
//
// Changing the values of different keys never conflicts. Adding or deleting a key
// conflicts only with calls that reach the same bucket, of a few keys. A Delete that
// empties its bucket also reads its neighbours, and may merge them. The map is a trie of
// such buckets, so it grows and shrinks a bucket at a time.
type Map[K comparable, V any] struct {
	hash func(K) uint64
	root [1 << rootBits]stmlite.Var[bucket[K, V]]
}

const (
	rootBits   = 6
	branchBits = 4
	splitAbove = 8 // entries in a bucket
	mergeUpTo  = 4 // entries under a branch
)

// A bucket has either entries, in a slice that never changes, or a branch.
type bucket[K comparable, V any] struct {
	entries []mapEntry[K, V]
	branch  *[1 << branchBits]stmlite.Var[bucket[K, V]]
}

type mapEntry[K comparable, V any] struct {
	hash  uint64
	key   K
	value *stmlite.Var[V]
}

// NewMap returns an empty map. Keys are equal as in Go's own map.
func NewMap[K comparable, V any]() *Map[K, V] {
	seed := maphash.MakeSeed()
	return &Map[K, V]{hash: func(k K) uint64 { return maphash.Comparable(seed, k) }}
}

func (m *Map[K, V]) top(hash uint64) *stmlite.Var[bucket[K, V]] {
	return &m.root[hash%uint64(len(m.root))]
}

// find returns the bucket of a hash, its Var, and how many bits of the hash led there.
func (m *Map[K, V]) find(tx *stmlite.Tx, hash uint64) (b bucket[K, V], at *stmlite.Var[bucket[K, V]], bits uint) {
	at, bits = m.top(hash), rootBits
	for b = at.Get(tx); b.branch != nil; b = at.Get(tx) {
		at, bits = b.child(hash, bits), bits+branchBits
	}
	return b, at, bits
}

func (b bucket[K, V]) child(hash uint64, bits uint) *stmlite.Var[bucket[K, V]] {
	return &b.branch[hash>>(bits&63)%uint64(len(b.branch))]
}

func (b bucket[K, V]) index(hash uint64, key K) int {
	for i := range b.entries {
		if b.entries[i].hash == hash && b.entries[i].key == key {
			return i
		}
	}
	return -1
}

// Get returns the value of key, or reports that there is none.
func (m *Map[K, V]) Get(s stmlite.Scope, key K) (value V, ok bool) {
	hash := m.hash(key)
	var u core.Unlogged
	for !checking.Enabled && u.Begin(domainOf(s)) {
		b := inner(m.top(hash)).Get(&u.View)
		for bits := uint(rootBits); b.branch != nil; bits += branchBits {
			b = inner(b.child(hash, bits)).Get(&u.View)
		}
		if i := b.index(hash, key); i >= 0 {
			value, ok = inner(b.entries[i].value).Get(&u.View), true
		} else {
			value, ok = *new(V), false
		}
		if u.Commit() {
			return value, ok
		}
	}
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		b, _, _ := m.find(tx, hash)
		if i := b.index(hash, key); i >= 0 {
			value, ok = b.entries[i].value.Get(tx), true
		} else {
			value, ok = *new(V), false
		}
	})
	return value, ok
}

// Put sets the value of key.
func (m *Map[K, V]) Put(s stmlite.Scope, key K, value V) {
	hash := m.hash(key)
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		b, at, bits := m.find(tx, hash)
		if i := b.index(hash, key); i >= 0 {
			b.entries[i].value.Set(tx, value)
		} else {
			at.Set(tx, b.with(hash, key, value, bits))
		}
	})
}

// GetOrPut returns the value of key, and true, if there is one. If not, it sets it to value,
// and returns that and false. It writes nothing when it finds the key.
func (m *Map[K, V]) GetOrPut(s stmlite.Scope, key K, value V) (actual V, found bool) {
	hash := m.hash(key)
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		b, at, bits := m.find(tx, hash)
		i := b.index(hash, key)
		if actual, found = value, i >= 0; found {
			actual = b.entries[i].value.Get(tx)
		} else {
			at.Set(tx, b.with(hash, key, value, bits))
		}
	})
	return actual, found
}

// Update calls fn with what Get would return. If fn says to keep its value, that becomes the
// value of key; if not, key is deleted. Update returns what Get would return afterwards.
// Fn is part of a transaction's body, so it may run more than once.
func (m *Map[K, V]) Update(s stmlite.Scope, key K, fn func(old V, found bool) (value V, keep bool)) (value V, ok bool) {
	checkUpdate(fn)
	hash := m.hash(key)
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		var old, zero V
		b, at, bits := m.find(tx, hash)
		i := b.index(hash, key)
		if i >= 0 {
			old = b.entries[i].value.Get(tx)
		}
		if value, ok = fn(old, i >= 0); joined(s) {
			b, at, bits = m.find(tx, hash)
			i = b.index(hash, key)
		}
		switch {
		case !ok:
			value = zero
			m.delete(tx, m.top(hash), hash, rootBits, key)
		case i >= 0:
			b.entries[i].value.Set(tx, value)
		default:
			at.Set(tx, b.with(hash, key, value, bits))
		}
	})
	return value, ok
}

// with returns b with one more entry. Bits is as for split.
func (b bucket[K, V]) with(hash uint64, key K, value V, bits uint) bucket[K, V] {
	return split(slices.Concat(b.entries, []mapEntry[K, V]{{hash, key, stmlite.NewVar(value)}}), bits)
}

// split returns a bucket of the entries, which have so many bits of their hashes in common.
func split[K comparable, V any](entries []mapEntry[K, V], bits uint) (b bucket[K, V]) {
	if len(entries) <= splitAbove || bits >= 64 {
		return bucket[K, V]{entries: entries}
	}
	var parts [1 << branchBits][]mapEntry[K, V]
	for _, e := range entries {
		part := &parts[e.hash>>bits%uint64(len(parts))]
		*part = append(*part, e)
	}
	b.branch = new([1 << branchBits]stmlite.Var[bucket[K, V]])
	for i, part := range parts {
		b.branch[i].Init(split(part, bits+branchBits))
	}
	return b
}

// Delete removes key, and reports whether it was there.
func (m *Map[K, V]) Delete(s stmlite.Scope, key K) (found bool) {
	hash := m.hash(key)
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		found, _ = m.delete(tx, m.top(hash), hash, rootBits, key)
	})
	return found
}

// delete also reports whether the bucket emptied or merged. Only then does its parent
// look at its other children, which is rare enough not to make neighbours conflict.
func (m *Map[K, V]) delete(
	tx *stmlite.Tx, at *stmlite.Var[bucket[K, V]], hash uint64, bits uint, key K,
) (found, shrank bool) {
	b := at.Get(tx)
	if b.branch == nil {
		i := b.index(hash, key)
		if i >= 0 {
			at.Set(tx, bucket[K, V]{entries: slices.Concat(b.entries[:i], b.entries[i+1:])})
		}
		return i >= 0, i >= 0 && len(b.entries) == 1
	}
	if found, shrank = m.delete(tx, b.child(hash, bits), hash, bits+branchBits, key); !shrank {
		return found, false
	}
	var left []mapEntry[K, V]
	for i := range b.branch {
		child := b.branch[i].Get(tx)
		if left = append(left, child.entries...); child.branch != nil || len(left) > mergeUpTo {
			return true, false
		}
	}
	at.Set(tx, bucket[K, V]{entries: left})
	return true, true
}

// Clear removes all entries, in O(1) time.
func (m *Map[K, V]) Clear(s stmlite.Scope) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		for i := range m.root {
			if b := m.root[i].Get(tx); b.branch != nil || len(b.entries) > 0 {
				m.root[i].Set(tx, bucket[K, V]{})
			}
		}
	})
}

// Len returns the number of entries.
func (m *Map[K, V]) Len(s stmlite.Scope) int { return count(s, m.walk) }

// All yields the entries as of one instant, in no particular order.
func (m *Map[K, V]) All(s stmlite.Scope) iter.Seq2[K, V] { return all(s, withValues(m.walk)) }

func (m *Map[K, V]) walk(tx *stmlite.Tx, visit func(K, *stmlite.Var[V])) {
	walkBuckets(tx, m.root[:], visit)
}

func walkBuckets[K comparable, V any](tx *stmlite.Tx, vars []stmlite.Var[bucket[K, V]], visit func(K, *stmlite.Var[V])) {
	for i := range vars {
		b := vars[i].Get(tx)
		if b.branch != nil {
			walkBuckets(tx, b.branch[:], visit)
		}
		for _, e := range b.entries {
			visit(e.key, e.value)
		}
	}
}
