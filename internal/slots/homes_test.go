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

func newHomes() *Homes[int] {
	h := new(Homes[int])
	h.Init(func(int, *int) {})
	return h
}

func made(h *Homes[int]) (n int) {
	h.Each(func(*int) { n++ })
	return n
}

// overlap makes one call for each affinity, all at once.
func overlap(h *Homes[int], affinities ...uint32) {
	for _, a := range affinities {
		if s := h.Take(a); s != nil {
			defer s.Vacate()
		}
	}
}

func TestAHomeHasOneHolder(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		h, n, sum := newHomes(), testkit.Rounds(2000), 0
		testkit.Parallel(16, func(int) {
			for done := 0; done < n; runtime.Gosched() {
				if s := h.Take(shared.Affinity()); s != nil {
					count := s.State
					runtime.Gosched()
					s.State = count + 1
					s.Vacate()
					done++
				}
			}
		})
		h.Each(func(count *int) { sum += *count })
		assert.Equal(t, 16*n, sum)
	})
}

func TestThereAreNoMoreHomesThanDoors(t *testing.T) {
	h := newHomes()
	h.doors = h.doors[:1]
	home := h.Take(7)
	require.NotNil(t, home)
	assert.Nil(t, h.Take(7))
	home.Vacate()
	assert.Same(t, home, h.Take(7))
}

func TestHomesFollowTheCallsThatOverlap(t *testing.T) {
	for k := 1; k <= 8; k++ {
		h, affinities := newHomes(), make([]uint32, k)
		for round := range 1000 {
			for i := range affinities {
				affinities[i] = uint32(round * (7 + 2*i))
			}
			overlap(h, affinities...)
		}
		assert.LessOrEqual(t, made(h), 2*k-1)
	}
}

func TestGoroutinesThatOverlapEndUpApart(t *testing.T) {
	for _, affinities := range [][]uint32{{3, 4}, {4, 3}, {3, 40}, {0, 1, 2, 3, 10, 20, 30, 40}} {
		h := newHomes()
		for a := range uint32(300) {
			overlap(h, a) // All start in one home.
		}
		for round := range 200 { // They come in every order of a cycle.
			turn := round % len(affinities)
			overlap(h, slices.Concat(affinities[turn:], affinities[:turn])...)
		}
		homes := map[*Slot[int]]bool{}
		for _, a := range affinities {
			homes[h.Home(a)] = true
		}
		assert.Len(t, homes, len(affinities))
	}
}

func TestCallsWithOneAffinitySettle(t *testing.T) {
	h := newHomes()
	overlap(h, 5, 5)
	home, nextDoor := h.Home(5), h.Home(6)
	for range 101 {
		overlap(h, 5, 5)
		require.Same(t, home, h.Home(5))
		require.Same(t, nextDoor, h.Home(6))
	}
	assert.NotSame(t, home, nextDoor)
}
