package corpus

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/race"
)

func TestAWaitFreeTwinAllocatesNothingWhereItsSourceDoesNot(t *testing.T) {
	if testkit.SkipIfChecked(t); race.Enabled || testkit.HashByReflection {
		t.Skip("the race detector or hashing allocates")
	}
	ring, sets := NewWaitFreeRing(nil), NewWaitFreeUnionFind(NewUnionFind(64))
	heap, buckets := NewWaitFreeHeap(NewHeap[int, int]()), NewWaitFreeBuckets(NewBuckets(1, 2))
	for key := range 100 {
		heap.Set(key, key)
	}
	n := 0
	for name, calls := range map[string]func(){
		"ring":       func() { _ = ring.Enqueue(n); ring.Len(); ring.Dequeue() },
		"heap":       func() { key, _, _ := heap.Pop(); heap.Set(key, n); heap.Min() },
		"buckets":    func() { buckets.Advance(1); _, _ = buckets.Allow("key", 1); buckets.Stats() },
		"union-find": func() { sets.Union(n%64, n*7%64); sets.Find(n % 64) },
	} {
		// Ten rounds count as one run, as the average is rounded down.
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			for range 10 {
				n++
				calls()
			}
		}), name)
	}
}
