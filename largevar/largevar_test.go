package largevar_test

import (
	"math"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
)

func checkModel[T comparable](t *rapid.T, s sort, value *rapid.Generator[T]) {
	model := value.Draw(t, "initial")
	// 256 procs take a Var past the packed word.
	v := testkit.Must(newVariable(s, model, rapid.SampledFrom([]int{2, 2, 255, 256}).Draw(t, "procs")))
	handles := [2]handle[T]{testkit.Must(v.attach()), testkit.Must(v.attach())}
	var linked [2]bool
	either := rapid.IntRange(0, 1)
	stored := func(x T) { model, linked = x, [2]bool{} }
	t.Repeat(map[string]func(*rapid.T){
		"": func(t *rapid.T) {
			require.Equal(t, model, v.Load())
			require.Equal(t, linked, [2]bool{handles[0].Validate(), handles[1].Validate()})
		},
		"Store": func(t *rapid.T) {
			stored(value.Draw(t, "value"))
			v.Store(model)
		},
		"Update": func(t *rapid.T) {
			x, keep := value.Draw(t, "value"), rapid.Bool().Draw(t, "keep")
			require.Equal(t, keep, v.Update(func(p *T) bool {
				require.Equal(t, model, *p)
				*p = x
				return keep
			}))
			if keep {
				stored(x)
			}
		},
		"LoadLinked": func(t *rapid.T) {
			i, got := either.Draw(t, "handle"), value.Draw(t, "junk")
			witness, ok := handles[i].LoadLinked(&got)
			require.Equal(t, []any{model, -1, true}, []any{got, witness, ok})
			linked[i] = true
		},
		"StoreConditional": func(t *rapid.T) {
			i, x := either.Draw(t, "handle"), value.Draw(t, "value")
			require.Equal(t, linked[i], handles[i].StoreConditional(&x))
			if linked[i] {
				stored(x)
			}
		},
		"reopen": func(t *rapid.T) {
			i := either.Draw(t, "handle")
			handles[i].Close()
			handles[i], linked[i] = testkit.Must(v.attach()), false
			require.Equal(t, i, handles[i].ID())
		},
	})
}

func TestVariableMatchesItsModel(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		rapid.Check(t, func(t *rapid.T) { checkModel(t, s, rapid.Make[[3]byte]()) })
		rapid.Check(t, func(t *rapid.T) { checkModel(t, s, rapid.Make[struct{ A, B string }]()) })
		rapid.Check(t, func(t *rapid.T) { checkModel(t, s, rapid.Just(struct{}{})) })
	})
}

func TestSizes(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		for _, procs := range []int{-1, math.MaxInt} {
			_, err := newVariable(s, 0, procs)
			assert.ErrorContains(t, err, "largevar: procs")
		}
		assert.Equal(t, 7, testkit.Must(newVariable(s, 7, 1024)).Load())
	})
	_, err := largevar.New([4096]byte{}, 1024)
	assert.ErrorContains(t, err, "could pass the limit")
	_, err = largevar.New([1 << 19]byte{}, 0)
	assert.NoError(t, err, "the default shrinks to fit")
}

func TestHandles(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		v := testkit.Must(newVariable(s, 1, 1))
		h := testkit.Must(v.attach())
		_, err := v.attach()
		require.ErrorIs(t, err, largevar.ErrNoSlot)
		v.Store(2) // It does not compete with the handle.
		h.Close()
		h.Close()
		for _, use := range []func(){
			func() { h.LoadLinked(new(int)) }, func() { h.Validate() },
			func() { h.StoreConditional(new(int)) }, func() { h.ID() },
		} {
			testkit.Misuse(t, "largevar: use of a closed handle", use)
		}
	})
}

func TestAZeroValuePanicsAndDoesNotHang(t *testing.T) {
	testkit.Misuse(t, "largevar: use of a zero value", func() { new(largevar.Weak[int]).Store(1) })
	testkit.Misuse(t, "largevar: use of a zero value", func() { _, _ = new(largevar.Var[int]).Attach() })
}

func TestAnUpdateThatDoesNotReturnChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		v := testkit.Must(newVariable(s, 1, 1))
		assert.PanicsWithValue(t, "boom", func() { v.Update(func(p *int) bool { *p = 2; panic("boom") }) })
		testkit.Goexit(t, func() { v.Update(func(p *int) bool { *p = 3; runtime.Goexit(); return true }) })
		assert.True(t, v.Update(func(p *int) bool { return *p == 1 }))
	})
}

func TestNoValueIsTornAndNoUpdateLost(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		testkit.OnOneAndManyThreads(t, func(t *testing.T) {
			v, n := testkit.Must(newVariable(s, testkit.NewRecord(0), 2)), testkit.Rounds(10_000)
			var torn atomic.Int64
			next := func(r testkit.Record) testkit.Record {
				if !r.Whole() {
					torn.Add(1)
				}
				return testkit.NewRecord(r.N + 1)
			}
			testkit.Parallel(8, func(id int) {
				if id >= 2 {
					for range n {
						next(v.Load())
						v.Update(func(r *testkit.Record) bool { *r = next(*r); return true })
					}
					return
				}
				h, r := testkit.Must(v.attach()), testkit.NewRecord(0)
				for done := 0; done < n; {
					h.LoadLinked(&r)
					if h.StoreConditional(new(next(r))) {
						done++
					}
				}
			})
			assert.Zero(t, torn.Load())
			assert.Equal(t, 8*n, v.Load().N)
		})
	})
}

func TestAWarmVariableDoesNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	onBoth(t, func(t *testing.T, s sort) {
		r := testkit.NewRecord(1)
		v := testkit.Must(newVariable(s, r, 0))
		h := testkit.Must(v.attach())
		assert.Zero(t, testing.AllocsPerRun(500, func() {
			v.Store(v.Load())
			v.Update(func(*testkit.Record) bool { return true })
			h.LoadLinked(&r)
			h.StoreConditional(&r)
		}))
	})
}
