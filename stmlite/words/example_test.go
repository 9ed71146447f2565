package words_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/atomkit/atomkit/stmlite/words"
)

func Example() {
	accounts := []int64{100, 0}
	transfer := func(from, to int, sum int64) error {
		return words.Atomically(func(tx *words.Tx) error {
			balance := words.Load(tx, &accounts[from])
			if balance < sum {
				return errors.New("insufficient funds")
			}
			words.Store(tx, &accounts[from], balance-sum)
			words.Store(tx, &accounts[to], words.Load(tx, &accounts[to])+sum)
			return nil
		})
	}
	fmt.Println(transfer(0, 1, 70), transfer(0, 1, 70))
	if err := words.Settle(context.Background()); err == nil {
		fmt.Println(accounts)
	}
	// Output:
	// <nil> insufficient funds
	// [30 70]
}

func ExampleSettle() {
	type counts struct{ hits, bytes int }
	current := new(counts)

	// Any number of goroutines may do this.
	_ = words.Atomically(func(tx *words.Tx) error {
		c := words.LoadPointer(tx, &current)
		words.Store(tx, &c.hits, words.Load(tx, &c.hits)+1)
		words.Store(tx, &c.bytes, words.Load(tx, &c.bytes)+512)
		return nil
	})

	// Meanwhile one takes the counts away.
	var old *counts
	_ = words.Atomically(func(tx *words.Tx) error {
		old = words.LoadPointer(tx, &current)
		words.StorePointer(tx, &current, new(counts))
		return nil
	})
	if err := words.Settle(context.Background()); err == nil {
		fmt.Println(*old)
	}
	// Output: {1 512}
}
