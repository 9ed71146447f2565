package slots

import (
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/shared"
)

func newPool() *Pool[int] {
	p := new(Pool[int])
	p.Init(func(int, *int) {})
	return p
}

func made(p *Pool[int]) (n int) {
	p.Each(func(*int) { n++ })
	return n
}

// overlap makes one call for each affinity, all at once.
func overlap(p *Pool[int], affinities ...uint32) {
	for _, a := range affinities {
		if s := p.Take(a); s != nil {
			defer s.ReleaseNoFence()
		}
	}
}

func TestAPooledSlotHasOneHolder(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		p, n, sum := newPool(), testkit.Rounds(2000), 0
		testkit.Parallel(16, func(int) {
			for done := 0; done < n; runtime.Gosched() {
				if s := p.Take(shared.Affinity()); s != nil {
					count := s.State
					runtime.Gosched()
					s.State = count + 1
					s.ReleaseNoFence()
					done++
				}
			}
		})
		p.Each(func(count *int) { sum += *count })
		assert.Equal(t, 16*n, sum)
	})
}

func TestThereAreNoMoreSlotsThanBuckets(t *testing.T) {
	p := newPool()
	p.buckets = p.buckets[:1]
	slot := p.Take(7)
	require.NotNil(t, slot)
	assert.Nil(t, p.Take(7))
	slot.ReleaseNoFence()
	assert.Same(t, slot, p.Take(7))
}

func TestSlotsFollowTheCallsThatOverlap(t *testing.T) {
	for k := 1; k <= 8; k++ {
		p, affinities := newPool(), make([]uint32, k)
		for round := range 1000 {
			for i := range affinities {
				affinities[i] = uint32(round * (7 + 2*i))
			}
			overlap(p, affinities...)
		}
		assert.LessOrEqual(t, made(p), 2*k-1)
	}
}

func TestGoroutinesThatOverlapEndUpApart(t *testing.T) {
	for _, affinities := range [][]uint32{{3, 4}, {4, 3}, {3, 40}, {0, 1, 2, 3, 10, 20, 30, 40}} {
		p := newPool()
		for a := range uint32(300) {
			overlap(p, a) // All start in one slot.
		}
		for round := range 200 { // They come in every order of a cycle.
			turn := round % len(affinities)
			overlap(p, slices.Concat(affinities[turn:], affinities[:turn])...)
		}
		distinct := map[*Slot[int]]bool{}
		for _, a := range affinities {
			distinct[p.Preferred(a)] = true
		}
		assert.Len(t, distinct, len(affinities))
	}
}

func TestCallsWithOneAffinitySettle(t *testing.T) {
	p := newPool()
	overlap(p, 5, 5)
	slot, next := p.Preferred(5), p.Preferred(6)
	for range 101 {
		overlap(p, 5, 5)
		require.Same(t, slot, p.Preferred(5))
		require.Same(t, next, p.Preferred(6))
	}
	assert.NotSame(t, slot, next)
}
