package workloads

import (
	"strconv"
	"strings"

	"github.com/atomkit/atomkit/internal/check/corpus"
	"github.com/atomkit/atomkit/stmlite"
)

const twinKeys = 1 << 10

// twins measures what `atomkit gen` writes against the same type converted by hand. A conversion keeps
// the type's algorithm, but reads each value once and chooses what goes into one Var.
func twins() []workload {
	return []workload{
		twinWorkload("ring", "one Enqueue or Dequeue on a ring of 8", ringJob, twinForms[twinRing]{
			waitFree: func() twinRing { return corpus.NewWaitFreeRing(nil) }, waitFreeByHand: newObjectRing,
			tx:       func(e *stmlite.Engine) twinRing { return ringOn{e, corpus.NewTxRing(nil)} },
			txByHand: func(e *stmlite.Engine) twinRing { return ringOn{e, new(varRing)} },
		}),
		twinWorkload("heap", "one Pop or Set on a heap of 1024 keys with an index map", heapJob, twinForms[twinHeap]{
			waitFree:       func() twinHeap { return corpus.NewWaitFreeHeap(corpus.NewHeap[int, int]()) },
			waitFreeByHand: func() twinHeap { return newObjectHeap[int, int]() },
			tx:             func(e *stmlite.Engine) twinHeap { return heapOn{e, corpus.NewTxHeap(corpus.NewHeap[int, int]())} },
			txByHand:       func(e *stmlite.Engine) twinHeap { return heapOn{e, newVarHeap[int, int]()} },
		}),
		twinWorkload("buckets", "one request to a table of 1024 token buckets", bucketsJob, twinForms[twinBuckets]{
			waitFree:       func() twinBuckets { return corpus.NewWaitFreeBuckets(corpus.NewBuckets(tokenRate, tokenBurst)) },
			waitFreeByHand: func() twinBuckets { return newObjectBuckets(tokenRate, tokenBurst) },
			tx: func(e *stmlite.Engine) twinBuckets {
				return bucketsOn{e, corpus.NewTxBuckets(corpus.NewBuckets(tokenRate, tokenBurst))}
			},
			txByHand: func(e *stmlite.Engine) twinBuckets { return bucketsOn{e, newVarBuckets(tokenRate, tokenBurst)} },
		}),
		twinWorkload("lru", "one Get, and a Put if it misses, on a cache for 768 of 1024 keys", cacheJob, twinForms[cacheOn]{
			tx:       func(e *stmlite.Engine) cacheOn { return cacheOn{e, corpus.NewTxLRU(corpus.NewLRU(cacheLimit))} },
			txByHand: func(e *stmlite.Engine) cacheOn { return cacheOn{e, newVarLRU(cacheLimit)} },
		}),
		twinWorkload("redblack", "one call on a red-black tree of 1024 keys, half of them updates", treeJob, twinForms[treeOn]{
			tx:       func(e *stmlite.Engine) treeOn { return treeOn{e, corpus.NewTxRedBlack[int, int](nil)} },
			txByHand: func(e *stmlite.Engine) treeOn { return treeOn{e, new(varTree[int, int])} },
		}),
	}
}

// twinForms makes each form of one type. Not every type has a wait-free one.
type twinForms[T any] struct {
	waitFree, waitFreeByHand func() T
	tx, txByHand             func(*stmlite.Engine) T
}

func twinWorkload[T any](name, about string, job func(object T, goroutines int) instance, forms twinForms[T]) workload {
	w := workload{Name: "twin/" + name, About: about, Goroutines: one}
	pair := func(name string, generated, byHand func() T) {
		peer := "hand " + strings.TrimSuffix(name, " monitor")
		w.Contenders = append(w.Contenders,
			contender{Name: name, New: func(goroutines int) instance { return job(generated(), goroutines) }},
			contender{Name: peer, New: func(goroutines int) instance { return job(byHand(), goroutines) }})
		w.Ratios = append(w.Ratios, against(name, peer)...)
	}
	if forms.waitFree != nil {
		pair("wait-free", forms.waitFree, forms.waitFreeByHand)
	}
	for _, a := range engines {
		pair(a.name, func() T { return forms.tx(stmlite.New(a.algorithm)) }, func() T { return forms.txByHand(stmlite.New(a.algorithm)) })
	}
	return w
}

func keyNames() []string {
	names := make([]string, twinKeys)
	for i := range names {
		names[i] = "client-" + strconv.Itoa(i)
	}
	return names
}

type twinRing interface {
	Enqueue(item int) error
	Dequeue() (int, bool)
}

// A ringOn is a transactional ring and its engine. So are the other types named in this way.
type ringOn struct {
	e    *stmlite.Engine
	ring interface {
		Enqueue(s stmlite.Scope, item int) error
		Dequeue(s stmlite.Scope) (int, bool)
	}
}

func (r ringOn) Enqueue(item int) error { return r.ring.Enqueue(r.e, item) }
func (r ringOn) Dequeue() (int, bool)   { return r.ring.Dequeue(r.e) }

func ringJob(r twinRing, goroutines int) instance {
	return crewed(goroutines, func(w *worker, n int) {
		for range n / 2 {
			if item := w.intN(twinKeys); r.Enqueue(item) == nil {
				taken, ok := r.Dequeue()
				w.expect(ok)
				w.in, w.out = w.in+uint64(item), w.out+uint64(taken)
			}
		}
	}, nothing)
}

type twinHeap interface {
	Set(key, priority int)
	Pop() (key, priority int, ok bool)
	Len() int
}

type heapOn struct {
	e    *stmlite.Engine
	heap interface {
		Set(s stmlite.Scope, key, priority int)
		Pop(s stmlite.Scope) (key, priority int, ok bool)
		Len(s stmlite.Scope) int
	}
}

func (h heapOn) Set(key, priority int)             { h.heap.Set(h.e, key, priority) }
func (h heapOn) Pop() (key, priority int, ok bool) { return h.heap.Pop(h.e) }
func (h heapOn) Len() int                          { return h.heap.Len(h.e) }

// heapJob is a timer queue: the earliest key comes back at a later time.
func heapJob(h twinHeap, goroutines int) instance {
	for key := range twinKeys {
		h.Set(key, key)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n / 2 {
			key, priority, ok := h.Pop()
			w.expect(ok && (goroutines > 1 || uint64(priority) >= w.last))
			w.last = uint64(priority)
			h.Set(key, priority+w.intN(twinKeys))
		}
	}, func() uint64 { return uint64(h.Len() - twinKeys) })
}

// A key gains about half a token between two of its requests, so both answers are common.
const tokenRate, tokenBurst, requestsPerTick = 1.0 / 32, 4, 64

type twinBuckets interface {
	Advance(ticks uint8)
	Allow(key string, cost float64) (bool, error)
	Stats() (allowed, denied uint64)
}

type bucketsOn struct {
	e     *stmlite.Engine
	table interface {
		Advance(s stmlite.Scope, ticks uint8)
		Allow(s stmlite.Scope, key string, cost float64) (bool, error)
		Stats(s stmlite.Scope) (allowed, denied uint64)
	}
}

func (b bucketsOn) Advance(ticks uint8) { b.table.Advance(b.e, ticks) }
func (b bucketsOn) Allow(key string, cost float64) (bool, error) {
	return b.table.Allow(b.e, key, cost)
}
func (b bucketsOn) Stats() (allowed, denied uint64) { return b.table.Stats(b.e) }

func bucketsJob(b twinBuckets, goroutines int) instance {
	keys := keyNames()
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			if w.last++; w.last%requestsPerTick == 0 {
				b.Advance(1)
			}
			ok, err := b.Allow(keys[w.intN(twinKeys)], 1)
			w.expect(err == nil)
			w.in, w.out = w.in+count(ok), w.out+count(!ok)
		}
	}, func() uint64 {
		allowed, denied := b.Stats()
		return allowed - denied
	})
}

const cacheLimit = twinKeys * 3 / 4

type cacheOn struct {
	e     *stmlite.Engine
	cache interface {
		Get(s stmlite.Scope, key string) (int, bool)
		Put(s stmlite.Scope, key string, value int) (evicted string, ok bool)
	}
}

func cacheJob(c cacheOn, goroutines int) instance {
	keys := keyNames()
	for i, key := range keys[:cacheLimit] {
		c.cache.Put(c.e, key, i)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i := w.intN(twinKeys)
			if value, hit := c.cache.Get(c.e, keys[i]); hit {
				w.expect(value == i)
			} else {
				evicted, ok := c.cache.Put(c.e, keys[i], i)
				w.expect(evicted != keys[i] && (ok || goroutines > 1))
			}
		}
	}, nothing)
}

type treeOn struct {
	e    *stmlite.Engine
	tree interface {
		Get(s stmlite.Scope, key int) (int, bool)
		Put(s stmlite.Scope, key, value int) bool
		Delete(s stmlite.Scope, key int) bool
		Len(s stmlite.Scope) int
	}
}

func treeJob(t treeOn, goroutines int) instance {
	for key := range twinKeys {
		t.tree.Put(t.e, 2*key, 2*key)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			switch key := w.intN(2 * twinKeys); w.intN(4) {
			case 0:
				w.in += count(t.tree.Put(t.e, key, key))
			case 1:
				w.out += count(t.tree.Delete(t.e, key))
			default:
				value, ok := t.tree.Get(t.e, key)
				w.expect(!ok || value == key)
			}
		}
	}, func() uint64 { return uint64(t.tree.Len(t.e) - twinKeys) })
}
