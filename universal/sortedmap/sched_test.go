//go:build atomkit_sched

package sortedmap

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

// A model has each key's value, and 0 for none.
type (
	model [8]int8
	op    = history.Op[*Map[int8, int8], model]
)

func put(k, v int8) op {
	return history.Exact(fmt.Sprint("Put ", k, v), func(m *Map[int8, int8]) bool { return m.Put(k, v) },
		func(s *model) bool { s[k] = v; return true })
}

func get(k int8) op {
	return history.Exact(fmt.Sprint("Get ", k), func(m *Map[int8, int8]) int8 { v, _ := m.Get(k); return v },
		func(s *model) int8 { return s[k] })
}

func remove(k int8) op {
	return history.Exact(fmt.Sprint("Delete ", k), func(m *Map[int8, int8]) bool { return m.Delete(k) },
		func(s *model) bool { had := s[k] != 0; s[k] = 0; return had })
}

func ceiling(k int8) op {
	return history.Exact(fmt.Sprint("Ceiling ", k),
		func(m *Map[int8, int8]) [2]int8 { k, v, _ := m.Ceiling(k); return [2]int8{k, v} },
		func(s *model) [2]int8 {
			for i := k; int(i) < len(s); i++ {
				if s[i] != 0 {
					return [2]int8{i, s[i]}
				}
			}
			return [2]int8{}
		})
}

func entries(m *Map[int8, int8]) (all model) {
	for k, v := range m.All() {
		all[k] = v
	}
	return all
}

var scan = history.Exact("All", entries, func(s *model) model { return *s })

func TestSchedulesOfAGrowingMap(t *testing.T) {
	sched.Explore(t, history.Program[*Map[int8, int8], model]{
		New: func(r *sched.Run) *Map[int8, int8] {
			r.Patience = 1
			return NewGrowing[int8, int8](cmp.Compare)
		},
		Before:  []op{put(4, 40)},
		Threads: [][]op{{put(3, 30), remove(3)}, {scan, ceiling(2)}, {remove(4), put(2, 20)}},
		After:   []op{scan},
	}.Scenario(), sched.PCT(1000, 8))
}

// The puts rotate the root, and the delete moves a successor, under the lookups.
func TestSchedulesAreLinearizable(t *testing.T) {
	for name, threads := range map[string][][]op{
		"two":   {{put(3, 30)}, {get(2), remove(4)}},
		"three": {{put(3, 30), remove(3)}, {ceiling(3), put(4, 41)}, {remove(2), get(4)}},
	} {
		t.Run(name, func(t *testing.T) {
			sched.Explore(t, history.Program[*Map[int8, int8], model]{
				New: func(r *sched.Run) *Map[int8, int8] {
					r.Patience = 1
					return testkit.Must(New[int8, int8](4, len(threads), cmp.Compare))
				},
				Before:  []op{put(4, 40), put(2, 20)},
				Threads: threads,
				After:   []op{get(2), get(3), get(4)},
			}.Scenario(), sched.Exhaustive(4-len(threads)), sched.PCT(5000, 8), sched.Freeze(2))
		})
	}
}
