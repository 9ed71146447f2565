package collections_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// Nobody can see the job in both maps, or in neither.
func ExampleMap() {
	e := stmlite.New(stmlite.Locking) // Faster than stmlite.Default(), but not lock-free.
	waiting, running := collections.NewMap[string, int](), collections.NewMap[string, int]()
	waiting.Put(e, "build", 7)
	if err := e.Atomically(func(tx *stmlite.Tx) error {
		if job, ok := waiting.Get(tx, "build"); ok {
			waiting.Delete(tx, "build")
			running.Put(tx, "build", job)
		}
		return nil
	}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(waiting.Len(e), running.Len(e))
	// Output: 0 1
}

// Take from whichever queue has an item, and sleep while neither has.
func ExampleQueue() {
	ctx, e := context.Background(), stmlite.Default()
	urgent, routine := collections.NewQueue[string](10), collections.NewQueue[string](0)
	go func() { _ = routine.TryPut(e, "sweep") }()

	job, err := stmlite.Do(e, func(tx *stmlite.Tx) (string, error) {
		if job, ok := urgent.TryTake(tx); ok {
			return job, nil
		}
		return routine.Take(ctx, tx) // It sleeps on all that the body has read, so on both.
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(job)
	// Output: sweep
}

// A consumer drains the queue, and then learns that it is closed.
func ExampleQueue_Close() {
	ctx, e, jobs := context.Background(), stmlite.Default(), collections.NewQueue[string](1)
	go func() {
		defer jobs.Close(e)
		for _, job := range []string{"build", "test"} {
			if jobs.Put(ctx, e, job) != nil {
				return
			}
		}
	}()
	for {
		job, err := jobs.Take(ctx, e)
		if errors.Is(err, collections.ErrClosed) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		fmt.Println(job)
	}
	// Output:
	// build
	// test
}

// A count of references, which leaves the map when it reaches 0.
func ExampleMap_Update() {
	e, refs := stmlite.Default(), collections.NewMap[string, int]()
	for _, change := range []int{+1, +1, -2} {
		fmt.Println(refs.Update(e, "config", func(n int, _ bool) (int, bool) { return n + change, n+change > 0 }))
	}
	// Output:
	// 1 true
	// 2 true
	// 0 false
}

func ExampleTreeMap() {
	e, meetings := stmlite.Default(), collections.NewTreeMap[int, string]()
	meetings.Put(e, 14, "review")
	meetings.Put(e, 9, "planning")
	meetings.Put(e, 11, "interview")
	for hour, name := range meetings.Range(e, 0, 12) {
		fmt.Println(hour, name)
	}
	fmt.Println(meetings.Ceiling(e, 12))
	// Output:
	// 9 planning
	// 11 interview
	// 14 review true
}

func ExampleSkipSet() {
	e, ports := stmlite.Default(), collections.NewSkipSet[int]()
	fmt.Println(ports.Add(e, 443), ports.Add(e, 80), ports.Add(e, 443), slices.Collect(ports.All(e)))
	// Output: true true false [80 443]
}

func ExampleListSet() {
	e, tags := stmlite.Default(), collections.NewListSet[string]()
	tags.Add(e, "beta")
	fmt.Println(tags.Remove(e, "beta"), tags.Contains(e, "beta"))
	// Output: true false
}

func ExampleVector() {
	e, path := stmlite.Default(), collections.NewVector[string]()
	path.Append(e, "usr")
	path.Append(e, "bin")
	_ = path.Set(e, 1, "lib")
	fmt.Println(path.Pop(e))
	// Output: lib true
}
