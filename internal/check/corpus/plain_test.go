package corpus

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// A twin would copy a fault of its plain type, and a broken tree would leave its harder code unused.
func TestThePlainTreesAreSortedSets(t *testing.T) {
	var redBlack RedBlack[int, int]
	var bTree BTree
	want := map[int]bool{}
	rng := rand.New(rand.NewPCG(1, 0))
	for range 1000 {
		key := rng.IntN(60)
		if had := want[key]; rng.IntN(2) == 0 {
			require.Equal(t, !had, redBlack.Put(key, key))
			require.Equal(t, !had, bTree.Insert(key) == 1)
			want[key] = true
		} else {
			require.Equal(t, had, redBlack.Delete(key))
			require.Equal(t, had, bTree.Delete(key))
			delete(want, key)
		}
		keys := slices.Sorted(maps.Keys(want))
		require.Equal(t, keys, redBlack.Keys())
		require.Equal(t, keys, bTree.Smallest(60))
		blackHeight(t, redBlack.root)
	}
}

func blackHeight(t *testing.T, n *rbNode[int, int]) int {
	if n == nil {
		return 0
	}
	height := blackHeight(t, n.child[left])
	if height != blackHeight(t, n.child[right]) || n.red && n.parent.isRed() {
		t.Fatalf("the tree is out of balance at %d", n.key)
	}
	if n.red {
		return height
	}
	return height + 1
}
