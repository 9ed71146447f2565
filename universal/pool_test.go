package universal_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

func inside(o *object, body func(m *universal.Mem)) {
	o.Do(func(m *universal.Mem, _ int) int { body(m); return 0 }, 0)
}

//atomkit:ignore Its operations record what they see, on one goroutine.
func TestPoolMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var l universal.Layout
		size := rapid.IntRange(1, 12).Draw(t, "size")
		pool := universal.NewPool[string](&l, size)
		if size%3 == 0 {
			pool, size = universal.NewGrowingPool[string](&l), math.MaxInt
		}
		o := testkit.Must(waitFree.new(&l, universal.Config{BlockWords: 4}))
		var live []universal.Ref[string]
		model := map[universal.Ref[string]]string{}
		t.Repeat(map[string]func(*rapid.T){
			"Alloc": func(t *rapid.T) {
				v := rapid.String().Draw(t, "value")
				inside(o, func(m *universal.Mem) {
					r, ok := pool.Alloc(m)
					require.Equal(t, len(live) < size, ok)
					require.Equal(t, !ok, r.IsNil())
					if ok {
						require.NotContains(t, live, r)
						require.Empty(t, pool.Get(m, r), "a node comes zeroed")
						pool.Set(m, r, v)
						live, model[r] = append(live, r), v
					}
				})
			},
			"Free": func(t *rapid.T) {
				if len(live) == 0 {
					t.Skip()
				}
				i := rapid.IntRange(0, len(live)-1).Draw(t, "node")
				inside(o, func(m *universal.Mem) { pool.Free(m, live[i]) })
				delete(model, live[i])
				live = slices.Delete(live, i, i+1)
			},
			"": func(t *rapid.T) {
				inside(o, func(m *universal.Mem) {
					for r := range maps.Keys(model) {
						require.Equal(t, model[r], pool.Get(m, r))
					}
				})
			},
		})
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestPoolMisuse(t *testing.T) {
	var l universal.Layout
	for _, pool := range []universal.Pool[int]{universal.NewPool[int](&l, 2), universal.NewGrowingPool[int](&l)} {
		for others := range 2 {
			o := waitFree.must(t, &l, universal.Config{})
			var none, freed universal.Ref[int]
			inside(o, func(m *universal.Mem) {
				for range 1 + others {
					freed, _ = pool.Alloc(m)
				}
				pool.Free(m, freed)
			})
			for r, message := range map[universal.Ref[int]]string{none: "universal: use of a nil Ref", freed: "universal: use of a Ref that"} {
				testkit.Misuse(t, message, func() { inside(o, func(m *universal.Mem) { pool.Free(m, r) }) })
				testkit.Misuse(t, message, func() { inside(o, func(m *universal.Mem) { pool.Get(m, r) }) })
				testkit.Misuse(t, message, func() { inside(o, func(m *universal.Mem) { pool.Set(m, r, 1) }) })
			}
		}
	}
	for _, n := range []int{0, -1, math.MaxInt} {
		var l universal.Layout
		universal.NewPool[int](&l, n)
		_, err := waitFree.new(&l, universal.Config{})
		assert.ErrorContains(t, err, "universal: pool size")
	}
}
