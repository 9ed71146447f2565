package llsc_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/llsc"
)

type variable[V, L any] interface {
	LoadLinked() (V, L)
	Validate(L) bool
	StoreConditional(L, V) bool
	Load() V
	Store(V)
}

// checkModel keeps many links outstanding, over so few values that ABA is common.
func checkModel[V comparable, L any](t *rapid.T, v variable[V, L], values ...V) {
	var value V
	var links []L
	firstValid := 0
	pick := func(t *rapid.T) int {
		if len(links) == 0 {
			t.Skip()
		}
		return len(links) - 1 - rapid.IntRange(0, len(links)-1).Draw(t, "age")
	}
	t.Repeat(map[string]func(*rapid.T){
		"": func(t *rapid.T) { require.True(t, value == v.Load()) },
		"LoadLinked": func(t *rapid.T) {
			got, link := v.LoadLinked()
			require.True(t, value == got)
			links = append(links, link)
		},
		"Validate": func(t *rapid.T) {
			i := pick(t)
			require.Equal(t, i >= firstValid, v.Validate(links[i]))
		},
		"StoreConditional": func(t *rapid.T) {
			i, next := pick(t), rapid.SampledFrom(values).Draw(t, "value")
			require.Equal(t, i >= firstValid, v.StoreConditional(links[i], next))
			if i >= firstValid {
				value, firstValid = next, len(links)
			}
		},
		"Store": func(t *rapid.T) {
			value, firstValid = rapid.SampledFrom(values).Draw(t, "value"), len(links)
			v.Store(value)
		},
	})
}

func TestWordMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkModel(t, new(llsc.Word), 0, math.MaxUint64) })
}

func TestPointerMatchesItsModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { checkModel(t, new(llsc.Pointer[int]), nil, new(int)) })
}

func TestLinkBreaksWhileTheTagPasses32Bits(t *testing.T) {
	var w llsc.Word
	_, link := w.LoadLinked()
	w.SetTag(1<<32 - 1)
	w.Store(0)
	assert.False(t, w.Validate(link))
	assert.False(t, w.StoreConditional(link, 1))
}

func TestNoIncrementIsLost(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		var w llsc.Word
		var p llsc.Pointer[int]
		p.Store(new(0))
		n := testkit.Rounds(20_000)
		testkit.Parallel(4, func(int) {
			for done := 0; done < n; {
				if v, link := w.LoadLinked(); w.StoreConditional(link, v+1) {
					done++
				}
			}
			for done := 0; done < n; {
				if v, link := p.LoadLinked(); p.StoreConditional(link, new(*v+1)) {
					done++
				}
			}
		})
		assert.EqualValues(t, 4*n, w.Load())
		assert.Equal(t, 4*n, *p.Load())
	})
}
