package replica_test

import (
	"container/heap"
	"container/list"
	"maps"
	"slices"
	"sort"
	"testing"

	"github.com/atomkit/atomkit/internal/check/replicatest"
)

func TestAMapBehavesAsThePlainOne(t *testing.T) {
	replicatest.Type[map[int]int]{
		New: func() map[int]int { return map[int]int{} }, Clone: maps.Clone[map[int]int],
		Op: func(m map[int]int, c replicatest.Call) int {
			if c.Kind < 2 {
				delete(m, c.Key)
				return len(m)
			}
			m[c.Key] += c.Kind
			return m[c.Key]
		},
		Contents: func(m map[int]int) (all []int) {
			for _, k := range slices.Sorted(maps.Keys(m)) {
				all = append(all, k, m[k])
			}
			return all
		},
	}.Check(t)
}

func TestAListBehavesAsThePlainOne(t *testing.T) {
	replicatest.Type[*list.List]{
		New:   list.New,
		Clone: func(l *list.List) *list.List { clone := list.New(); clone.PushBackList(l); return clone },
		Op: func(l *list.List, c replicatest.Call) int {
			switch {
			case c.Kind < 3 || l.Len() == 0:
				l.PushBack(c.Key)
			case c.Kind < 5:
				l.MoveToFront(l.Back())
			default:
				return l.Remove(l.Front()).(int)
			}
			return l.Len()
		},
		Contents: func(l *list.List) (all []int) {
			for e := l.Front(); e != nil; e = e.Next() {
				all = append(all, e.Value.(int))
			}
			return all
		},
	}.Check(t)
}

type intHeap struct{ sort.IntSlice }

func (h *intHeap) Push(x any) { h.IntSlice = append(h.IntSlice, x.(int)) }

func (h *intHeap) Pop() any {
	last := h.IntSlice[h.Len()-1]
	h.IntSlice = h.IntSlice[:h.Len()-1]
	return last
}

// Here T is an interface.
func TestAHeapBehavesAsThePlainOne(t *testing.T) {
	items := func(h heap.Interface) []int { return append([]int{}, h.(*intHeap).IntSlice...) }
	replicatest.Type[heap.Interface]{
		New:   func() heap.Interface { return new(intHeap) },
		Clone: func(h heap.Interface) heap.Interface { return &intHeap{items(h)} },
		Op: func(h heap.Interface, c replicatest.Call) int {
			switch {
			case c.Kind < 4 || h.Len() == 0:
				heap.Push(h, c.Key)
				return h.Len()
			case c.Kind < 6:
				return heap.Pop(h).(int)
			default:
				return heap.Remove(h, c.Key%h.Len()).(int)
			}
		},
		Contents: items,
	}.Check(t)
}
