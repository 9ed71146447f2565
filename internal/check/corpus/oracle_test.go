package corpus

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/oracle"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

// A run is short, for each panic makes the oracle replay the calls before it.
const calls, concurrentCalls = 150, 12

func seeds() uint64 { return uint64(max(1, testkit.Rounds(4))) }

func zero[T any]() *T { return new(T) }

func waitFree[T, W any](t *testing.T, plain func() *T, twin func(*T) W, methods ...string) {
	t.Run("waitfree", func(t *testing.T) {
		for seed := uint64(0); seed < 3*seeds() && !t.Failed(); seed++ {
			oracle.WaitFree(t, plain, twin, seed, calls, methods...)
		}
		for seed := uint64(0); seed < seeds() && !t.Failed(); seed++ {
			oracle.LinearizableWaitFree(t, plain, twin, seed, concurrentCalls, methods...)
		}
	})
}

func transactional[T, W any](t *testing.T, plain func() *T, twin func(*T) W, methods ...string) {
	t.Run("transactional", func(t *testing.T) {
		for seed := uint64(0); seed < seeds() && !t.Failed(); seed++ {
			oracle.Tx(t, plain, twin, seed, calls, methods...)
		}
		for seed := uint64(0); seed < (seeds()+1)/2 && !t.Failed(); seed++ {
			oracle.LinearizableTx(t, plain, twin, seed, concurrentCalls, methods...)
		}
	})
}

func TestRing(t *testing.T) {
	waitFree(t, zero[Ring], NewWaitFreeRing)
	transactional(t, zero[Ring], NewTxRing)
}

func TestHeap(t *testing.T) {
	waitFree(t, NewHeap[int, float64], NewWaitFreeHeap[int, float64])
	waitFree(t, NewHeap[Point, string], NewWaitFreeHeap[Point, string])
	transactional(t, NewHeap[string, int], NewTxHeap[string, int])
}

func TestBuckets(t *testing.T) {
	plain := func() *Buckets { return NewBuckets(0.125, 2) }
	waitFree(t, plain, NewWaitFreeBuckets)
	transactional(t, plain, NewTxBuckets)
}

func TestUnionFind(t *testing.T) {
	plain := func() *UnionFind { return NewUnionFind(8) }
	waitFree(t, plain, NewWaitFreeUnionFind)
	transactional(t, plain, NewTxUnionFind)
}

func TestLRU(t *testing.T) {
	transactional(t, func() *LRU {
		c := NewLRU(4)
		c.Fill("a", "b")
		return c
	}, NewTxLRU)
}

func TestRedBlack(t *testing.T) {
	transactional(t, func() *RedBlack[int, string] {
		tree := new(RedBlack[int, string])
		tree.PutAll([]int{1, 5, 9, 13, 17, 21}, "first")
		return tree
	}, NewTxRedBlack[int, string])
}

func TestBTree(t *testing.T) { transactional(t, zero[BTree], NewTxBTree) }

func TestTrie(t *testing.T) { transactional(t, zero[Trie], NewTxTrie) }

func TestListSet(t *testing.T) { transactional(t, zero[ListSet], NewTxListSet) }

func TestBuffer(t *testing.T) {
	transactional(t, func() *Buffer[string] { return NewBuffer[string](3) }, NewTxBuffer[string])
}

func TestStatements(t *testing.T) {
	waitFree(t, NewStatements, NewWaitFreeStatements)
	transactional(t, NewStatements, NewTxStatements)
}

func TestContainers(t *testing.T) {
	waitFree(t, NewContainers, NewWaitFreeContainers)
	transactional(t, NewContainers, NewTxContainers)
}

func TestCorners(t *testing.T) {
	waitFree(t, NewCorners, NewWaitFreeCorners)
	transactional(t, NewCorners, NewTxCorners)
}

func TestAliases(t *testing.T) { transactional(t, NewAliases, NewTxAliases) }

func TestAliasesInTheInitialValue(t *testing.T) { transactional(t, NewTangledAliases, NewTxAliases) }

func TestADirectiveWithNamesGivesOnlyThoseMethods(t *testing.T) {
	waitFree(t, zero[Meter], NewWaitFreeMeter, "Add", "Total")
	transactional(t, zero[Meter], NewTxMeter, "Add")

	methods := func(twin any) (names []string) {
		for m := range reflect.TypeOf(twin).Methods() {
			names = append(names, m.Name)
		}
		return names
	}
	assert.Equal(t, []string{"Add", "Sequential", "Total"}, methods(NewWaitFreeMeter(new(Meter))))
	assert.Equal(t, []string{"Add", "Sequential"}, methods(NewTxMeter(new(Meter))))
}
