package workloads

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/atomkit/atomkit/universal/sortedmap"
)

// An intMap maps each of its keys to itself.
type intMap interface {
	Get(key int) (int, bool)
	Put(key, value int) bool
	Delete(key int) bool
}

func sortedMaps() (all []workload) {
	const keys = 1 << 10
	for _, writes := range []int{0, 10, 50} {
		with := func(name string, newMap func() intMap) contender {
			return contender{Name: name, New: func(goroutines int) instance { return mapMix(newMap(), goroutines, keys, writes) }}
		}
		all = append(all, workload{
			Name:       fmt.Sprintf("sortedmap/%d%%", writes),
			About:      fmt.Sprintf("one call on a map of 1024 keys; %d%% are deletes and puts", writes),
			Goroutines: two,
			Contenders: []contender{
				with("sortedmap", func() intMap { return must(sortedmap.New[int, int](keys, 0, cmp.Compare)) }),
				with("mutex tree", func() intMap { mu := newAlone[sync.Mutex](); return &mutexTree{mu, avl{compare: cmp.Compare[int]}} }),
				with("RWMutex tree", func() intMap { mu := newAlone[sync.RWMutex](); return &rwTree{mu, avl{compare: cmp.Compare[int]}} }),
			},
			Ratios: against("sortedmap", "mutex tree", "RWMutex tree"),
		})
	}
	return all
}

// mapMix writes in pairs, deleting a key and putting it back, so the size holds.
func mapMix(m intMap, goroutines, keys, writes int) instance {
	for k := range keys {
		m.Put(k, k)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n / 2 {
			k := w.intN(keys)
			if w.intN(100) < writes {
				m.Delete(k)
				w.expect(m.Put(k, k))
				continue
			}
			for _, k := range [2]int{k, w.intN(keys)} {
				v, ok := m.Get(k)
				w.expect(v == k || !ok && writes > 0)
			}
		}
	}, func() uint64 { return failing(keys, func(k int) bool { v, ok := m.Get(k); return ok && v == k }) })
}

type mutexTree struct {
	mu *sync.Mutex
	avl
}

func (t *mutexTree) Get(k int) (int, bool) { t.mu.Lock(); defer t.mu.Unlock(); return t.get(k) }
func (t *mutexTree) Put(k, v int) bool     { t.mu.Lock(); defer t.mu.Unlock(); return t.put(k, v) }
func (t *mutexTree) Delete(k int) bool     { t.mu.Lock(); defer t.mu.Unlock(); return t.delete(k) }

type rwTree struct {
	mu *sync.RWMutex
	avl
}

func (t *rwTree) Get(k int) (int, bool) { t.mu.RLock(); defer t.mu.RUnlock(); return t.get(k) }
func (t *rwTree) Put(k, v int) bool     { t.mu.Lock(); defer t.mu.Unlock(); return t.put(k, v) }
func (t *rwTree) Delete(k int) bool     { t.mu.Lock(); defer t.mu.Unlock(); return t.delete(k) }
