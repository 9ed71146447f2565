package stmlite_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"

	"github.com/atomkit/atomkit/stmlite"
)

// A bank: the error undoes the credit that came before it.
func Example_bank() {
	checking, savings := stmlite.NewVar(100), stmlite.NewVar(0)
	transfer := func(sum int) error {
		return stmlite.Atomically(func(tx *stmlite.Tx) error {
			savings.Set(tx, savings.Get(tx)+sum)
			if checking.Get(tx) < sum {
				return errors.New("insufficient funds")
			}
			checking.Set(tx, checking.Get(tx)-sum)
			saved := savings.Get(tx)
			tx.OnCommit(func() { fmt.Println("saved", saved) })
			return nil
		})
	}
	for _, sum := range []int{60, 60, 40} {
		if err := transfer(sum); err != nil {
			fmt.Println(err)
		}
	}
	// Output:
	// saved 60
	// insufficient funds
	// saved 100
}

// A bounded buffer: each guard sleeps until a Var that it read is written.
func Example_boundedBuffer() {
	var buffer struct {
		items     [2]stmlite.Var[string]
		put, took stmlite.Var[int]
	}
	go func() {
		for _, item := range []string{"a", "b", "c"} {
			_ = stmlite.Atomically(func(tx *stmlite.Tx) error {
				n := buffer.put.Get(tx)
				tx.Await(n-buffer.took.Get(tx) < len(buffer.items))
				buffer.items[n%len(buffer.items)].Set(tx, item)
				buffer.put.Set(tx, n+1)
				return nil
			})
		}
	}()
	for range 3 {
		item, _ := stmlite.Do(stmlite.Default(), func(tx *stmlite.Tx) (string, error) {
			n := buffer.took.Get(tx)
			tx.Await(n < buffer.put.Get(tx))
			buffer.took.Set(tx, n+1)
			return buffer.items[n%len(buffer.items)].Get(tx), nil
		})
		fmt.Print(item)
	}
	// Output: abc
}

// Dining philosophers: each takes both forks in one step, so none can deadlock.
func Example_diningPhilosophers() {
	table := stmlite.New(stmlite.Locking)
	var taken [5]stmlite.Var[bool]
	var meals [5]int
	var diners sync.WaitGroup
	for seat := range taken {
		left, right := &taken[seat], &taken[(seat+1)%len(taken)]
		forks := func(take bool) {
			_ = table.Atomically(func(tx *stmlite.Tx) error {
				tx.Await(!take || !left.Get(tx) && !right.Get(tx))
				left.Set(tx, take)
				right.Set(tx, take)
				return nil
			})
		}
		diners.Go(func() {
			for range 100 {
				forks(true)
				meals[seat]++
				forks(false)
			}
		})
	}
	diners.Wait()
	fmt.Println(meals)
	// Output: [100 100 100 100 100]
}

func ExampleDo() {
	seats := stmlite.NewVar(3)
	book := func(n int) (left int, err error) {
		return stmlite.Do(stmlite.Default(), func(tx *stmlite.Tx) (int, error) {
			if seats.Get(tx) < n {
				return 0, errors.New("sold out")
			}
			seats.Set(tx, seats.Get(tx)-n)
			return seats.Get(tx), nil
		})
	}
	fmt.Println(book(2))
	fmt.Println(book(2))
	// Output:
	// 1 <nil>
	// 0 sold out
}

func ExampleTx_OrElse() {
	small, large := stmlite.NewVar(0), stmlite.NewVar(1)
	book := func(name string, free *stmlite.Var[int]) func(*stmlite.Tx) error {
		return func(tx *stmlite.Tx) error {
			tx.Await(free.Get(tx) > 0)
			free.Set(tx, free.Get(tx)-1)
			tx.OnCommit(func() { fmt.Println("booked a", name, "room") })
			return nil
		}
	}
	if err := stmlite.Atomically(func(tx *stmlite.Tx) error {
		return tx.OrElse(book("small", small), book("large", large))
	}); err != nil {
		log.Fatal(err)
	}
	// Output: booked a large room
}

func ExampleRun() {
	engine, visits := stmlite.New(stmlite.Locking), stmlite.NewVar(41)
	// With a Scope, count works alone and as part of a larger transaction.
	count := func(s stmlite.Scope) error {
		return stmlite.Run(context.Background(), s, stmlite.Options{}, func(tx *stmlite.Tx) error {
			visits.Set(tx, visits.Get(tx)+1)
			return nil
		})
	}
	once := stmlite.Options{Form: stmlite.Irrevocable}
	if err := stmlite.Run(context.Background(), engine, once, func(tx *stmlite.Tx) error {
		err := count(tx)
		fmt.Println(visits.Get(tx)) // An irrevocable body may do I/O.
		return err
	}); err != nil {
		log.Fatal(err)
	}
	// Output: 42
}

func ExampleEngine() {
	engine := stmlite.New(stmlite.HighContentionMonitor)
	var name stmlite.Var[string]
	_ = engine.Atomically(func(tx *stmlite.Tx) error { name.Set(tx, "blue"); return nil })
	fmt.Println(engine.Stats().Commits)
	// Output: 1
}
