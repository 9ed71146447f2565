package replica_test

import (
	"container/list"
	"fmt"
	"maps"

	"github.com/atomkit/atomkit/universal/replica"
)

func Example() {
	stock := replica.New(map[string]int{"tea": 3}, maps.Clone) // A map, or a pointer to any type; and how to copy it.

	sell := func(m map[string]int, item string) bool { // Plain sequential code.
		if m[item] == 0 {
			return false
		}
		m[item]--
		return true
	}
	sold := replica.Do(stock, sell, "tea") // From any goroutine.

	stock.Read(func(m map[string]int) { fmt.Println(sold, m["tea"]) })
	// Output: true 2
}

// An LRU is an ordinary cache, which knows nothing of goroutines.
type LRU struct {
	size  int
	order *list.List // of keys, the newest first
	items map[string]item
}

type item struct {
	value int
	use   *list.Element
}

func NewLRU(size int) *LRU { return &LRU{size, list.New(), map[string]item{}} }

func (c *LRU) Put(key string, value int) (evicted string) {
	if old, ok := c.items[key]; ok {
		c.order.Remove(old.use)
	} else if len(c.items) == c.size {
		evicted = c.order.Remove(c.order.Back()).(string)
		delete(c.items, evicted)
	}
	c.items[key] = item{value, c.order.PushFront(key)}
	return evicted
}

// Get changes the order of the keys, so it is an update: it goes through Do, never through Read.
func (c *LRU) Get(key string) (value int) {
	found, ok := c.items[key]
	if ok {
		c.order.MoveToFront(found.use)
	}
	return found.value
}

// Clone builds a new list, for the copies must share nothing that changes.
func (c *LRU) Clone() *LRU {
	clone := NewLRU(c.size)
	for e := c.order.Back(); e != nil; e = e.Prev() {
		key := e.Value.(string)
		clone.Put(key, c.items[key].value)
	}
	return clone
}

// A method with several arguments takes them in a struct.
func ExampleDo() {
	type pair struct {
		key   string
		value int
	}
	put := func(c *LRU, p pair) string { return c.Put(p.key, p.value) }

	cache := replica.New(NewLRU(2), (*LRU).Clone)
	replica.Do(cache, put, pair{"a", 1})
	replica.Do(cache, put, pair{"b", 2})
	fmt.Println("got", replica.Do(cache, (*LRU).Get, "a"))
	fmt.Println("evicted", replica.Do(cache, put, pair{"c", 4}))
	// Output:
	// got 1
	// evicted b
}

func ExampleObject_Verify() {
	counts := replica.New(map[string]int{}, maps.Clone)
	next := 0
	replica.Do(counts, func(m map[string]int, key string) bool {
		next++ //atomkit:ignore Wrong on purpose: op depends on more than its arguments.
		m[key] = next
		return true
	}, "a")
	fmt.Println(counts.Verify(maps.Equal) != nil)
	// Output: true
}
