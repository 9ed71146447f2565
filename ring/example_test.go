package ring_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"sync"
	"time"

	"github.com/atomkit/atomkit/ring"
)

func Example() {
	ctx := context.Background()
	words, err := ring.New[string](2)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		defer words.Close()
		for _, word := range []string{"one", "two", "three"} {
			if words.Enqueue(ctx, word) != nil {
				return
			}
		}
	}()
	for word := range words.All(ctx) {
		fmt.Println(word)
	}
	// Output:
	// one
	// two
	// three
}

// Workers take jobs until the queue is closed and empty. A collector waits in a select for
// their results, or for the deadline.
func Example_workerPool() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel() // At the deadline, every call below returns.
	jobs, _ := ring.New[int](4)
	results, _ := ring.New[int](4)

	var workers sync.WaitGroup
	for range 3 {
		workers.Go(func() {
			for job := range jobs.All(ctx) {
				if results.Enqueue(ctx, job*job) != nil {
					return
				}
			}
		})
	}
	go func() {
		if n, err := jobs.EnqueueBatch(ctx, []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}); err != nil {
			fmt.Println("gave up after", n, "jobs:", err)
		}
		jobs.Close() // Shutdown: no more jobs, but those in the queue are done.
		workers.Wait()
		results.Close()
	}()

	sum := 0
	for !results.Closed() || results.Len() > 0 {
		select {
		case <-results.Ready():
			if square, ok := results.TryDequeue(); ok {
				sum += square
			}
		case <-ctx.Done():
			fmt.Println("gave up:", ctx.Err())
			return
		}
	}
	fmt.Println(sum)
	// Output: 385
}

// A log that keeps the latest lines, and never makes its writer wait.
func ExampleQueue_Overwrite() {
	latest, _ := ring.New[string](2)
	lost := 0
	for _, line := range []string{"start", "listen", "accept", "read"} {
		dropped, _ := latest.Overwrite(line)
		lost += dropped
	}
	latest.Close()
	fmt.Println(slices.Collect(latest.All(context.Background())), lost)
	// Output: [accept read] 2
}
