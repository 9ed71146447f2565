package workloads

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/atomkit/atomkit/universal"
)

// growing measures growing memory, pinned reads and the function Do.
func growing() []workload {
	return []workload{{
		Name: "object/do", About: "one update, by the function Do and by the method",
		Goroutines: one,
		Contenders: []contender{{Name: "function", New: countingUp(true)}, {Name: "method", New: countingUp(false)}},
		Ratios:     against("function", "method"),
	}, {
		Name: "object/map", About: "one lookup in a hash map of 1024 keys",
		Goroutines: oneAndTwo,
		Contenders: []contender{{Name: "Map", New: lookingUp(newObjectMap)}, {Name: "RWMutex map", New: lookingUp(newPlainMap)}},
		Ratios:     against("Map", "RWMutex map"),
	}, {
		Name: "object/fill", About: "one new key in a hash map that fills to a million, again and again",
		Goroutines: one,
		Contenders: []contender{{Name: "Map", New: filling(newObjectMap)}, {Name: "mutex map", New: filling(newPlainMap)}},
		Ratios:     against("Map", "mutex map"),
	}, {
		Name: "latency/fill", About: "one new key every 5 µs, in a hash map that fills to a million",
		Goroutines: one, Pace: 5 * time.Microsecond,
		Contenders: []contender{{Name: "Map", New: filling(newObjectMap)}, {Name: "mutex map", New: filling(newPlainMap)}},
	}, {
		Name: "object/scanned", About: "one update at random among 4 million, beside endless scans of them all",
		Goroutines: one,
		Contenders: []contender{
			{Name: "beside Read", New: scanned((*counterObject).readSum)}, {Name: "beside View", New: scanned((*counterObject).viewSum)},
			{Name: "alone", New: scanned(nil)},
		},
		Ratios: slices.Concat(against("beside Read", "alone"), against("beside View", "alone")),
	}}
}

// A counterObject is an array of counts, for the functions Do and View.
type counterObject struct {
	object    *universal.Object[any, any]
	counts    universal.Array[uint64]
	increment func(*universal.Mem, int) uint64
}

func newCounterObject(l *universal.Layout, n int) *counterObject {
	counts := universal.NewArray[uint64](l, n)
	return &counterObject{must(universal.New(l)), counts, func(m *universal.Mem, i int) uint64 {
		counts.Set(m, i, counts.Get(m, i)+1)
		return 0
	}}
}

func (c *counterObject) sum(m *universal.Mem, _ int) (sum uint64) {
	for i := range c.counts.Len() {
		sum += c.counts.Get(m, i)
	}
	return sum
}

func (c *counterObject) viewSum() uint64 { return universal.View(c.object, c.sum, 0) }

func (c *counterObject) readSum() (sum uint64) {
	c.object.Read(func(m *universal.Mem) { sum = c.sum(m, 0) })
	return sum
}

func (c *counterObject) update(w *worker, n int) {
	for range n {
		universal.Do(c.object, c.increment, w.intN(c.counts.Len()))
	}
	w.in += uint64(n)
}

func countingUp(byFunction bool) func(int) instance {
	return func(goroutines int) instance {
		var l universal.Layout
		c := newCounterObject(&l, tallies)
		if byFunction {
			return crewed(goroutines, c.update, c.viewSum)
		}
		o := must(universal.NewWaitFree[int, uint64](&l, universal.Config{}))
		return crewed(goroutines, func(w *worker, n int) {
			for range n {
				o.Do(c.increment, w.intN(c.counts.Len()))
			}
			w.in += uint64(n)
		}, func() uint64 { return o.View(c.sum, 0) })
	}
}

func scanned(scan func(*counterObject) uint64) func(int) instance {
	return func(goroutines int) instance {
		c := newCounterObject(new(universal.Layout), 4<<20)
		in := crewed(goroutines, c.update, c.readSum)
		if scan != nil {
			in.Beside = func(ctx context.Context) {
				for ctx.Err() == nil {
					scan(c)
				}
			}
		}
		return in
	}
}

// A hashMap maps each of its keys to itself.
type hashMap interface {
	get(key int) int // -1 if it is missing
	set(key int) (length int)
	reset()
}

type objectMap struct {
	object       *universal.Object[any, any]
	table        universal.Map[int, int]
	lookUp, fill func(*universal.Mem, int) int
}

func newObjectMap() hashMap {
	var l universal.Layout
	table := universal.NewMap[int, int](&l)
	return &objectMap{must(universal.New(&l)), table, func(m *universal.Mem, key int) int {
		if v, ok := table.Get(m, key); ok {
			return v
		}
		return -1
	}, func(m *universal.Mem, key int) int {
		table.Set(m, key, key)
		return table.Len(m)
	}}
}

func (o *objectMap) get(key int) int { return universal.View(o.object, o.lookUp, key) }
func (o *objectMap) set(key int) int { return universal.Do(o.object, o.fill, key) }

func (o *objectMap) reset() {
	universal.Do(o.object, func(m *universal.Mem, _ int) int { o.table.Clear(m); return 0 }, 0)
}

// A plainMap has each lock in its best use: lookups alone take the RWMutex, and changes
// alone the Mutex. No workload mixes the two.
type plainMap struct {
	rw    *sync.RWMutex
	mu    *sync.Mutex
	table map[int]int
}

func newPlainMap() hashMap {
	return &plainMap{newAlone[sync.RWMutex](), newAlone[sync.Mutex](), map[int]int{}}
}

func (l *plainMap) get(key int) int {
	l.rw.RLock()
	v, ok := l.table[key]
	l.rw.RUnlock()
	if !ok {
		return -1
	}
	return v
}

func (l *plainMap) set(key int) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.table[key] = key
	return len(l.table)
}

func (l *plainMap) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.table = map[int]int{}
}

func lookingUp(newMap func() hashMap) func(int) instance {
	return func(goroutines int) instance {
		const keys = 1 << 10
		table := newMap()
		for key := range keys {
			table.set(key)
		}
		return crewed(goroutines, func(w *worker, n int) {
			for range n {
				key := w.intN(keys)
				w.expect(table.get(key) == key)
			}
		}, nothing)
	}
}

func filling(newMap func() hashMap) func(int) instance {
	return func(goroutines int) instance {
		const keys = 1_000_000
		table := newMap()
		return crewed(goroutines, func(w *worker, n int) {
			for range n {
				w.last++
				length := table.set(int(w.last + w.random)) // Each worker has keys of its own.
				if w.expect(goroutines > 1 || length == int(w.last-1)%keys+1); length >= keys {
					table.reset()
				}
			}
		}, nothing)
	}
}
