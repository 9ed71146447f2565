// Package foreign has what two libraries' types need to be replicas: a clone function each.
package foreign

import (
	"github.com/google/btree"
	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// NewTree returns an empty B-tree.
func NewTree() *btree.BTreeG[int] { return btree.NewOrderedG[int](32) }

// CloneTree copies item by item. The tree's own Clone is copy-on-write, and writes to the original.
func CloneTree(t *btree.BTreeG[int]) *btree.BTreeG[int] {
	clone := NewTree()
	t.Ascend(func(item int) bool { clone.ReplaceOrInsert(item); return true })
	return clone
}

// A Cache is hashicorp's LRU cache, without its lock.
type Cache = simplelru.LRU[int, int]

// NewCache returns an empty cache. The size must be positive.
func NewCache(size int) *Cache {
	c, err := simplelru.NewLRU[int, int](size, nil)
	if err != nil {
		panic(err)
	}
	return c
}

// CloneCache returns the clone function for caches of a size. It adds the oldest key first,
// which keeps the order of eviction.
func CloneCache(size int) func(*Cache) *Cache {
	return func(c *Cache) *Cache {
		clone := NewCache(size)
		for _, key := range c.Keys() {
			value, _ := c.Peek(key)
			clone.Add(key, value)
		}
		return clone
	}
}
