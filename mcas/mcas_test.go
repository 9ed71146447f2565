package mcas_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/mcas"
)

func TestCASMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var locs [6]mcas.Loc[int]
		var model [6]int
		value := rapid.IntRange(0, 1)
		t.Repeat(map[string]func(*rapid.T){
			"Store": func(t *rapid.T) {
				i := rapid.IntRange(0, 5).Draw(t, "loc")
				model[i] = value.Draw(t, "value")
				locs[i].Store(model[i])
			},
			"CAS": func(t *rapid.T) {
				var ops []mcas.Op
				next := model
				for _, i := range rapid.SliceOfDistinct(rapid.IntRange(0, 5), rapid.ID).Draw(t, "locs") {
					if rapid.Bool().Draw(t, "swap") {
						next[i] = value.Draw(t, "new")
						ops = append(ops, mcas.Swap(&locs[i], model[i], next[i]))
					} else {
						ops = append(ops, mcas.Compare(&locs[i], model[i]))
					}
				}
				var other mcas.Loc[string]
				require.False(t, mcas.CAS(append(ops, mcas.Compare(&other, "differs"))...))
				require.True(t, mcas.CAS(ops...))
				require.Equal(t, next == model, mcas.CAS(ops...), "an Op may be used again")
				model = next
			},
			"": func(t *rapid.T) {
				for i := range locs {
					require.Equal(t, model[i], locs[i].Load())
				}
			},
		})
	})
}

func matches[T comparable](held, old T) bool {
	var l mcas.Loc[T]
	l.Store(held)
	return mcas.CAS(mcas.Compare(&l, old)) && mcas.CAS(mcas.Swap(&l, l.Load(), old))
}

func TestWhichValuesMatch(t *testing.T) {
	type padded struct {
		b byte
		f [1]float64
		s any
	}
	nan, slice := math.NaN(), any([]int{1})
	assert.True(t, matches(nan, nan))
	assert.True(t, matches(0, math.Copysign(0, -1)))
	assert.True(t, matches(slice, slice))
	assert.True(t, matches(padded{1, [1]float64{2}, fmt.Sprint(3, 4)}, padded{1, [1]float64{2}, "3 4"}))
	assert.True(t, matches(padded{1, [1]float64{nan}, fmt.Sprint(3, 4)}, padded{1, [1]float64{nan}, "3 4"}))
	assert.False(t, matches(padded{1, [1]float64{nan}, "a"}, padded{1, [1]float64{nan}, "b"}))
	assert.False(t, matches(1, nan))
	assert.False(t, matches(padded{b: 1}, padded{b: 2, s: slice}), "== does not get as far as the slice")
}

func TestMisuseChangesNothing(t *testing.T) {
	var a, b mcas.Loc[int]
	a.Store(0)
	many := make([]mcas.Op, 20)
	for i := range many {
		many[i] = mcas.Swap(new(mcas.Loc[int]), 1, 2)
	}
	var odd mcas.Loc[any]
	odd.Store([]int{1})
	swap, compare := mcas.Swap(&a, 0, 1), mcas.Compare(&a, 0)
	for _, ops := range [][]mcas.Op{{swap, mcas.Swap(&b, 0, 1), compare}, {compare, swap}, {swap, swap}, {swap, {}}, {compare, compare},
		slices.Concat([]mcas.Op{swap}, many, []mcas.Op{swap}), append(many, mcas.Op{})} {
		testkit.Misuse(t, "mcas: ", func() { _ = mcas.CAS(ops...) })
	}
	testkit.Misuse(t, "mcas: ", func() { mcas.Compare(nil, 0) })
	assert.Panics(t, func() { _ = mcas.CAS(swap, mcas.Compare[any](&odd, []int{1})) })
	assert.Equal(t, []int{0, 0}, []int{a.Load(), b.Load()})
}

func TestReplacedValuesAreCollected(t *testing.T) {
	type boxed struct{ p *[64]byte }
	var c mcas.Loc[boxed]
	var stays mcas.Loc[*[64]byte]
	stays.Store(nil)
	var a, b mcas.Loc[*[64]byte]
	var old []weak.Pointer[[64]byte]
	for range 100 {
		v := new([64]byte)
		require.True(t, mcas.CAS(mcas.Swap(&a, a.Load(), v), mcas.Swap(&b, b.Load(), b.Load())))
		require.True(t, mcas.CAS(mcas.Swap(&c, c.Load(), boxed{v})))
		require.False(t, mcas.CAS(mcas.Swap(&stays, nil, v), mcas.Swap(&b, v, v)))
		old = append(old, weak.Make(v))
	}
	// This one ends with a descriptor half filled.
	require.False(t, mcas.CAS(mcas.Swap(&c, c.Load(), boxed{}), mcas.Compare(&a, nil)))
	a.Store(nil)
	c.Store(boxed{})
	assert.Zero(t, testkit.Alive(old))
	runtime.KeepAlive([]any{&a, &b, &c, &stays})
}

func TestTransfersKeepTheSum(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		var locs [5]mcas.Loc[int]
		var label mcas.Loc[string]
		var wrong atomic.Int64
		testkit.Parallel(6, func(id int) {
			rng := rand.New(rand.NewPCG(1, uint64(id)))
			for range testkit.Rounds(10_000) {
				sum, ops := 0, make([]mcas.Op, len(locs))
				for n, i := range rng.Perm(len(locs)) {
					v := locs[i].Load()
					if sum, ops[n] = sum+v, mcas.Compare(&locs[i], v); n < 2 {
						ops[n] = mcas.Swap(&locs[i], v, v+2*n-1)
					}
				}
				if rng.IntN(8) == 0 { // This one cannot write in place.
					ops = append(ops, mcas.Swap(&label, "", ""))
				}
				if mcas.CAS(ops...) && sum != 0 {
					wrong.Add(1)
				}
			}
		})
		assert.Zero(t, wrong.Load())
		assert.Zero(t, locs[0].Load()+locs[1].Load()+locs[2].Load()+locs[3].Load()+locs[4].Load())
	})
}

// Every write stores what was there, so no CAS may fail.
func TestACASFailsOnlyIfAValueDiffers(t *testing.T) {
	var a, b mcas.Loc[int]
	testkit.Parallel(4, func(id int) {
		x, y := &a, &b
		if id%2 == 0 {
			x, y = y, x
		}
		for range testkit.Rounds(20_000) {
			if !mcas.CAS(mcas.Swap(x, 0, 0), mcas.Compare(y, 0)) {
				t.Error("it failed")
				return
			}
		}
	})
}

func TestTenThousandLocations(t *testing.T) {
	locs := make([]mcas.Loc[int], 10_000)
	testkit.Parallel(4, func(id int) {
		for done := 0; done < 3; {
			v, ops := locs[0].Load(), make([]mcas.Op, len(locs))
			for i := range locs {
				ops[i] = mcas.Swap(&locs[i], v, v+1)
			}
			if id%2 == 0 {
				slices.Reverse(ops)
			}
			if mcas.CAS(ops...) {
				done++
			}
		}
	})
	for i := range locs {
		require.Equal(t, 12, locs[i].Load())
	}
}
