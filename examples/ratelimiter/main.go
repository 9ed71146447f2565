// Ratelimiter floods a per-key rate limiter from three clients. Its decisions are
// a wait-free object, and its statistics a largevar.Var.
package main

import (
	"fmt"
	"log"
	"sync"
	"time"
)

func main() {
	limiter, err := NewLimiter(1000, 10, 10*time.Millisecond)
	if err != nil {
		log.Fatal(err)
	}
	start := time.Now()
	var clients sync.WaitGroup
	for _, key := range []string{"search", "upload", "login"} {
		clients.Go(func() {
			for now := time.Duration(0); now < 200*time.Millisecond; now = time.Since(start) {
				limiter.Allow(key, now)
			}
		})
	}
	clients.Wait()
	fmt.Printf("%d keys, %+v\n", limiter.Keys(), limiter.Stats())
}
