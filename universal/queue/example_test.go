package queue_test

import (
	"context"
	"fmt"
	"log"

	"github.com/atomkit/atomkit/universal/queue"
)

func ExampleQueue() {
	ctx := context.Background()
	jobs, err := queue.New[string](2, 0)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		defer jobs.Close()
		for _, job := range []string{"fetch", "build", "test"} {
			if jobs.Enqueue(ctx, job) != nil {
				return
			}
		}
	}()
	for {
		job, err := jobs.Dequeue(ctx)
		if err != nil {
			fmt.Println(err)
			break
		}
		fmt.Println(job)
	}
	// Output:
	// fetch
	// build
	// test
	// queue: closed
}
