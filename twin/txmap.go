package twin

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"reflect"
	"slices"

	"github.com/atomkit/atomkit/stmlite"
)

// A TxMap is a Go map in transactional memory, and a nil *TxMap a nil map. Unlike a
// collections.Map it counts its entries, starts small, and can be filled with no transaction.
//
// It is a chained hash table. Changes to the values of different keys do not conflict; adding and
// deleting keys do, on the count.
type TxMap[K comparable, V any] struct {
	count   stmlite.Var[int]
	buckets stmlite.Var[[]stmlite.Var[[]*entry[K, V]]] // a power of two; a bucket's slice never changes
}

type entry[K comparable, V any] struct {
	hash  uint64 // kept, for a NaN hashes differently each time
	key   K
	value stmlite.Var[V]

	latest *stmlite.Var[K] // the key as it was last assigned, if equal keys can differ, as 0 and -0
}

// mayHoldFloat reports whether a key of type t can.
func mayHoldFloat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128, reflect.Interface:
		return true
	case reflect.Array:
		return mayHoldFloat(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if mayHoldFloat(t.Field(i).Type) {
				return true
			}
		}
	}
	return false
}

func (e *entry[K, V]) latestKey(tx *stmlite.Tx) K {
	if e.latest == nil {
		return e.key
	}
	return e.latest.Get(tx)
}

// perBucket is the most entries that a bucket has on average.
const perBucket = 4

var seed = maphash.MakeSeed()

// TxMapOf returns a new map with the entries of plain.
func TxMapOf[K comparable, V any](plain map[K]V) *TxMap[K, V] {
	if plain == nil {
		return nil
	}
	m := new(TxMap[K, V])
	m.init(plain)
	return m
}

func (m *TxMap[K, V]) init(plain map[K]V) {
	entries := make([]*entry[K, V], 0, len(plain))
	for k, v := range plain {
		entries = append(entries, newEntry(maphash.Comparable(seed, k), k, v))
	}
	m.count.Init(len(entries))
	m.buckets.Init(spread(entries))
}

func newEntry[K comparable, V any](hash uint64, key K, value V) *entry[K, V] {
	e := &entry[K, V]{hash: hash, key: key}
	if e.value.Init(value); mayHoldFloat(reflect.TypeFor[K]()) {
		e.latest = New[stmlite.Var[K]](key)
	}
	return e
}

// spread returns new buckets that hold the entries.
func spread[K comparable, V any](entries []*entry[K, V]) []stmlite.Var[[]*entry[K, V]] {
	chains := make([][]*entry[K, V], 1<<bits.Len(uint(len(entries)/perBucket)))
	for _, e := range entries {
		i := e.hash & uint64(len(chains)-1)
		chains[i] = append(chains[i], e)
	}
	return Cells[stmlite.Var[[]*entry[K, V]]](chains)
}

func (m *TxMap[K, V]) bucket(tx *stmlite.Tx, hash uint64) *stmlite.Var[[]*entry[K, V]] {
	buckets := m.buckets.Get(tx)
	return &buckets[hash&uint64(len(buckets)-1)]
}

// find returns the entry of key, or nil. As in Go, a key that cannot be hashed panics on a nil map too.
func (m *TxMap[K, V]) find(tx *stmlite.Tx, key K) (_ *entry[K, V], hash uint64) {
	if hash = maphash.Comparable(seed, key); m != nil {
		for _, e := range m.bucket(tx, hash).Get(tx) {
			if e.hash == hash && e.key == key {
				return e, hash
			}
		}
	}
	return nil, hash
}

// Len is len(m).
func (m *TxMap[K, V]) Len(tx *stmlite.Tx) int {
	if m == nil {
		return 0
	}
	return m.count.Get(tx)
}

// Lookup is value, ok = m[key].
func (m *TxMap[K, V]) Lookup(tx *stmlite.Tx, key K) (value V, ok bool) {
	if e, _ := m.find(tx, key); e != nil {
		return e.value.Get(tx), true
	}
	return value, false
}

// At is m[key].
func (m *TxMap[K, V]) At(tx *stmlite.Tx, key K) (value V) {
	if e, _ := m.find(tx, key); e != nil {
		return e.value.Get(tx)
	}
	return value
}

// SetAt is m[key] = value.
func (m *TxMap[K, V]) SetAt(tx *stmlite.Tx, key K, value V) {
	e, hash := m.find(tx, key)
	switch {
	case e != nil:
		if e.value.Set(tx, value); e.latest != nil {
			e.latest.Set(tx, key)
		}
	case m == nil:
		map[K]V(nil)[key] = value //nolint:staticcheck // For Go's own panic.
	default:
		b := m.bucket(tx, hash)
		b.Set(tx, append(slices.Clip(b.Get(tx)), newEntry(hash, key, value)))
		m.recount(tx, 1)
	}
}

// Delete is delete(m, key).
func (m *TxMap[K, V]) Delete(tx *stmlite.Tx, key K) {
	if e, hash := m.find(tx, key); e != nil {
		b := m.bucket(tx, hash)
		chain := b.Get(tx)
		i := slices.Index(chain, e)
		b.Set(tx, slices.Concat(chain[:i], chain[i+1:]))
		m.recount(tx, -1)
	}
}

// recount changes the count, and makes new buckets if there are too few or far too many.
func (m *TxMap[K, V]) recount(tx *stmlite.Tx, by int) {
	n, buckets := m.count.Get(tx)+by, m.buckets.Get(tx)
	m.count.Set(tx, n)
	if n > perBucket*len(buckets) || n < len(buckets)/perBucket {
		m.buckets.Set(tx, spread(slices.Concat(Values[[]*entry[K, V]](tx, buckets)...)))
	}
}

// Clear is clear(m).
func (m *TxMap[K, V]) Clear(tx *stmlite.Tx) {
	if m.Len(tx) > 0 {
		m.count.Set(tx, 0)
		m.buckets.Set(tx, spread[K, V](nil))
	}
}

// All is a range over m. The loop may change m.
func (m *TxMap[K, V]) All(tx *stmlite.Tx) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if m == nil {
			return
		}
		// If the loop has the buckets replaced, the old ones still list all that it has to yield.
		for _, chain := range All[[]*entry[K, V]](tx, m.buckets.Get(tx)) {
			for _, e := range chain {
				if slices.Contains(m.bucket(tx, e.hash).Get(tx), e) && !yield(e.latestKey(tx), e.value.Get(tx)) {
					return
				}
			}
		}
	}
}

// Values returns the entries, in a new map.
func (m *TxMap[K, V]) Values(tx *stmlite.Tx) map[K]V {
	if m == nil {
		return nil
	}
	return collect(m.Len(tx), m.All(tx))
}

func collect[K comparable, V any](n int, all iter.Seq2[K, V]) map[K]V {
	plain := make(map[K]V, n)
	for k, v := range all {
		plain[k] = v
	}
	return plain
}
