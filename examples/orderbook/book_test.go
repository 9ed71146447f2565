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
		{Order{Sell, 52, 10}, Report{Ask: 52}},
		{Order{Sell, 50, 10}, Report{Ask: 50}},
		{Order{Buy, 48, 5}, Report{Bid: 48, Ask: 50}},
		{Order{Buy, 55, 15}, Report{15, 10*50 + 5*52, 48, 52}},
		{Order{Sell, 40, 7}, Report{5, 5 * 48, 0, 40}},
	} {
		got, err := book.Submit(step.order)
		require.NoError(t, err)
		assert.Equal(t, step.want, got)
	}
	_, err = book.Submit(Order{Buy, 101, 1})
	assert.ErrorContains(t, err, "from 1 to 100")
}

func TestTheBookNeverCrossesAndLosesNothing(t *testing.T) {
	book, err := NewBook(20)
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
				assert.True(t, ask == 0 || bid < ask)
			}
		})
	}
	traders.Wait()
	const all = 1 << 20
	asks, _ := book.Submit(Order{Buy, 20, all})
	bids, _ := book.Submit(Order{Sell, 1, 2 * all}) // Takes the rest of that order too.
	assert.EqualValues(t, resting.Load(), asks.Traded+bids.Traded-(all-asks.Traded))
}
