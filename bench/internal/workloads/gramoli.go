package workloads

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// gramoliGuerraoui is the workloads of "Reusable Concurrent Data Types".
func gramoliGuerraoui() []workload {
	mix := func(s intSet, g int) instance { return setMix(s, g, 2048, 20, 10) }
	list := onEngines(workload{
		Name: "list", About: "one call on a sorted list of 1024 keys; 20% are writes and 10% ask its size", Goroutines: two,
	}, func(a stmlite.Algorithm, g int) instance {
		return mix(runAlone(stmlite.New(a), collections.NewListSet[int]()), g)
	},
		contender{Name: "mutex list", New: func(g int) instance { return mix(lockedList(), g) }},
		contender{Name: "copy-on-write", New: func(g int) instance { return mix(copyOnWriteList(), g) }})
	list.Contenders = append(list.Contenders, contender{Name: "Opaque alone", New: func(g int) instance { return mix(opaqueList(), g) }})
	list.Ratios = append(list.Ratios, against("Locking", "Opaque alone")...)

	return []workload{list, onEngines(workload{
		Name: "vector", About: "one call on a vector of 1024; 10% are sets, and 10% appends and pops", Goroutines: two,
	}, stmVector, contender{Name: "mutex", New: lockedVector(false)}, contender{Name: "RWMutex", New: lockedVector(true)}), onEngines(workload{
		Name: "stm/queue", About: "half of a put and a take, at capacity 1024", Goroutines: two,
	}, stmQueue, contender{Name: "mutex ring", New: mutexRing}, contender{Name: "xsync MPMCQueue", New: mpmcQueue}), vacations()}
}

// opaqueList is ListSet on Locking, with every call joined to an Opaque transaction.
func opaqueList() intSet {
	e, l := stmlite.New(stmlite.Locking), collections.NewListSet[int]()
	opaque := func(call func(stmlite.Scope, int) bool) func(int) bool {
		return func(k int) (ok bool) {
			atomically(e, stmlite.Opaque, func(tx *stmlite.Tx) { ok = call(tx, k) })
			return ok
		}
	}
	return intSet{opaque(l.Contains), opaque(l.Add), opaque(l.Remove), func() (n int) {
		atomically(e, stmlite.Opaque, func(tx *stmlite.Tx) { n = l.Len(tx) })
		return n
	}}
}

func lockedList() intSet {
	type node struct {
		key  int
		next *node
	}
	var mu sync.Mutex
	var first *node
	size := 0
	locked := func(change int) func(int) bool {
		return func(k int) bool {
			mu.Lock()
			defer mu.Unlock()
			link := &first
			for *link != nil && (*link).key < k {
				link = &(*link).next
			}
			switch found := *link != nil && (*link).key == k; {
			case change > 0 && !found:
				*link = &node{k, *link}
			case change < 0 && found:
				*link = (*link).next
			default:
				return found && change == 0
			}
			size += change
			return true
		}
	}
	return intSet{locked(0), locked(1), locked(-1), func() int { mu.Lock(); defer mu.Unlock(); return size }}
}

func copyOnWriteList() intSet {
	current := newAlone[atomic.Pointer[[]int]]()
	current.Store(new([]int))
	var writers sync.Mutex
	edit := func(add bool) func(int) bool {
		return func(k int) bool {
			writers.Lock()
			defer writers.Unlock()
			old := *current.Load()
			i, found := slices.BinarySearchFunc(old, k, cmp.Compare)
			if add && !found {
				current.Store(new(slices.Concat(old[:i], []int{k}, old[i:])))
			} else if !add && found {
				current.Store(new(slices.Concat(old[:i], old[i+1:])))
			}
			return add != found
		}
	}
	return intSet{
		func(k int) bool { _, found := slices.BinarySearch(*current.Load(), k); return found },
		edit(true), edit(false), func() int { return len(*current.Load()) },
	}
}

const vectorLen = 1024

// vectorMix keeps element i equal to i, and whatever is appended equal to vectorLen.
func vectorMix(goroutines int, get func(i int) int, set func(i int), push func(int), pop, length func() int) instance {
	for i := range vectorLen {
		push(i)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n / 2 {
			switch i, j, dice := w.intN(vectorLen), w.intN(vectorLen), w.intN(10); dice {
			case 0:
				push(vectorLen)
				w.expect(pop() == vectorLen)
			case 1:
				set(i)
				set(j)
			default:
				w.expect(get(i) == i && get(j) == j)
			}
		}
	}, func() uint64 { return uint64(length() - vectorLen) })
}

func stmVector(a stmlite.Algorithm, goroutines int) instance {
	e, v := stmlite.New(a), collections.NewVector[int]()
	return vectorMix(goroutines, func(i int) int { x, _ := v.Get(e, i); return x }, func(i int) { _ = v.Set(e, i, i) },
		func(x int) { v.Append(e, x) }, func() int { x, _ := v.Pop(e); return x }, func() int { return v.Len(e) })
}

func lockedVector(shareReads bool) func(int) instance {
	return func(goroutines int) instance {
		read, write := lockers(shareReads)
		var v []int
		return vectorMix(goroutines,
			func(i int) int { read.Lock(); x := v[i]; read.Unlock(); return x },
			func(i int) { write.Lock(); v[i] = i; write.Unlock() },
			func(x int) { write.Lock(); v = append(v, x); write.Unlock() },
			func() (x int) { write.Lock(); x, v = v[len(v)-1], v[:len(v)-1]; write.Unlock(); return x },
			func() int { return len(v) })
	}
}

func stmQueue(a stmlite.Algorithm, goroutines int) instance {
	e, q := stmlite.New(a), collections.NewQueue[uint64](queueCapacity)
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			_ = q.TryPut(e, i+1)
			v, _ := q.TryTake(e)
			w.in, w.out = w.in+i+1, w.out+v
		}
	}, func() uint64 { return uint64(q.Len(e)) })
}
