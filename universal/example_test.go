package universal_test

import (
	"fmt"
	"log"
	"sync"

	"github.com/atomkit/atomkit/universal"
)

func Example() {
	type Transfer struct {
		From, To string
		Sum      int
	}

	var l universal.Layout
	balances := universal.NewMap[string, int](&l)
	balance := func(m *universal.Mem, name string) int { // Plain sequential code.
		sum, _ := balances.Get(m, name)
		return sum
	}
	move := func(m *universal.Mem, t Transfer) error {
		if t.From != "mint" && balance(m, t.From) < t.Sum {
			return fmt.Errorf("%s has too little", t.From) // Before any write: an error undoes nothing.
		}
		balances.Set(m, t.From, balance(m, t.From)-t.Sum)
		balances.Set(m, t.To, balance(m, t.To)+t.Sum)
		return nil
	}
	bank, err := universal.New(&l)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(universal.Do(bank, move, Transfer{"mint", "shop", 10})) // From any goroutine.
	fmt.Println(universal.Do(bank, move, Transfer{"shop", "farm", 11}))
	fmt.Println(universal.View(bank, balance, "shop"))
	// Output:
	// <nil>
	// shop has too little
	// 10
}

// A window of the last three lines, printed while it changes.
func ExampleObject_Read() {
	var l universal.Layout
	lines := universal.NewVector[string](&l)
	add := func(m *universal.Mem, line string) (kept int) {
		lines.Append(m, line)
		lines.Slice(m, max(0, lines.Len(m)-3), lines.Len(m))
		return lines.Len(m)
	}
	window, err := universal.New(&l)
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range []string{"a", "b", "c", "d"} {
		universal.Do(window, add, line)
	}
	window.Read(func(m *universal.Mem) {
		for i, line := range lines.All(m) {
			universal.Do(window, add, "later") // This Read does not see it.
			fmt.Println(i, line)
		}
	})
	// Output:
	// 0 b
	// 1 c
	// 2 d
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

// A stack of linked nodes.
func ExamplePool() {
	type node struct {
		name string
		next universal.Ref[node]
	}
	var l universal.Layout
	top := universal.NewCell[universal.Ref[node]](&l)
	nodes := universal.NewGrowingPool[node](&l)
	push := func(m *universal.Mem, name string) bool {
		r, ok := nodes.Alloc(m) // Only a pool of fixed size can run out.
		if ok {
			nodes.Set(m, r, node{name, top.Get(m)})
			top.Set(m, r)
		}
		return ok
	}
	pop := func(m *universal.Mem, _ struct{}) string {
		r := top.Get(m)
		if r.IsNil() {
			return "empty"
		}
		n := nodes.Get(m, r)
		top.Set(m, n.next)
		nodes.Free(m, r)
		return n.name
	}
	stack, err := universal.New(&l)
	if err != nil {
		log.Fatal(err)
	}
	universal.Do(stack, push, "a")
	universal.Do(stack, push, "b")
	fmt.Println(universal.Do(stack, pop, struct{}{}))
	// Output: b
}
