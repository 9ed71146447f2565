package main

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/stmlite"
)

// onEachEngine runs test on a shop with 100 of tea at 3, and two customers.
func onEachEngine(t *testing.T, test func(*testing.T, *shop)) {
	for _, a := range []stmlite.Algorithm{stmlite.LockFree, stmlite.Locking, stmlite.LowContentionMonitor, stmlite.HighContentionMonitor} {
		t.Run(a.String(), func(t *testing.T) {
			var stock Stock
			var accounts Accounts
			require.NoError(t, errors.Join(stock.Add("tea", 3, 100), accounts.Add("cafe", 500), accounts.Add("kiosk", 50)))
			test(t, newShop(a, &stock, &accounts))
		})
	}
}

func TestAPurchaseHappensWholeOrNotAtAll(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s *shop) {
		require.NoError(t, s.buy("kiosk", "tea", 10))
		assert.EqualError(t, s.buy("kiosk", "tea", 7), "kiosk has 20, and cannot pay 21")
		assert.ErrorContains(t, s.buy("cafe", "tea", 91), "with 90 in stock")
		assert.ErrorContains(t, s.buy("cafe", "rice", 1), "with 0 in stock")
		assert.Equal(t, 90, s.stock.Count(s.engine, "tea"))
		assert.Equal(t, 20, s.accounts.Balance(s.engine, "kiosk"))
		assert.Equal(t, 500, s.accounts.Balance(s.engine, "cafe"))
	})
}

func TestGoodsAndMoneyAlwaysAddUp(t *testing.T) {
	onEachEngine(t, func(t *testing.T, s *shop) {
		audit := func(tx *stmlite.Tx) error {
			spent := 550 - s.accounts.Balance(tx, "cafe") - s.accounts.Balance(tx, "kiosk")
			if sold := 100 - s.stock.Count(tx, "tea"); spent != 3*sold {
				return fmt.Errorf("%d sold, and %d spent", sold, spent)
			}
			return nil
		}
		var customers sync.WaitGroup
		for _, customer := range []string{"cafe", "cafe", "kiosk", "kiosk"} {
			customers.Go(func() {
				for s.buy(customer, "tea", 1) == nil {
					assert.NoError(t, s.engine.Atomically(audit))
				}
			})
		}
		customers.Wait()
		assert.Zero(t, s.stock.Count(s.engine, "tea"))
	})
}
