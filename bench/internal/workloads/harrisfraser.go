package workloads

import (
	"fmt"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// harrisFraser is the three workloads of "Language Support for Lightweight Transactions".
func harrisFraser() (all []workload) {
	for _, updates := range []int{1, 16} {
		peer := func(name string, newTable func() table) contender {
			return contender{Name: name, New: func(g int) instance { return hashtable(newTable(), g, updates) }}
		}
		all = append(all, onEngines(workload{
			Name: fmt.Sprintf("hashtable/%d%%", updates), About: fmt.Sprintf("one call on a map of 4096 keys; %d%% are updates", updates),
			Goroutines: two,
		}, func(a stmlite.Algorithm, g int) instance { return hashtable(stmTable(a), g, updates) },
			peer("mutex", mutexTable), peer("sync.Map", syncTable), peer("xsync.Map", xsyncTable)))
	}
	for _, keys := range []int{256, 4096} {
		peer := func(name string, perKey bool) contender {
			return contender{Name: name, New: func(g int) instance { return lockedSwaps(g, keys, perKey) }}
		}
		all = append(all, onEngines(workload{
			Name: fmt.Sprint("compound/", keys), About: fmt.Sprintf("one swap of the values of two of %d keys", keys), Goroutines: two,
		}, func(a stmlite.Algorithm, g int) instance { return stmSwaps(a, g, keys) }, peer("mutex", false), peer("per-key locks", true)))
	}
	return append(all, onEngines(workload{
		Name: "wait", About: "one move of the only token to the next goroutine of a ring", Goroutines: two,
	}, stmRing, contender{Name: "sync.Cond", New: condRing}, contender{Name: "channels", New: channelRing}))
}

type table struct {
	get func(key int) (int, bool)
	put func(key, value int)
}

func stmTable(a stmlite.Algorithm) table {
	e, m := stmlite.New(a), collections.NewMap[int, int]()
	return table{func(k int) (int, bool) { return m.Get(e, k) }, func(k, v int) { m.Put(e, k, v) }}
}

func mutexTable() table {
	mu, m := newAlone[sync.Mutex](), map[int]int{}
	return table{
		func(k int) (int, bool) { mu.Lock(); v, ok := m[k]; mu.Unlock(); return v, ok },
		func(k, v int) { mu.Lock(); m[k] = v; mu.Unlock() },
	}
}

func syncTable() table {
	m := new(sync.Map)
	return table{func(k int) (int, bool) { v, _ := m.Load(k); n, ok := v.(int); return n, ok }, func(k, v int) { m.Store(k, v) }}
}

func xsyncTable() table {
	m := xsync.NewMap[int, int]()
	return table{m.Load, m.Store}
}

// hashtable keeps every value equal to its key, modulo the number of keys.
func hashtable(t table, goroutines, updates int) instance {
	const keys = 4096
	for k := range keys {
		t.put(k, k)
	}
	holds := func(k int) bool { v, ok := t.get(k); return ok && v%keys == k }
	return crewed(goroutines, func(w *worker, n int) {
		for i := range n {
			if k := w.intN(keys); w.intN(100) < updates {
				t.put(k, k+i*keys)
			} else {
				w.expect(holds(k))
			}
		}
	}, func() uint64 { return failing(keys, holds) })
}

// permutation returns 0 if the values of the keys are the keys, in any order.
func permutation(keys int, value func(key int) int) uint64 {
	seen := make([]bool, keys)
	for k := range keys {
		seen[value(k)] = true
	}
	return failing(keys, func(v int) bool { return seen[v] })
}

func stmSwaps(a stmlite.Algorithm, goroutines, keys int) instance {
	e, m := stmlite.New(a), collections.NewMap[int, int]()
	for k := range keys {
		m.Put(e, k, k)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(keys)
			atomically(e, stmlite.Opaque, func(tx *stmlite.Tx) {
				x, _ := m.Get(tx, i)
				y, _ := m.Get(tx, j)
				m.Put(tx, i, y)
				m.Put(tx, j, x)
			})
		}
	}, func() uint64 { return permutation(keys, func(k int) int { v, _ := m.Get(e, k); return v }) })
}

func lockedSwaps(goroutines, keys int, perKey bool) instance {
	type entry struct {
		sync.Mutex
		value int
	}
	mu, m := newAlone[sync.Mutex](), map[int]*entry{} // The keys never change, so lookups need no lock.
	for k := range keys {
		m[k] = &entry{value: k}
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(keys)
			x, y := m[min(i, j)], m[max(i, j)]
			if perKey {
				x.Lock()
				y.Lock()
				x.value, y.value = y.value, x.value
				y.Unlock()
				x.Unlock()
			} else {
				mu.Lock()
				x.value, y.value = y.value, x.value
				mu.Unlock()
			}
		}
	}, func() uint64 { return permutation(keys, func(k int) int { return m[k].value }) })
}

// tokenRing has each goroutine move the token from its own buffer to the next. The token
// counts its moves, and is back in buffer 0 between samples.
func tokenRing(goroutines int, move func(from, to int), token func() uint64) instance {
	c := newCrew(goroutines)
	return instance{InStep: true, Check: func() error { return c.balance(token() - 1) }, Run: func(id, n int) {
		for range n {
			move(id, (id+1)%goroutines)
		}
		c[id].in += uint64(n)
	}}
}

func stmRing(a stmlite.Algorithm, goroutines int) instance {
	b := newBank(a, goroutines)
	b.balances[0].Init(1)
	return tokenRing(goroutines, func(from, to int) {
		atomically(b.engine, stmlite.Opaque, func(tx *stmlite.Tx) {
			token := b.balances[from].Get(tx)
			tx.Await(token != 0)
			b.balances[from].Set(tx, 0)
			b.balances[to].Set(tx, token+1)
		})
	}, b.total)
}

func condRing(goroutines int) instance {
	var mu sync.Mutex
	buffers, filled := make([]uint64, goroutines), make([]sync.Cond, goroutines)
	for i := range filled {
		filled[i].L = &mu
	}
	buffers[0] = 1
	return tokenRing(goroutines, func(from, to int) {
		mu.Lock()
		for buffers[from] == 0 {
			filled[from].Wait()
		}
		buffers[from], buffers[to] = 0, buffers[from]+1
		mu.Unlock()
		filled[to].Signal()
	}, func() uint64 { return sum(buffers) })
}

func channelRing(goroutines int) instance {
	buffers := make([]chan uint64, goroutines)
	for i := range buffers {
		buffers[i] = make(chan uint64, 1)
	}
	buffers[0] <- 1
	return tokenRing(goroutines, func(from, to int) { buffers[to] <- 1 + <-buffers[from] }, func() uint64 {
		token := <-buffers[0]
		buffers[0] <- token
		return token
	})
}
