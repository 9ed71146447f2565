package mcas_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/mcas"
)

// A sort of type is written in place, or fits an Op, or neither.
type sort int

const (
	inPlace sort = iota
	small
	large
)

type record struct {
	a, b, c string
	n       int
}

func TestEachSortOfType(t *testing.T) {
	type mixed struct {
		n int8
		p *int
		s string
	}
	type pointersFirst struct {
		p *int
		s string
		n int
	}
	testType(t, inPlace, true, false)
	testType(t, inPlace, int8(-1), 1)
	testType(t, inPlace, uint64(math.MaxUint64), math.MaxUint32)
	testType(t, inPlace, new(1), new(1))
	testType(t, inPlace, make(chan int), make(chan int))
	testType(t, inPlace, 1.5, -1.5)
	testType(t, inPlace, float32(1.5), -1.5)
	testType(t, small, 1.5i, 2.5i)
	testType(t, small, [3]byte{1, 2, 3}, [3]byte{1, 2, 4})
	testType(t, small, [2]uint64{1, 2}, [2]uint64{1, 3})
	testType(t, small, "a", "b")
	testType(t, small, errors.New("a"), errors.New("a"))
	testType(t, small, time.Unix(1, 2), time.Unix(1, 3))
	testType(t, small, mixed{1, new(2), "a"}, mixed{1, new(2), "a"})
	testType(t, small, [1]*int{new(1)}, [1]*int{new(1)})
	testType(t, small, pointersFirst{new(1), "a", 1}, pointersFirst{new(1), "a", 2})
	testType(t, large, [3]*int{2: new(1)}, [3]*int{2: new(1)})
	testType(t, large, [17]byte{16: 1}, [17]byte{16: 2})
	testType(t, large, record{"a", "b", "c", 1}, record{"a", "b", "d", 1})
}

// testType takes two different values, of which x is not zero.
func testType[T comparable](t *testing.T, s sort, x, y T) {
	t.Helper()
	t.Run(fmt.Sprintf("%T values", x), func(t *testing.T) {
		var l mcas.Loc[T]
		var zero T
		there, back := mcas.Swap(&l, x, y), mcas.Swap(&l, y, x) // before l holds either
		require.False(t, mcas.CAS(there))
		require.True(t, mcas.CAS(mcas.Swap(&l, zero, x)))
		isX := mcas.Compare(&l, x)
		for range 3 {
			require.True(t, mcas.CAS(isX) && mcas.CAS(there) && l.Load() == y)
			require.False(t, mcas.CAS(isX) || mcas.CAS(there))
			require.True(t, mcas.CAS(back) && l.Load() == x)
		}
		l.Store(y)
		require.True(t, l.Load() == y)
	})
	if race.Enabled {
		return // No descriptor is reused.
	}
	for _, k := range []int{1, 2, 8, 64, 256} {
		t.Run(fmt.Sprintf("%T allocations of %d", x, k), func(t *testing.T) {
			locs, ops := make([]mcas.Loc[T], k), make([]mcas.Op, k)
			for i := range locs {
				locs[i].Store(x)
			}
			if runtime.GOARCH == "wasm" && reflect.TypeFor[T]().Kind() == reflect.Struct {
				t.Skip("on wasm, reflect allocates to describe a field")
			}
			held, other := x, y
			// The last location is the one that may be wrong, and the order is not that of addresses.
			allocations := func(swaps int, last *T) float64 {
				return testing.AllocsPerRun(10, func() {
					for i := range ops {
						old := &held
						if i == 0 {
							old = last
						}
						if i < swaps {
							ops[i] = mcas.Swap(&locs[i], *old, held)
						} else {
							ops[i] = mcas.Compare(&locs[i], *old)
						}
					}
					slices.Reverse(ops)
					if mcas.CAS(ops...) != (last == &held) {
						t.Error("wrong result")
					}
				})
			}
			for _, swaps := range []int{0, 1, k} {
				want := swaps
				if s == inPlace && k <= 64 {
					want = 0
				}
				assert.EqualValues(t, want, allocations(swaps, &held), "with %d Swaps", swaps)
				if want = 0; s == large {
					want = swaps + 1
				}
				assert.EqualValues(t, want, allocations(swaps, &other), "with %d Swaps and a wrong value", swaps)
			}
		})
	}
}

func TestACallWithItsOpsWrittenOutAllocatesNothing(t *testing.T) {
	var a, b mcas.Loc[int]
	var name mcas.Loc[string]
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		a.Store(1)
		if !mcas.CAS(mcas.Swap(&a, 1, 2), mcas.Swap(&b, b.Load(), 3), mcas.Compare(&name, "")) {
			t.Error("it failed")
		}
	}))
}

// If each replaced its own box and froze the one that it compares, they would do so for ever.
func TestCASesThatCompareWhatTheOtherWritesSettleInPlace(t *testing.T) {
	var a, b mcas.Loc[int]
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		x, y := a.Load(), b.Load()
		if !mcas.CAS(mcas.Swap(&a, x, x+1), mcas.Compare(&b, y)) || !mcas.CAS(mcas.Swap(&b, y, y+1), mcas.Compare(&a, x+1)) {
			t.Error("it failed")
		}
	}))
}

func TestAWrongValueGivesNoLocationABox(t *testing.T) {
	locs := make([]mcas.Loc[int], 3*11)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		if mcas.CAS(mcas.Swap(&locs[0], 0, 1), mcas.Swap(&locs[1], 7, 1), mcas.Compare(&locs[2], 0)) {
			t.Error("it succeeded")
		}
		locs = locs[3:]
	}))
}

func TestAnOpKeepsItsValuesAlive(t *testing.T) {
	var text mcas.Loc[string]
	var whole mcas.Loc[record]
	ops := []mcas.Op{mcas.Swap(&text, "", strings.Repeat("a", 99)), mcas.Swap(&whole, record{}, record{c: strings.Repeat("b", 99)})}
	var litter []string
	for range 3 {
		runtime.GC()
		for range 100 {
			litter = append(litter, strings.Repeat("c", 99))
		}
	}
	require.True(t, mcas.CAS(ops...))
	assert.Equal(t, strings.Repeat("a", 99)+strings.Repeat("b", 99), text.Load()+whole.Load().c)
	runtime.KeepAlive(litter)
}

// Each goroutine that moves the token there also moves it back, with the same two Ops.
func TestGoroutinesMayShareAnOp(t *testing.T) {
	var whole mcas.Loc[record]
	var count mcas.Loc[int]
	there, back := mcas.Swap(&whole, record{}, record{n: 1}), mcas.Swap(&whole, record{n: 1}, record{})
	rounds := testkit.Rounds(2000)
	testkit.Parallel(4, func(int) {
		for done := 0; done < rounds; runtime.Gosched() {
			if n := count.Load(); mcas.CAS(there, mcas.Swap(&count, n, n+1)) {
				assert.True(t, mcas.CAS(back))
				done++
			}
		}
	})
	assert.Equal(t, 4*rounds, count.Load())
}

func TestAFloatsZerosMatchAndKeepTheirSigns(t *testing.T) {
	testZeros[float32](t)
	testZeros[float64](t)
}

func testZeros[F float32 | float64](t *testing.T) {
	negative, tiny := F(math.Copysign(0, -1)), F(math.SmallestNonzeroFloat32)
	var l mcas.Loc[F]
	var other mcas.Loc[int]
	require.True(t, mcas.CAS(mcas.Swap(&l, negative, tiny)))
	require.False(t, mcas.CAS(mcas.Compare(&l, 0)) || mcas.CAS(mcas.Swap(&l, -tiny, 0)))
	l.Store(negative)
	require.True(t, mcas.CAS(mcas.Compare(&l, 0), mcas.Swap(new(mcas.Loc[string]), "", "a")), "on boxes, which freezes the cell")

	// A CAS gives a frozen cell a new one, and may then fail on another location.
	mcas.Thaw(mcas.Swap(&l, 0, 1))
	assert.True(t, math.Signbit(float64(l.Load())))
	assert.True(t, mcas.CAS(mcas.Swap(&l, 0, 1), mcas.Compare(&other, 0)))
}
