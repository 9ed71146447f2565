package foreign

import (
	"testing"

	"github.com/google/btree"

	"github.com/atomkit/atomkit/internal/check/replicatest"
)

func orMinusOne(v int, ok bool) int {
	if !ok {
		return -1
	}
	return v
}

func TestABTreeBehavesAsThePlainOne(t *testing.T) {
	replicatest.Type[*btree.BTreeG[int]]{
		New: NewTree, Clone: CloneTree,
		Op: func(tree *btree.BTreeG[int], c replicatest.Call) int {
			switch c.Kind {
			case 0:
				return orMinusOne(tree.DeleteMin())
			case 1, 2:
				return orMinusOne(tree.Delete(c.Key))
			default:
				return orMinusOne(tree.ReplaceOrInsert(c.Key))
			}
		},
		Contents: func(tree *btree.BTreeG[int]) (items []int) {
			tree.Ascend(func(item int) bool { items = append(items, item); return true })
			return items
		},
	}.Check(t)
}

func TestACacheBehavesAsThePlainOne(t *testing.T) {
	const size = 8
	replicatest.Type[*Cache]{
		New: func() *Cache { return NewCache(size) }, Clone: CloneCache(size),
		Op: func(cache *Cache, c replicatest.Call) int {
			switch key := c.Key % (2 * size); c.Kind {
			case 0:
				oldest, _, ok := cache.RemoveOldest()
				return orMinusOne(oldest, ok)
			case 1:
				return orMinusOne(key, cache.Remove(key))
			case 2, 3:
				return orMinusOne(cache.Get(key))
			default:
				return orMinusOne(key, cache.Add(key, c.Key))
			}
		},
		Contents: func(cache *Cache) []int { return append(cache.Keys(), cache.Values()...) },
	}.Check(t)
}
