package asm_test

import (
	"math"
	"os"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/check/testkit"
)

func pair(v1, v2 uint64) [2]uint64 { return [2]uint64{v1, v2} }

// Few values, so that a pair often matches in one half only.
var word = rapid.SampledFrom([]uint64{0, 1, 1 << 32, math.MaxUint64})

func TestPairMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var p asm.Uint64Pair
		var model [2]uint64
		draw := func(t *rapid.T) [2]uint64 { return pair(word.Draw(t, "v1"), word.Draw(t, "v2")) }
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) { require.Equal(t, model, pair(p.Load())) },
			"Store": func(t *rapid.T) {
				model = draw(t)
				p.Store(model[0], model[1])
			},
			"Swap": func(t *rapid.T) {
				v := draw(t)
				require.Equal(t, model, pair(p.Swap(v[0], v[1])))
				model = v
			},
			"CompareAndSwap": func(t *rapid.T) {
				old, v := draw(t), draw(t)
				require.Equal(t, old == model, p.CompareAndSwap(old[0], old[1], v[0], v[1]))
				if old == model {
					model = v
				}
			},
			"CompareExchange": func(t *rapid.T) {
				old, v := draw(t), draw(t)
				require.Equal(t, model, pair(p.CompareExchange(old[0], old[1], v[0], v[1])))
				if old == model {
					model = v
				}
			},
		})
	})
}

func TestPairLosesNoIncrement(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		var p asm.Uint64Pair
		n := testkit.Rounds(50_000)
		testkit.Parallel(4, func(int) {
			for done := 0; done < n; {
				if a, b := p.Load(); p.CompareAndSwap(a, b, a+1, b+2) {
					done++
				}
			}
		})
		assert.Equal(t, pair(uint64(4*n), uint64(8*n)), pair(p.Load()))
	})
}

func TestPairNeverTears(t *testing.T) {
	var p asm.Uint64Pair
	var torn atomic.Int64
	check := func(a, b uint64) {
		if a != -b {
			torn.Add(1)
		}
	}
	testkit.Parallel(4, func(id int) {
		for i := range uint64(testkit.Rounds(200_000)) {
			switch id {
			case 0:
				p.Store(i, -i)
			case 1:
				check(p.Swap(-i, i))
			case 2:
				check(p.CompareExchange(1, 1, 2, 2))
			default:
				check(p.Load())
			}
		}
	})
	assert.Zero(t, torn.Load())
}

func TestPairAlignsItself(t *testing.T) {
	type odd struct {
		before uint64
		p      asm.Uint64Pair
		after  uint64 // Makes the size an odd number of words.
	}
	large := new(struct {
		_     [1<<20 + 8]byte
		inner [2]odd
	})
	for _, s := range [][]odd{make([]odd, 4), large.inner[:]} {
		for i := range s {
			s[i].p.Store(math.MaxUint64, math.MaxUint64)
			require.True(t, s[i].p.CompareAndSwap(math.MaxUint64, math.MaxUint64, 1, 2))
			assert.Equal(t, pair(1, 2), pair(s[i].p.Load()))
			assert.Zero(t, s[i].before|s[i].after, "a neighbour was written")
		}
	}
}

func TestPairSurvivesAGrowingStack(t *testing.T) {
	var descend func(depth uint64) (lost int)
	descend = func(depth uint64) (lost int) {
		var p [2]asm.Uint64Pair // One at each alignment.
		p[0].Store(depth, 1)
		p[1].Store(depth, 2)
		if depth > 0 {
			lost = descend(depth - 1)
		}
		if !p[0].CompareAndSwap(depth, 1, 0, 0) || !p[1].CompareAndSwap(depth, 2, 0, 0) {
			lost++
		}
		return lost
	}
	testkit.Parallel(1, func(int) { assert.Zero(t, descend(2000)) })
}

// Each method in turn is the first to meet a pair that has been copied to the other alignment.
func TestACopiedPairKeepsItsValues(t *testing.T) {
	for _, replace := range []func(p *asm.Uint64Pair, v uint64) (ok bool){
		func(p *asm.Uint64Pair, v uint64) bool { a, _ := p.Swap(v+1, ^v); return a == v },
		func(p *asm.Uint64Pair, v uint64) bool { return p.CompareAndSwap(v, -v, v+1, ^v) },
		func(p *asm.Uint64Pair, v uint64) bool { a, _ := p.CompareExchange(v, -v, v+1, ^v); return a == v },
		func(p *asm.Uint64Pair, v uint64) bool { p.Store(v+1, ^v); return true },
	} {
		s := make([]asm.Uint64Pair, 5)
		for i := range uint64(4) {
			require.True(t, replace(&s[i], i))
			require.Equal(t, pair(i+1, ^i), pair(s[i].Load()))
			copy(s[i+1:], s[i:i+1])
		}
	}
}

func TestGoroutinesThatMeetANewOrCopiedPairLoseNoIncrement(t *testing.T) {
	n := testkit.Rounds(100_000)
	s := make([]asm.Uint64Pair, n+1)
	for i := range n / 2 {
		s[i].Store(0, 7)
	}
	copy(s[1:], s)
	testkit.Parallel(4, func(int) {
		for i := range s {
			for a, b := s[i].Load(); !s[i].CompareAndSwap(a, b, a+1, b); {
				a, b = s[i].Load()
			}
		}
	})
	wrong := 0
	for i := range s {
		if a, b := s[i].Load(); a != 4 || (b == 7) != (i <= n/2) {
			wrong++
		}
	}
	assert.Zero(t, wrong)
}

func TestNilPairPanicsAndHoldsNoLock(t *testing.T) {
	var p *asm.Uint64Pair
	for range 2 {
		assert.Panics(t, func() { p.CompareAndSwap(0, 0, 1, 1) })
	}
}

func TestCompareExchange64(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		was, old, v := word.Draw(t, "was"), word.Draw(t, "old"), word.Draw(t, "new")
		x := &make([]uint64, 2)[0]
		*x = was
		require.Equal(t, was, asm.CompareExchange64(x, old, v))
		if was != old {
			v = was
		}
		require.Equal(t, v, *x)
	})
}

func TestCompareExchange64MixesWithSyncAtomic(t *testing.T) {
	x, n := new(uint64), testkit.Rounds(100_000)
	testkit.Parallel(4, func(id int) {
		var seen uint64
		for done := 0; done < n; {
			if id == 0 {
				atomic.AddUint64(x, 1)
			} else if prev := asm.CompareExchange64(x, seen, seen+1); prev != seen {
				seen = prev
				asm.Pause()
				continue
			}
			done++
		}
	})
	assert.EqualValues(t, 4*n, *x)
}

func TestFeatures(t *testing.T) {
	c := asm.Features()
	assert.Equal(t, runtime.GOARCH, c.Arch)
	assert.Positive(t, c.CacheLine)
	assert.Contains(t, c.String(), c.Model)
	assert.Equal(t, c.PairCAS != "striped locks", asm.LockFree())
	// Set for each emulated CPU, to show that its own path is the one tested.
	if want := os.Getenv("ATOMKIT_WANT_PAIR_LOAD"); want != "" {
		assert.Equal(t, want, c.PairLoad)
	}
}
