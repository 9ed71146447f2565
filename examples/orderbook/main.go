// Orderbook runs four traders on one wait-free price-level order book.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

func main() {
	book, err := NewBook(1000)
	if err != nil {
		log.Fatal(err)
	}
	var traded atomic.Int64
	var traders sync.WaitGroup
	for range 4 {
		traders.Go(func() {
			for range 100_000 {
				report, err := book.Submit(Order{Side(rand.IntN(2)), 490 + rand.IntN(20), 1 + rand.IntN(100)})
				if err != nil {
					log.Fatal(err)
				}
				traded.Add(int64(report.Traded))
			}
		})
	}
	traders.Wait()
	bid, ask := book.Quote()
	fmt.Printf("traded %d; bid %d, ask %d\nlevels: %v\n", traded.Load(), bid, ask, book.Depth())
}
