// Package sortedmap provides an ordered map that is wait-free, with a capacity or without. Here
// a key belongs to the first server at or after it, as in consistent hashing:
//
//	servers := sortedmap.NewGrowing[uint32, string](cmp.Compare)
//	servers.Put(1000, "east")
//	servers.Put(5000, "west")
//	for _, hash := range []uint32{3000, 7000} {
//		_, server, ok := servers.Ceiling(hash)
//		if !ok {
//			_, server, _ = servers.Min()
//		}
//		fmt.Println(hash, server)
//	}
//	// Output:
//	// 3000 west
//	// 7000 east
//
// It is an AVL tree, written as sequential code over package universal, and has
// that package's guarantees. Every call takes O(log n) node accesses, and lookups run
// in parallel. A warm map allocates only to grow, and while an iteration or a lookup that
// has lost to 5 changes in a row pins a version.
package sortedmap

import (
	"errors"
	"fmt"
	"iter"

	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/internal/intview"
)

// A Map is a map from K to V, ordered by key. Make one with [NewGrowing] or [New].
//
// All methods are linearizable. Those that only read are wait-free, and so are Put and Delete
// for up to procs such calls at once.
type Map[K, V any] struct {
	object   *universal.Object[entry[K, V], result[K, V]]
	tree     *tree[K, V]
	capacity int

	// The tree's operations, bound once so that a call does not allocate.
	get, put, delete, min, max, ceiling, floor func(*universal.Mem, entry[K, V]) result[K, V]
	len                                        func() int
}

const (
	// maxDirty covers three nodes at each level of the tallest tree of 2^30 entries.
	maxDirty = 3 * 43
	// A call reads many more nodes than it writes, so a shallow bank is worth
	// larger copies.
	blockWords = 128
)

// New returns an empty map that holds exactly capacity entries, from 1 to 2^30.
// Up to procs changes may be in progress at once, and more wait their turn. Procs is
// at most 65536, and 0 picks 64 or more.
//
// Compare orders keys as [cmp.Compare] does. It runs inside operations, so their
// rules bind it: it depends on its arguments alone and never blocks, and what it
// reads through a key never changes, even after the key was deleted or the call
// has returned. If it panics, the call changes nothing.
func New[K, V any](capacity, procs int, compare func(a, b K) int) (*Map[K, V], error) {
	if err := limit.Container("sortedmap", capacity, procs); err != nil {
		return nil, err
	}
	if compare == nil {
		return nil, errors.New("sortedmap: compare is nil")
	}
	var l universal.Layout
	return newMap(&l, universal.NewPool[node[K, V]](&l, capacity), capacity, universal.Config{Procs: procs, BlockWords: blockWords}, compare)
}

// NewGrowing returns an empty map that takes memory as it needs it. It reuses that of deleted
// entries, and gives it back, but for spare blocks, once it is empty. Procs is the default, and compare is as for
// [New]; NewGrowing panics if it is nil. Put panics past the limit of a growing
// [universal.Pool], which is 2^30 entries of up to 40 bytes in a 64-bit program.
func NewGrowing[K, V any](compare func(a, b K) int) *Map[K, V] {
	if compare == nil {
		panic("sortedmap: compare is nil")
	}
	var l universal.Layout
	m, _ := newMap(&l, universal.NewGrowingPool[node[K, V]](&l), limit.Elements, universal.Config{}, compare) // No size can be wrong.
	return m
}

func newMap[K, V any](
	l *universal.Layout, nodes universal.Pool[node[K, V]], capacity int, config universal.Config, compare func(a, b K) int,
) (*Map[K, V], error) {
	t := &tree[K, V]{universal.NewCell[head[K, V]](l), nodes, compare}
	config.MaxDirty = maxDirty
	object, err := universal.NewWaitFree[entry[K, V], result[K, V]](l, config)
	if err != nil {
		return nil, fmt.Errorf("sortedmap: capacity is too large: %w", err)
	}
	return &Map[K, V]{object, t, capacity, t.get, t.put, t.delete, t.min, t.max, t.ceiling, t.floor, intview.Bind(object, t.len)}, nil
}

// Get returns the value of key, or reports that there is none.
func (m *Map[K, V]) Get(key K) (V, bool) {
	r := m.object.View(m.get, entry[K, V]{key: key})
	return r.value, r.ok
}

// Put sets the value of key, and reports whether it did: not if the key is new
// and the map has a capacity and is full.
func (m *Map[K, V]) Put(key K, value V) bool { return m.object.Do(m.put, entry[K, V]{key, value}).ok }

// Delete removes key, and reports whether it was there.
func (m *Map[K, V]) Delete(key K) bool { return m.object.Do(m.delete, entry[K, V]{key: key}).ok }

// Len returns the number of entries.
func (m *Map[K, V]) Len() int { return m.len() }

// Cap returns the capacity, which is 2^30 for a map that grows.
func (m *Map[K, V]) Cap() int { return m.capacity }

// Min returns the entry with the least key, or reports that the map is empty.
func (m *Map[K, V]) Min() (K, V, bool) { return m.object.View(m.min, entry[K, V]{}).unpack() }

// Max returns the entry with the greatest key, or reports that the map is empty.
func (m *Map[K, V]) Max() (K, V, bool) { return m.object.View(m.max, entry[K, V]{}).unpack() }

// Ceiling returns the entry with the least key that is not less than key, or
// reports that there is none.
func (m *Map[K, V]) Ceiling(key K) (K, V, bool) {
	return m.object.View(m.ceiling, entry[K, V]{key: key}).unpack()
}

// Floor returns the entry with the greatest key that is not greater than key, or
// reports that there is none.
func (m *Map[K, V]) Floor(key K) (K, V, bool) {
	return m.object.View(m.floor, entry[K, V]{key: key}).unpack()
}

// All yields the entries in order, as they were at one instant when the loop began. The loop
// may take long and may change the map, and holds up nobody; until it ends, that version stays
// in memory. It takes O(log n) node accesses to start, and O(1) amortized for each entry.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.ascend(nil) }

// From is [Map.All] for the entries whose keys are not less than key.
func (m *Map[K, V]) From(key K) iter.Seq2[K, V] { return m.ascend(&key) }

func (m *Map[K, V]) ascend(from *K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.object.Read(func(mem *universal.Mem) { m.tree.ascend(mem, m.tree.head.Get(mem).root, from, yield) })
	}
}

func (r result[K, V]) unpack() (K, V, bool) { return r.key, r.value, r.ok }

// See "Inlining" in docs/architecture.md.
var _ = New[int, int]
