package main

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOrdersTradeAtTheBestPricesFirst(t *testing.T) {
	book, err := NewBook(100)
	require.NoError(t, err)
	for _, step := range []struct {
		order Order
		want  Report
	}{
		{Order{Sell, 52, 10}, Report{0, 0, 0, 52}},
		{Order{Sell, 50, 10}, Report{0, 0, 0, 50}},
		{Order{Sell, 60, 1}, Report{0, 0, 0, 50}},
		{Order{Sell, 57, 2}, Report{0, 0, 0, 50}},
		{Order{Sell, 57, 2}, Report{0, 0, 0, 50}},
		{Order{Buy, 48, 5}, Report{0, 0, 48, 50}},
		{Order{Buy, 55, 15}, Report{15, 10*50 + 5*52, 48, 52}},
		{Order{Sell, 40, 7}, Report{5, 5 * 48, 0, 40}},
	} {
		got, err := book.Submit(step.order)
		require.NoError(t, err)
		assert.Equal(t, step.want, got)
	}
	assert.Equal(t, [2][]Level{Sell: {{40, 2}, {52, 5}, {57, 4}, {60, 1}}}, book.Depth())
	_, err = book.Submit(Order{Buy, 101, 1})
	assert.ErrorContains(t, err, "from 1 to 100")
}

func TestTheBookNeverCrossesAndLosesNothing(t *testing.T) {
	book, err := NewBook(100)
	require.NoError(t, err)
	var resting atomic.Int64
	var traders sync.WaitGroup
	for seed := range uint64(4) {
		traders.Go(func() {
			rng := rand.New(rand.NewPCG(seed, 0))
			for range 2000 {
				o := Order{Side(rng.IntN(2)), 2 + rng.IntN(18), 1 + rng.IntN(9)}
				r, _ := book.Submit(o)
				resting.Add(int64(o.Quantity - 2*r.Traded))
				bid, ask := book.Quote()
				depth := book.Depth()
				assert.True(t, ask == 0 || bid < ask)
				assert.True(t, depth[Buy] == nil || depth[Sell] == nil || depth[Buy][0].Price < depth[Sell][0].Price)
			}
		})
	}
	traders.Wait()
	for _, side := range book.Depth() {
		for _, level := range side {
			resting.Add(-int64(level.Quantity))
		}
	}
	assert.Zero(t, resting.Load())
}
