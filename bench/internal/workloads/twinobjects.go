package workloads

import (
	"cmp"
	"fmt"
	"math"

	"github.com/atomkit/atomkit/internal/check/corpus"
	"github.com/atomkit/atomkit/universal"
)

// These are types of package corpus, converted by hand to package universal.

const ringSlots = 8

// A maybe is a result that may be missing.
type maybe[T any] struct {
	value T
	ok    bool
}

type objectRing struct {
	object  *universal.Object[any, any]
	enqueue func(*universal.Mem, int) error
	dequeue func(*universal.Mem, struct{}) maybe[int]
}

func newObjectRing() twinRing {
	var l universal.Layout
	head, tail, items := universal.NewCell[int](&l), universal.NewCell[int](&l), universal.NewArray[int](&l, ringSlots)
	return &objectRing{must(universal.New(&l)), func(m *universal.Mem, item int) error {
		at := tail.Get(m)
		next := (at + 1) % ringSlots
		if next == head.Get(m) {
			return corpus.ErrFull
		}
		items.Set(m, at, item)
		tail.Set(m, next)
		return nil
	}, func(m *universal.Mem, _ struct{}) maybe[int] {
		at := head.Get(m)
		if at == tail.Get(m) {
			return maybe[int]{}
		}
		item := items.Get(m, at)
		head.Set(m, (at+1)%ringSlots)
		return maybe[int]{item, true}
	}}
}

func (r *objectRing) Enqueue(item int) error { return universal.Do(r.object, r.enqueue, item) }

func (r *objectRing) Dequeue() (int, bool) {
	item := universal.Do(r.object, r.dequeue, struct{}{})
	return item.value, item.ok
}

type keyed[K, P any] struct {
	key      K
	priority P
}

type objectHeap[K comparable, P cmp.Ordered] struct {
	object  *universal.Object[any, any]
	entries universal.Vector[keyed[K, P]]
	index   universal.Map[K, int]
	setOp   func(*universal.Mem, keyed[K, P]) struct{}
	popOp   func(*universal.Mem, struct{}) maybe[keyed[K, P]]
}

func newObjectHeap[K comparable, P cmp.Ordered]() *objectHeap[K, P] {
	var l universal.Layout
	h := &objectHeap[K, P]{entries: universal.NewVector[keyed[K, P]](&l), index: universal.NewMap[K, int](&l)}
	h.object, h.setOp, h.popOp = must(universal.New(&l)), h.set, h.pop
	return h
}

func (h *objectHeap[K, P]) Set(key K, priority P) {
	universal.Do(h.object, h.setOp, keyed[K, P]{key, priority})
}

func (h *objectHeap[K, P]) Pop() (key K, priority P, ok bool) {
	e := universal.Do(h.object, h.popOp, struct{}{})
	return e.value.key, e.value.priority, e.ok
}

func (h *objectHeap[K, P]) Len() (n int) {
	h.object.Read(func(m *universal.Mem) { n = h.entries.Len(m) })
	return n
}

func (h *objectHeap[K, P]) set(m *universal.Mem, e keyed[K, P]) (_ struct{}) {
	if i, ok := h.index.Get(m, e.key); ok {
		h.entries.Set(m, i, e)
		h.down(m, h.up(m, i, e), e, h.entries.Len(m))
		return
	}
	n := h.entries.Len(m)
	h.index.Set(m, e.key, n)
	h.entries.Append(m, e)
	h.up(m, n, e)
	return
}

func (h *objectHeap[K, P]) pop(m *universal.Mem, _ struct{}) (least maybe[keyed[K, P]]) {
	last := h.entries.Len(m) - 1
	if last < 0 {
		return least
	}
	top, e := h.entries.Get(m, 0), h.entries.Get(m, last)
	h.swap(m, 0, top, last, e)
	h.entries.Slice(m, 0, last)
	h.index.Delete(m, top.key)
	h.down(m, 0, e, last)
	return maybe[keyed[K, P]]{top, true}
}

// swap exchanges a, which is at i, and b, which is at j.
func (h *objectHeap[K, P]) swap(m *universal.Mem, i int, a keyed[K, P], j int, b keyed[K, P]) {
	h.entries.Set(m, i, b)
	h.entries.Set(m, j, a)
	h.index.Set(m, b.key, i)
	h.index.Set(m, a.key, j)
}

func (h *objectHeap[K, P]) up(m *universal.Mem, i int, e keyed[K, P]) int {
	for ; i > 0; i = (i - 1) / 2 {
		parent := h.entries.Get(m, (i-1)/2)
		if e.priority >= parent.priority {
			break
		}
		h.swap(m, i, e, (i-1)/2, parent)
	}
	return i
}

func (h *objectHeap[K, P]) down(m *universal.Mem, i int, e keyed[K, P], n int) {
	for {
		at, least := i, e
		for child := 2*i + 1; child < min(2*i+3, n); child++ {
			if c := h.entries.Get(m, child); c.priority < least.priority {
				at, least = child, c
			}
		}
		if at == i {
			return
		}
		h.swap(m, i, e, at, least)
		i = at
	}
}

type tokenBucket struct {
	tokens float64
	filled int64
}

type tokenRequest struct {
	key  string
	cost float64
}

type tokenRule struct{ rate, burst float64 }

func (r tokenRule) check(key string, cost float64) error {
	if cost < 0 || cost > r.burst {
		return fmt.Errorf("cost %v of %q is not from 0 to %v", cost, key, r.burst)
	}
	return nil
}

// take refills a bucket, or makes one if none was found, and takes cost from it if it can.
func (r tokenRule) take(b tokenBucket, found bool, now int64, cost float64) (_ tokenBucket, ok bool) {
	tokens := r.burst
	if found {
		tokens = math.Min(r.burst, b.tokens+r.rate*float64(now-b.filled))
	}
	if ok = tokens >= cost; ok {
		tokens -= cost
	}
	return tokenBucket{tokens, now}, ok
}

type objectBuckets struct {
	tokenRule
	object          *universal.Object[any, any]
	allowed, denied universal.Cell[uint64]
	advance         func(*universal.Mem, uint8) struct{}
	allow           func(*universal.Mem, tokenRequest) bool
}

func newObjectBuckets(rate, burst float64) *objectBuckets {
	var l universal.Layout
	now, buckets := universal.NewCell[int64](&l), universal.NewMap[string, tokenBucket](&l)
	t := &objectBuckets{tokenRule: tokenRule{rate, burst}, allowed: universal.NewCell[uint64](&l), denied: universal.NewCell[uint64](&l)}
	t.object = must(universal.New(&l))
	t.advance = func(m *universal.Mem, ticks uint8) struct{} {
		now.Set(m, now.Get(m)+int64(ticks))
		return struct{}{}
	}
	t.allow = func(m *universal.Mem, request tokenRequest) bool {
		b, found := buckets.Get(m, request.key)
		b, ok := t.take(b, found, now.Get(m), request.cost)
		if buckets.Set(m, request.key, b); ok {
			t.allowed.Set(m, t.allowed.Get(m)+1)
		} else {
			t.denied.Set(m, t.denied.Get(m)+1)
		}
		return ok
	}
	return t
}

func (t *objectBuckets) Advance(ticks uint8) { universal.Do(t.object, t.advance, ticks) }

func (t *objectBuckets) Allow(key string, cost float64) (bool, error) {
	if err := t.check(key, cost); err != nil {
		return false, err
	}
	return universal.Do(t.object, t.allow, tokenRequest{key, cost}), nil
}

func (t *objectBuckets) Stats() (allowed, denied uint64) {
	t.object.Read(func(m *universal.Mem) { allowed, denied = t.allowed.Get(m), t.denied.Get(m) })
	return allowed, denied
}
