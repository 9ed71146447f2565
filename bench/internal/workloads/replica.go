package workloads

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/google/btree"
	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/puzpuzpuz/xsync/v4"

	"github.com/atomkit/atomkit/bench/internal/foreign"
	"github.com/atomkit/atomkit/internal/callstack"
	"github.com/atomkit/atomkit/universal/replica"
)

const replicaKeys = 1 << 10

// A store maps each of its keys to itself. Every contender pays one call through it.
type store struct {
	get func(key int) (int, bool)
	put func(key int)
}

func replicas() (all []workload) {
	with := func(name string, newStore func() store, writes int) contender {
		return contender{Name: name, New: func(goroutines int) instance { return storeMix(newStore(), goroutines, replicaKeys, writes) }}
	}
	for _, writes := range []int{0, 1, 100} {
		all = append(all, workload{
			Name:       fmt.Sprintf("replica/map/%d%%", writes),
			About:      fmt.Sprintf("one call on a Go map of 1024 keys; %d%% are updates", writes),
			Goroutines: oneAndTwo,
			Contenders: []contender{
				with("replica", replicaMap, writes), with("RWMutex", rwMutexMap, writes),
				with("sync.Map", syncMapStore, writes), with("xsync.Map", xsyncMapStore, writes),
			},
			Ratios: against("replica", "RWMutex", "sync.Map", "xsync.Map"),
		})
	}
	return append(all, []workload{{
		Name: "replica/btree/1%", About: "one call on a google/btree of 1024 keys; 1% are updates",
		Goroutines: two,
		Contenders: []contender{with("replica", replicaBTree, 1), with("RWMutex", lockedBTree, 1)},
		Ratios:     against("replica", "RWMutex"),
	}, {
		Name: "replica/lru/peek", About: "one call on hashicorp's LRU cache of 1024 keys: Peek, or in 1% Add",
		Goroutines: oneAndTwo,
		Contenders: []contender{with("replica", replicaLRU(false), 1), with("locked lru", lockedLRU(false), 1)},
		Ratios:     against("replica", "locked lru"),
	}, {
		Name: "replica/lru/get", About: "one call on that cache: Get, which is an update too, or in 1% Add",
		Goroutines: oneAndTwo,
		Contenders: []contender{with("replica", replicaLRU(true), 1), with("locked lru", lockedLRU(true), 1)},
		Ratios:     against("replica", "locked lru"),
	}, {
		Name: "replica/stall", About: "one update of a Go map, while another goroutine is stalled in a call",
		Goroutines: oneAndTwo,
		Contenders: []contender{
			with("no stall", replicaMap, 100),
			{Name: "stalled reader", New: stalledBeside(stallInRead)}, {Name: "stalled writer", New: stalledBeside(stallInOp)},
		},
		Ratios: slices.Concat(against("stalled reader", "no stall"), against("stalled writer", "no stall")),
	}}...)
}

type replicatedMap = replica.Object[map[int]int]

// stalledBeside starts a new stall with each sample, so every sample pays for a clone.
func stalledBeside(stall func(context.Context, *replicatedMap)) func(int) instance {
	return func(goroutines int) instance {
		o := replica.New(map[int]int{}, maps.Clone)
		in := storeMix(mapStore(o), goroutines, replicaKeys, 100)
		in.Beside = func(ctx context.Context) { stall(ctx, o) }
		return in
	}
}

func stallInRead(ctx context.Context, o *replicatedMap) { o.Read(func(map[int]int) { <-ctx.Done() }) }

// stallInOp repeats its call until it is this goroutine that runs the op, and only then blocks.
//
//go:noinline
//atomkit:ignore The operation blocks on purpose.
func stallInOp(ctx context.Context, o *replicatedMap) {
	for ctx.Err() == nil {
		replica.Do(o, func(_ map[int]int, ctx context.Context) bool {
			if callstack.Calls("/workloads.stallInOp") > 0 {
				<-ctx.Done()
			}
			return true
		}, ctx)
	}
}

func storeMix(s store, goroutines, keys, writes int) instance {
	for k := range keys {
		s.put(k)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			if k := w.intN(keys); w.intN(100) < writes {
				s.put(k)
			} else {
				v, ok := s.get(k)
				w.expect(ok && v == k)
			}
		}
	}, func() uint64 { return failing(keys, func(k int) bool { v, ok := s.get(k); return ok && v == k }) })
}

func replicaMap() store { return mapStore(replica.New(map[int]int{}, maps.Clone)) }

func mapStore(o *replicatedMap) store {
	return store{func(k int) (v int, ok bool) {
		o.Read(func(m map[int]int) { v, ok = m[k] })
		return v, ok
	}, func(k int) {
		replica.Do(o, func(m map[int]int, k int) bool { m[k] = k; return true }, k)
	}}
}

func rwMutexMap() store {
	mu, m := newAlone[sync.RWMutex](), map[int]int{}
	return store{func(k int) (int, bool) {
		mu.RLock()
		v, ok := m[k]
		mu.RUnlock()
		return v, ok
	}, func(k int) {
		mu.Lock()
		m[k] = k
		mu.Unlock()
	}}
}

func syncMapStore() store {
	m := newAlone[sync.Map]()
	return store{func(k int) (int, bool) {
		v, _ := m.Load(k)
		n, ok := v.(int)
		return n, ok
	}, func(k int) { m.Store(k, k) }}
}

func xsyncMapStore() store {
	m := xsync.NewMap[int, int]()
	return store{m.Load, func(k int) { m.Store(k, k) }}
}

func replicaBTree() store {
	o := replica.New(foreign.NewTree(), foreign.CloneTree)
	return store{func(k int) (v int, ok bool) {
		o.Read(func(t *btree.BTreeG[int]) { v, ok = t.Get(k) })
		return v, ok
	}, func(k int) {
		replica.Do(o, func(t *btree.BTreeG[int], k int) bool { _, had := t.ReplaceOrInsert(k); return had }, k)
	}}
}

func lockedBTree() store {
	mu, t := newAlone[sync.RWMutex](), foreign.NewTree()
	return store{func(k int) (int, bool) {
		mu.RLock()
		v, ok := t.Get(k)
		mu.RUnlock()
		return v, ok
	}, func(k int) {
		mu.Lock()
		t.ReplaceOrInsert(k)
		mu.Unlock()
	}}
}

func replicaLRU(promote bool) func() store {
	return func() store {
		o := replica.New(foreign.NewCache(replicaKeys), foreign.CloneCache(replicaKeys))
		s := store{func(k int) (v int, ok bool) {
			o.Read(func(c *foreign.Cache) { v, ok = c.Peek(k) })
			return v, ok
		}, func(k int) {
			replica.Do(o, func(c *foreign.Cache, k int) bool { return c.Add(k, k) }, k)
		}}
		if promote {
			type found struct {
				value int
				ok    bool
			}
			s.get = func(k int) (int, bool) {
				r := replica.Do(o, func(c *foreign.Cache, k int) found { v, ok := c.Get(k); return found{v, ok} }, k)
				return r.value, r.ok
			}
		}
		return s
	}
}

func lockedLRU(promote bool) func() store {
	return func() store {
		c := must(lru.New[int, int](replicaKeys))
		s := store{c.Peek, func(k int) { c.Add(k, k) }}
		if promote {
			s.get = c.Get
		}
		return s
	}
}
