package twin

import (
	"maps"
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/universal"
)

// Most of this package is tested through generated code, in internal/check/corpus.

func TestATxMapMatchesAMapThroughGrowthAndShrinking(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, m, want := stmlite.New(stmlite.Locking), TxMapOf(map[int]int{}), map[int]int{}
		for range rapid.IntRange(1, 8).Draw(t, "steps") {
			from, n, add := rapid.IntRange(0, 300).Draw(t, "from"), rapid.IntRange(0, 300).Draw(t, "n"), rapid.Bool().Draw(t, "add")
			Run(e, stmlite.Opaque, func(tx *stmlite.Tx) {
				for key := from; key < from+n; key++ {
					if add {
						m.SetAt(tx, key, n)
					} else {
						m.Delete(tx, key)
					}
				}
			})
			for key := from; key < from+n; key++ {
				if delete(want, key); add {
					want[key] = n
				}
			}
			require.Equal(t, want, testkit.Must(stmlite.Do(e, func(tx *stmlite.Tx) (map[int]int, error) { return m.Values(tx), nil })))
			require.Len(t, want, testkit.Must(stmlite.Do(e, func(tx *stmlite.Tx) (int, error) { return m.Len(tx), nil })))
		}
	})
}

func TestARangeOverATxMapSkipsWhatItsBodyDeletes(t *testing.T) {
	plain := map[int]int{}
	for key := range 200 {
		plain[key] = key
	}
	m := TxMapOf(plain)
	seen := testkit.Must(stmlite.Do(stmlite.New(stmlite.Locking), func(tx *stmlite.Tx) (map[int]int, error) {
		seen := map[int]int{}
		for key := range m.All(tx) { // It empties the map, which replaces the buckets on the way.
			seen[key/2]++
			m.Delete(tx, key)
			m.Delete(tx, key^1)
		}
		return seen, nil
	}))
	assert.Len(t, seen, 100)
	for pair, times := range maps.All(seen) {
		assert.Equal(t, 1, times, "pair %d", pair)
	}
}

type node struct {
	next *node
	keys []int
}

func fillNode(c *Copier, dst, src *node) {
	dst.next, dst.keys = CopyPointer(c, src.next, fillNode), CopySlice(c, src.keys, Assign[int])
}

func TestACopyKeepsCyclesAndOverlapsAndSharesNothing(t *testing.T) {
	keys := []int{1, 2, 3, 4}
	src := &node{keys: keys[:3:3], next: &node{keys: keys[2:]}}
	src.next.next = src
	dst := new(node)
	Copy(dst, src, fillNode)

	assert.Same(t, dst, dst.next.next)
	dst.keys[2] = 9
	assert.Equal(t, []int{9, 4}, dst.next.keys)
	assert.Equal(t, []int{1, 2, 3, 4}, keys)
}

func TestAWaitFreeTwinRefusesFieldsThatShareMemory(t *testing.T) {
	keys := []int{1, 2, 3}
	var copied node
	c := Copy(&copied, &node{keys: keys, next: &node{keys: keys[1:]}}, fillNode)
	testkit.Misuse(t, "twin: a slice or map field", func() { new(Object).Init(c, func(b *Builder) { NewSliceField(b, copied.keys) }) })
}

func TestAZeroWaitFreeTwinNamesTheMistake(t *testing.T) {
	testkit.Misuse(t, "twin: use of a wait-free twin that did not come from its constructor", func() { new(Object).Get() })
}

func TestAFieldThatIsUsedAsAQueueStaysSmall(t *testing.T) {
	var o Object
	var f SliceField[int]
	o.Init(new(Copier), func(b *Builder) { f = NewSliceField(b, []int{0}) })
	for v := range 1000 {
		held := universal.Do(o.Get(), func(m *universal.Mem, v int) int {
			f.Append(m, v)
			f.Set(m, f.Get(m).From(1))
			f.Settle(m)
			return f.array.growing.Len(m)
		}, v)
		require.Equal(t, 1, held)
	}
}

func TestAnIndexThatNoIntHoldsIsOutOfRange(t *testing.T) {
	assert.Equal(t, 7, Index(int64(7)))
	assert.Negative(t, Index(uint64(math.MaxUint64)))
	assert.Equal(t, strconv.IntSize == 32, Index(int64(1)<<32) < 0)
}
