package words_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/words"
)

var errBody = errors.New("the body's own")

// do runs a body that returns no error.
func do(fn func(*words.Tx)) {
	if err := words.Atomically(func(tx *words.Tx) error { fn(tx); return nil }); err != nil {
		panic(err)
	}
}

func get[T words.Word](p *T) (v T) {
	do(func(tx *words.Tx) { v = words.Load(tx, p) })
	return v
}

func add[T words.Word](tx *words.Tx, p *T, delta T) { words.Store(tx, p, words.Load(tx, p)+delta) }

// colliding returns n variables that share one record.
func colliding(n int) []*int {
	for size := 1 << 18; ; size *= 2 {
		all := make([]int, size)
		var found []*int
		for i := range all {
			if words.Collide(&all[0], &all[i]) {
				if found = append(found, &all[i]); len(found) == n {
					return found
				}
			}
		}
	}
}

// beside calls fn again and again on another goroutine, until stop is called.
func beside(fn func()) (stop func()) {
	var done atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		for i := 0; !done.Load(); i++ {
			if fn(); i%64 == 0 {
				runtime.Gosched() // Wasm preempts nobody.
			}
		}
	})
	return func() { done.Store(true); wg.Wait() }
}

func roundTrip[T words.Word](t *testing.T, values ...T) {
	t.Helper()
	three := make([]T, 3)
	for _, v := range values {
		do(func(tx *words.Tx) {
			words.Store(tx, &three[1], v)
			assert.Equal(t, v, words.Load(tx, &three[1]))
		})
		assert.Equal(t, v, get(&three[1]))
		assert.Equal(t, []T{0, v, 0}, three)
	}
}

func TestEveryWordKeepsItsBitsAndItsNeighbours(t *testing.T) {
	type cents int
	roundTrip(t, math.MinInt, -1, 1, math.MaxInt)
	roundTrip[cents](t, -7)
	roundTrip[uint](t, math.MaxUint, 1)
	roundTrip(t, ^uintptr(0), 1)
	roundTrip[int64](t, math.MinInt64, -1, 0x0102030405060708)
	roundTrip[uint64](t, math.MaxUint64, 1<<32)
	roundTrip(t, 0.1, math.Inf(-1), math.SmallestNonzeroFloat64)
	var f float64
	for _, bits := range []uint64{1 << 63, 0x7ff8000000000123} { // Minus zero, and a NaN with a payload.
		do(func(tx *words.Tx) { words.Store(tx, &f, math.Float64frombits(bits)) })
		assert.Equal(t, []uint64{bits, bits}, []uint64{math.Float64bits(f), math.Float64bits(get(&f))})
	}
}

func TestTransactionsAgreeWithAModel(t *testing.T) {
	vars := colliding(4)
	for len(vars) < 40 {
		vars = append(vars, new(int))
	}
	model := make([]int, len(vars))
	rapid.Check(t, func(t *rapid.T) {
		steps := rapid.SliceOfN(rapid.IntRange(0, 2*len(vars)-1), 0, 100).Draw(t, "steps")
		want := rapid.SampledFrom([]error{nil, errBody}).Draw(t, "error")
		var next []int
		assert.Equal(t, want, words.Atomically(func(tx *words.Tx) error {
			next = append(next[:0], model...)
			for n, step := range steps {
				if i := step / 2; step%2 == 0 {
					assert.Equal(t, next[i], words.Load(tx, vars[i]))
				} else {
					next[i] += n + 1
					words.Store(tx, vars[i], next[i])
				}
			}
			return want
		}))
		if want == nil {
			model = next
		}
		for i, p := range vars {
			assert.Equal(t, model[i], *p)
		}
	})
}

func TestABodyThatFailsLeavesMemoryUntouched(t *testing.T) {
	x, p := 1, new(int)
	was := p
	after := func(end func() error) error {
		return words.Atomically(func(tx *words.Tx) error {
			add(tx, &x, 1)
			words.StorePointer(tx, &p, nil)
			return end()
		})
	}
	assert.Same(t, errBody, after(func() error { return errBody }))
	assert.PanicsWithValue(t, "mine", func() { _ = after(func() error { panic("mine") }) })
	testkit.Goexit(t, func() { _ = after(func() error { runtime.Goexit(); return nil }) })
	do(func(tx *words.Tx) { add(tx, &x, 10) })
	assert.Equal(t, 11, x)
	assert.Same(t, was, p)
}

func TestABodyThatRecoversCanNeitherGoOnNorCommit(t *testing.T) {
	x := 0
	assert.ErrorIs(t, words.Atomically(func(tx *words.Tx) error {
		words.Store(tx, &x, 1)
		assert.Panics(t, tx.Retry)
		assert.Panics(t, func() { words.Load(tx, &x) })
		return nil
	}), stmlite.ErrNothingRead)
	assert.Zero(t, x)
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestMisuseIsNamed(t *testing.T) {
	var x int
	var p *int
	var kept *words.Tx
	do(func(tx *words.Tx) { kept = tx })
	for _, tx := range []*words.Tx{kept, nil, new(words.Tx)} {
		for _, use := range []func(){
			func() { words.Load(tx, &x) }, func() { words.Store(tx, &x, 1) }, tx.Retry, func() { tx.Await(true) },
			func() { words.LoadPointer(tx, &p) }, func() { words.StorePointer(tx, &p, nil) },
		} {
			testkit.Misuse(t, "words: use of a Tx outside its body", use)
		}
	}
	var none context.Context
	testkit.Misuse(t, "words: the context is nil", func() { _ = words.Run(none, func(*words.Tx) error { return nil }) })
	testkit.Misuse(t, "words: the context is nil", func() { _ = words.Settle(none) })
}

func TestABadAddressPanicsAndNothingIsWritten(t *testing.T) {
	x, room := 0, make([]uint64, 2)
	half := (*int64)(unsafe.Add(unsafe.Pointer(&room[0]), 4))
	odd := (*int)(unsafe.Add(unsafe.Pointer(&room[0]), 1))
	for message, uses := range map[string][]func(*words.Tx){
		"words: the address is nil": {
			func(tx *words.Tx) { words.Load[int](tx, nil) }, func(tx *words.Tx) { words.Store(tx, nil, 1.0) },
			func(tx *words.Tx) { words.LoadPointer[int](tx, nil) }, func(tx *words.Tx) { words.StorePointer(tx, nil, &x) },
		},
		"is not aligned to 8 bytes": {func(tx *words.Tx) { words.Load(tx, half) }, func(tx *words.Tx) { words.Store(tx, half, 1) }},
		"is not aligned":            {func(tx *words.Tx) { words.Load(tx, odd) }, func(tx *words.Tx) { words.Store(tx, odd, 1) }},
	} {
		for _, use := range uses {
			assert.Contains(t, testkit.Recovered(func() { do(func(tx *words.Tx) { words.Store(tx, &x, 1); use(tx) }) }), message)
		}
	}
	assert.Zero(t, x)
}

//go:noinline
func deepen(n int) int {
	var frame [128]int
	if frame[n%128] = n; n > 0 {
		return deepen(n-1) + frame[7]
	}
	return 0
}

func TestALocalVariableSurvivesAMoveOfTheStack(t *testing.T) {
	testkit.Parallel(1, func(int) {
		local := 1
		do(func(tx *words.Tx) {
			add(tx, &local, 1)
			deepen(500)
			add(tx, &local, 1)
		})
		assert.Equal(t, 3, local)
	})
}

//atomkit:ignore It counts what every attempt sees, failed ones too.
func TestTransfersKeepTheSumInEveryAttempt(t *testing.T) {
	accounts := append(colliding(3), new(int), new(int))
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		var count int
		var torn atomic.Int64
		const goroutines = 8
		rounds := testkit.Rounds(10_000)
		testkit.Parallel(goroutines, func(id int) {
			for i := range rounds {
				do(func(tx *words.Tx) {
					add(tx, accounts[(id+i)%5], -i)
					add(tx, accounts[(id*i)%5], i)
					add(tx, &count, 1)
					sum := 0
					for _, a := range accounts {
						sum += words.Load(tx, a)
					}
					if sum != 0 {
						torn.Add(1)
					}
				})
			}
		})
		assert.Zero(t, torn.Load())
		assert.Equal(t, goroutines*rounds, count)
	})
}

// Commits are preempted and robbed for real, which the race detector and the collector get to see.
func TestLargeCommitsOfPointersContend(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		const goroutines = 8
		cells, rounds := make([]*testkit.Record, 300), testkit.Rounds(200)
		for i := range cells {
			cells[i] = new(testkit.NewRecord(0))
		}
		testkit.Parallel(goroutines, func(id int) {
			for range rounds {
				do(func(tx *words.Tx) {
					old := words.LoadPointer(tx, &cells[id])
					assert.True(t, old.Whole())
					next := new(testkit.NewRecord(old.N + 1))
					for i := range cells {
						words.StorePointer(tx, &cells[(i+37*id)%len(cells)], next)
					}
				})
			}
		})
		for _, r := range cells {
			require.Equal(t, goroutines*rounds, r.N)
		}
	})
}

func TestAFlipOfAThousandIsSeenWholeOrNotAtAll(t *testing.T) {
	cells := make([]int, 1000)
	defer beside(func() {
		do(func(tx *words.Tx) {
			for i := range cells {
				words.Store(tx, &cells[i], 1-words.Load(tx, &cells[i]))
			}
		})
	})()
	for range testkit.Rounds(200) {
		do(func(tx *words.Tx) {
			sum := 0
			for i := range cells {
				sum += words.Load(tx, &cells[i])
			}
			assert.Zero(t, sum%1000)
		})
	}
}

func TestALongTransactionFinishesBesideShortOnesAndSettle(t *testing.T) {
	cells, i := make([]int, testkit.Rounds(100_000)), 0
	defer beside(func() {
		i = (i + 7919) % len(cells)
		do(func(tx *words.Tx) { add(tx, &cells[i], 1); add(tx, &cells[len(cells)-1-i], -1) })
	})()
	defer beside(func() { assert.NoError(t, words.Settle(t.Context())) })()
	for _, writes := range []bool{false, true} {
		do(func(tx *words.Tx) {
			sum := 0
			for i := range cells {
				v := words.Load(tx, &cells[i])
				if sum += v; writes {
					words.Store(tx, &cells[i], v)
				}
			}
			assert.Zero(t, sum)
		})
	}
}

// If any part were quadratic, this would take hours.
//
//atomkit:ignore It counts the runs.
func TestAMillionWords(t *testing.T) {
	cells := make([]int, testkit.Rounds(1_000_000))
	for range 2 {
		runs := 0
		do(func(tx *words.Tx) {
			runs++
			for i := range cells {
				add(tx, &cells[i], i)
			}
		})
		assert.Equal(t, 1, runs)
	}
	for i, v := range cells {
		if v != 2*i {
			require.Equal(t, 2*i, v)
		}
	}
}

// A node's plain fields are written before it is linked, and its word after it is unlinked. The race
// detector must be silent, though readers that are doomed may still load that word.
func TestAnUnlinkedNodeIsPrivateAfterSettle(t *testing.T) {
	type node struct {
		a, b  int
		plain testkit.Record
	}
	var head *node
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		for range 3 {
			defer beside(func() {
				do(func(tx *words.Tx) {
					if n := words.LoadPointer(tx, &head); n != nil {
						a, b := words.Load(tx, &n.a), words.Load(tx, &n.b)
						if a != b || a < 0 || !n.plain.Whole() {
							t.Errorf("a body saw %d and %d", a, b)
						}
						words.Store(tx, &n.a, a+1)
						words.Store(tx, &n.b, b+1)
					}
				})
			})()
		}
		for i := range testkit.Rounds(1000) {
			n := &node{plain: testkit.NewRecord(i)}
			do(func(tx *words.Tx) { words.StorePointer(tx, &head, n) })
			runtime.Gosched()
			do(func(tx *words.Tx) { words.StorePointer(tx, &head, nil) })
			require.NoError(t, words.Settle(t.Context()))
			require.Equal(t, n.a, n.b)
			n.a, n.b = -1, -2
		}
	})
}
