// Shop sells from a stock to customers with accounts. Both are plain types, and a purchase
// changes their generated twins in one transaction.
package main

import (
	"errors"
	"fmt"
	"log"
	"sync"

	"github.com/atomkit/atomkit/stmlite"
)

func main() {
	var stock Stock
	var accounts Accounts
	if err := errors.Join(stock.Add("tea", 3, 100), accounts.Add("cafe", 500), accounts.Add("kiosk", 50)); err != nil {
		log.Fatal(err)
	}
	s := newShop(stmlite.Locking, &stock, &accounts)

	var customers sync.WaitGroup
	for _, customer := range []string{"cafe", "kiosk"} {
		customers.Go(func() {
			for bought := 0; ; bought++ {
				if err := s.buy(customer, "tea", 1); err != nil {
					fmt.Printf("%s bought %d, then: %v\n", customer, bought, err)
					return
				}
			}
		})
	}
	customers.Wait()
	fmt.Println("tea left:", s.stock.Count(s.engine, "tea")) // With an engine, a call is its own transaction.
}
