package collections

import (
	"iter"
	"testing"

	"github.com/atomkit/atomkit/stmlite"
)

func onEachEngine(t *testing.T, test func(*testing.T, stmlite.Algorithm)) {
	t.Helper()
	for a := range stmlite.HighContentionMonitor + 1 {
		t.Run(a.String(), func(t *testing.T) { test(t, a) })
	}
}

type set interface {
	Add(stmlite.Scope, int) bool
	Remove(stmlite.Scope, int) bool
	Contains(stmlite.Scope, int) bool
	Clear(stmlite.Scope)
	Len(stmlite.Scope) int
	All(stmlite.Scope) iter.Seq[int]
}

type intMap interface {
	Get(stmlite.Scope, int) (int, bool)
	Put(stmlite.Scope, int, int)
	GetOrPut(stmlite.Scope, int, int) (int, bool)
	Update(stmlite.Scope, int, func(int, bool) (int, bool)) (int, bool)
	Delete(stmlite.Scope, int) bool
	Clear(stmlite.Scope)
	Len(stmlite.Scope) int
	All(stmlite.Scope) iter.Seq2[int, int]
}

// A mapSet is a map seen as a set, so that one test serves all four. Its Add composes two calls.
type mapSet struct{ intMap }

func (m mapSet) Contains(s stmlite.Scope, k int) bool { _, ok := m.Get(s, k); return ok }
func (m mapSet) Remove(s stmlite.Scope, k int) bool   { return m.Delete(s, k) }

func (m mapSet) Add(s stmlite.Scope, k int) (added bool) {
	run(s, stmlite.Opaque, func(tx *stmlite.Tx) {
		added = !m.Contains(tx, k)
		m.Put(tx, k, k)
	})
	return added
}

func (m mapSet) All(s stmlite.Scope) iter.Seq[int] {
	return func(yield func(int) bool) { m.intMap.All(s)(func(_, v int) bool { return yield(v) }) }
}

func hashedBy(hash func(int) uint64) *Map[int, int] { return &Map[int, int]{hash: hash} }

// Their shapes do not depend on chance, so that schedules replay.
var sets = map[string]func() set{
	"ListSet": func() set { return NewListSet[int]() },
	"SkipSet": func() set {
		s := NewSkipSet[int]()
		s.levels = func(k int) int { return 1 + k%3 }
		return s
	},
	"TreeMap": func() set { return mapSet{NewTreeMap[int, int]()} },
	"Map":     func() set { return mapSet{hashedBy(func(k int) uint64 { return uint64(k) << rootBits })} },
}

func onEachMap(t *testing.T, test func(t *testing.T, a stmlite.Algorithm, newMap func() intMap)) {
	t.Helper()
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		for _, name := range []string{"Map", "TreeMap"} {
			t.Run(name, func(t *testing.T) { test(t, a, func() intMap { return sets[name]().(mapSet).intMap }) })
		}
	})
}

func onEachSet(t *testing.T, test func(t *testing.T, a stmlite.Algorithm, newSet func() set)) {
	t.Helper()
	onEachEngine(t, func(t *testing.T, a stmlite.Algorithm) {
		for name, newSet := range sets {
			t.Run(name, func(t *testing.T) { test(t, a, newSet) })
		}
	})
}
