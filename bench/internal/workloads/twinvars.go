package workloads

import (
	"cmp"
	"context"

	"github.com/atomkit/atomkit/internal/check/corpus"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// These are types of package corpus, converted by hand to package stmlite.

// inScope runs a body that returns no error.
func inScope(s stmlite.Scope, body func(*stmlite.Tx) error) {
	if err := stmlite.Run(context.Background(), s, stmlite.Options{}, body); err != nil {
		panic(err)
	}
}

type varRing struct {
	items      [ringSlots]stmlite.Var[int]
	head, tail stmlite.Var[int]
}

func (r *varRing) Enqueue(s stmlite.Scope, item int) error {
	return stmlite.Run(context.Background(), s, stmlite.Options{}, func(tx *stmlite.Tx) error {
		at := r.tail.Get(tx)
		next := (at + 1) % ringSlots
		if next == r.head.Get(tx) {
			return corpus.ErrFull
		}
		r.items[at].Set(tx, item)
		r.tail.Set(tx, next)
		return nil
	})
}

func (r *varRing) Dequeue(s stmlite.Scope) (item int, ok bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		at := r.head.Get(tx)
		if item, ok = 0, at != r.tail.Get(tx); ok {
			item = r.items[at].Get(tx)
			r.head.Set(tx, (at+1)%ringSlots)
		}
		return nil
	})
	return item, ok
}

// A varHeap has a slice of Vars, which is faster than a collections.Vector.
type varHeap[K comparable, P cmp.Ordered] struct {
	entries stmlite.Var[heapVars[K, P]]
	index   *collections.Map[K, int]
}

type heapVars[K, P any] = []stmlite.Var[keyed[K, P]]

func newVarHeap[K comparable, P cmp.Ordered]() *varHeap[K, P] {
	return &varHeap[K, P]{index: collections.NewMap[K, int]()}
}

func (h *varHeap[K, P]) Len(s stmlite.Scope) (n int) {
	inScope(s, func(tx *stmlite.Tx) error {
		n = len(h.entries.Get(tx))
		return nil
	})
	return n
}

func (h *varHeap[K, P]) Set(s stmlite.Scope, key K, priority P) {
	inScope(s, func(tx *stmlite.Tx) error {
		e, entries := keyed[K, P]{key, priority}, h.entries.Get(tx)
		i, found := h.index.GetOrPut(tx, key, len(entries))
		if !found {
			if i == cap(entries) {
				grown := make(heapVars[K, P], i, 2*i+1)
				for j := range entries {
					grown[j].Init(entries[j].Get(tx))
				}
				entries = grown
			}
			entries = entries[:i+1]
			h.entries.Set(tx, entries)
		}
		entries[i].Set(tx, e)
		if i = h.up(tx, entries, i, e); found {
			h.down(tx, entries, i, e)
		}
		return nil
	})
}

func (h *varHeap[K, P]) Pop(s stmlite.Scope) (key K, priority P, ok bool) {
	var top keyed[K, P]
	inScope(s, func(tx *stmlite.Tx) error {
		entries := h.entries.Get(tx)
		last := len(entries) - 1
		if top, ok = (keyed[K, P]{}), last >= 0; ok {
			top = entries[0].Get(tx)
			e := entries[last].Get(tx)
			h.swap(tx, entries, 0, top, last, e)
			h.entries.Set(tx, entries[:last])
			h.index.Delete(tx, top.key)
			h.down(tx, entries[:last], 0, e)
		}
		return nil
	})
	return top.key, top.priority, ok
}

// swap exchanges a, which is at i, and b, which is at j.
func (h *varHeap[K, P]) swap(tx *stmlite.Tx, entries heapVars[K, P], i int, a keyed[K, P], j int, b keyed[K, P]) {
	entries[i].Set(tx, b)
	entries[j].Set(tx, a)
	h.index.Put(tx, b.key, i)
	h.index.Put(tx, a.key, j)
}

func (h *varHeap[K, P]) up(tx *stmlite.Tx, entries heapVars[K, P], i int, e keyed[K, P]) int {
	for ; i > 0; i = (i - 1) / 2 {
		parent := entries[(i-1)/2].Get(tx)
		if e.priority >= parent.priority {
			break
		}
		h.swap(tx, entries, i, e, (i-1)/2, parent)
	}
	return i
}

func (h *varHeap[K, P]) down(tx *stmlite.Tx, entries heapVars[K, P], i int, e keyed[K, P]) {
	for {
		at, least := i, e
		for child := 2*i + 1; child < min(2*i+3, len(entries)); child++ {
			if c := entries[child].Get(tx); c.priority < least.priority {
				at, least = child, c
			}
		}
		if at == i {
			return
		}
		h.swap(tx, entries, i, e, at, least)
		i = at
	}
}

type varBuckets struct {
	tokenRule
	now             stmlite.Var[int64]
	allowed, denied stmlite.Var[uint64]
	buckets         *collections.Map[string, tokenBucket]
}

func newVarBuckets(rate, burst float64) *varBuckets {
	return &varBuckets{tokenRule: tokenRule{rate, burst}, buckets: collections.NewMap[string, tokenBucket]()}
}

func (t *varBuckets) Advance(s stmlite.Scope, ticks uint8) {
	inScope(s, func(tx *stmlite.Tx) error {
		t.now.Set(tx, t.now.Get(tx)+int64(ticks))
		return nil
	})
}

func (t *varBuckets) Allow(s stmlite.Scope, key string, cost float64) (ok bool, err error) {
	if err := t.check(key, cost); err != nil {
		return false, err
	}
	inScope(s, func(tx *stmlite.Tx) error {
		b, found := t.buckets.Get(tx, key)
		b, ok = t.take(b, found, t.now.Get(tx), cost)
		if t.buckets.Put(tx, key, b); ok {
			t.allowed.Set(tx, t.allowed.Get(tx)+1)
		} else {
			t.denied.Set(tx, t.denied.Get(tx)+1)
		}
		return nil
	})
	return ok, nil
}

func (t *varBuckets) Stats(s stmlite.Scope) (allowed, denied uint64) {
	inScope(s, func(tx *stmlite.Tx) error {
		allowed, denied = t.allowed.Get(tx), t.denied.Get(tx)
		return nil
	})
	return allowed, denied
}

type varLRU struct {
	limit   int
	size    stmlite.Var[int]
	entries *collections.Map[string, *varLRUEntry]
	root    varLRUEntry
}

type varLRUEntry struct {
	prev, next stmlite.Var[*varLRUEntry]
	key        string
	value      stmlite.Var[int]
}

func newVarLRU(limit int) *varLRU {
	c := &varLRU{limit: limit, entries: collections.NewMap[string, *varLRUEntry]()}
	c.root.prev.Init(&c.root)
	c.root.next.Init(&c.root)
	return c
}

func (c *varLRU) Get(s stmlite.Scope, key string) (value int, ok bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		e, found := c.entries.Get(tx, key)
		if value, ok = 0, found; ok {
			e.unlink(tx)
			e.linkAfter(tx, &c.root)
			value = e.value.Get(tx)
		}
		return nil
	})
	return value, ok
}

func (c *varLRU) Put(s stmlite.Scope, key string, value int) (evicted string, ok bool) {
	inScope(s, func(tx *stmlite.Tx) error {
		evicted, ok = "", false
		e, found := c.entries.Get(tx, key)
		if found {
			e.unlink(tx)
			e.value.Set(tx, value)
			e.linkAfter(tx, &c.root)
			return nil
		}
		e = &varLRUEntry{key: key}
		e.value.Init(value)
		c.entries.Put(tx, key, e)
		e.linkAfter(tx, &c.root)
		if size := c.size.Get(tx); size < c.limit {
			c.size.Set(tx, size+1)
			return nil
		}
		oldest := c.root.prev.Get(tx)
		oldest.unlink(tx)
		evicted, ok = oldest.key, c.entries.Delete(tx, oldest.key)
		return nil
	})
	return evicted, ok
}

func (e *varLRUEntry) unlink(tx *stmlite.Tx) {
	prev, next := e.prev.Get(tx), e.next.Get(tx)
	prev.next.Set(tx, next)
	next.prev.Set(tx, prev)
	e.prev.Set(tx, nil)
	e.next.Set(tx, nil)
}

func (e *varLRUEntry) linkAfter(tx *stmlite.Tx, at *varLRUEntry) {
	next := at.next.Get(tx)
	e.prev.Set(tx, at)
	e.next.Set(tx, next)
	at.next.Set(tx, e)
	next.prev.Set(tx, e)
}
