package universal_test

import (
	"fmt"
	"log"
	"sync"

	"github.com/atomkit/atomkit/universal"
)

// The README shows the body of this example, and a test keeps the two the same.
func Example() {
	type Transfer struct{ From, To, Sum int }

	var l universal.Layout
	balance := universal.NewArray[int](&l, 1000)
	move := func(m *universal.Mem, t Transfer) int { // Plain sequential code.
		balance.Set(m, t.From, balance.Get(m, t.From)-t.Sum)
		balance.Set(m, t.To, balance.Get(m, t.To)+t.Sum)
		return balance.Get(m, t.To)
	}
	bank, err := universal.NewWaitFree[Transfer, int](&l, universal.Config{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bank.Do(move, Transfer{From: 1, To: 2, Sum: 10})) // From any goroutine.
	// Output: 10
}

func ExampleObject_View() {
	var l universal.Layout
	count, total := universal.NewCell[int](&l), universal.NewCell[int](&l)
	record := func(m *universal.Mem, sample int) int {
		count.Set(m, count.Get(m)+1)
		total.Set(m, total.Get(m)+sample)
		return 0
	}
	mean := func(m *universal.Mem, _ int) int { return total.Get(m) / count.Get(m) }
	samples, err := universal.NewLockFree[int, int](&l, universal.Config{})
	if err != nil {
		log.Fatal(err)
	}

	var wg sync.WaitGroup
	for _, sample := range []int{10, 20, 60} {
		wg.Go(func() { samples.Do(record, sample) })
	}
	wg.Wait()
	fmt.Println(samples.View(mean, 0), samples.Stats().Commits)
	// Output: 30 3
}

func ExampleHandle() {
	var l universal.Layout
	last := universal.NewCell[string](&l)
	swap := func(m *universal.Mem, name string) string {
		old := last.Get(m)
		last.Set(m, name)
		return old
	}
	names, err := universal.NewWaitFree[string, string](&l, universal.Config{Procs: 4})
	if err != nil {
		log.Fatal(err)
	}

	h, err := names.Attach()
	if err != nil {
		log.Fatal(err)
	}
	defer h.Close()
	h.Do(swap, "first")
	fmt.Println(h.Do(swap, "second"))
	// Output: first
}

// A bounded stack of linked nodes.
func ExamplePool() {
	type node struct {
		name string
		next universal.Ref[node]
	}
	var l universal.Layout
	top := universal.NewCell[universal.Ref[node]](&l)
	nodes := universal.NewPool[node](&l, 2)
	push := func(m *universal.Mem, name string) string {
		r, ok := nodes.Alloc(m)
		if !ok {
			return "full"
		}
		nodes.Set(m, r, node{name, top.Get(m)})
		top.Set(m, r)
		return "pushed"
	}
	pop := func(m *universal.Mem, _ string) string {
		r := top.Get(m)
		if r.IsNil() {
			return "empty"
		}
		n := nodes.Get(m, r)
		top.Set(m, n.next)
		nodes.Free(m, r)
		return n.name
	}
	stack, err := universal.NewWaitFree[string, string](&l, universal.Config{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stack.Do(push, "a"), stack.Do(push, "b"), stack.Do(push, "c"), stack.Do(pop, ""))
	// Output: pushed pushed full b
}
