// Package sortedmap provides a bounded ordered map that is wait-free.
//
// It is an AVL tree, written as sequential code over package universal, and has
// that package's guarantees. Every call takes O(log n) node accesses. Lookups run
// in parallel, and a warm map does not allocate.
package sortedmap

import (
	"errors"
	"fmt"

	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/internal/intview"
)

// A Map is a bounded map from K to V, ordered by key. Make one with [New].
//
// All methods are linearizable, and wait-free for up to procs calls at once.
type Map[K, V any] struct {
	object   *universal.Object[entry[K, V], result[K, V]]
	capacity int

	// The tree's operations, bound once so that a call does not allocate.
	get, put, delete, min, max, ceiling func(*universal.Mem, entry[K, V]) result[K, V]
	len                                 func() int
}

const (
	// maxDirty covers three nodes at each level of the tallest tree of 2^30 entries.
	maxDirty = 3 * 43
	// A call reads many more nodes than it writes, so a shallow bank is worth
	// larger copies.
	blockWords = 128
)

// New returns an empty map that holds exactly capacity entries, from 1 to 2^30.
// Up to procs calls may be in progress at once, and more wait their turn. Procs is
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
	t := newTree[K, V](&l, capacity, compare)
	config := universal.Config{Procs: procs, BlockWords: blockWords, MaxDirty: maxDirty}
	object, err := universal.NewWaitFree[entry[K, V], result[K, V]](&l, config)
	if err != nil {
		return nil, fmt.Errorf("sortedmap: capacity is too large: %w", err)
	}
	return &Map[K, V]{object, capacity, t.get, t.put, t.delete, t.min, t.max, t.ceiling, intview.Bind(object, t.len)}, nil
}

// Get returns the value of key, or reports that there is none.
func (m *Map[K, V]) Get(key K) (V, bool) {
	r := m.object.View(m.get, entry[K, V]{key: key})
	return r.value, r.ok
}

// Put sets the value of key, and reports whether it did: not if the key is new
// and the map is full.
func (m *Map[K, V]) Put(key K, value V) bool { return m.object.Do(m.put, entry[K, V]{key, value}).ok }

// Delete removes key, and reports whether it was there.
func (m *Map[K, V]) Delete(key K) bool { return m.object.Do(m.delete, entry[K, V]{key: key}).ok }

// Len returns the number of entries.
func (m *Map[K, V]) Len() int { return m.len() }

// Cap returns the capacity.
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

func (r result[K, V]) unpack() (K, V, bool) { return r.key, r.value, r.ok }

// See "Inlining" in docs/architecture.md.
var _ = New[int, int]
