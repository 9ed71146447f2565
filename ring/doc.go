// Package ring provides a bounded first-in, first-out queue that no stalled goroutine can
// jam. It does the work of a buffered channel, for any number of producers and consumers:
//
//	jobs, err := ring.New[Job](1024)
//	...
//	err = jobs.Enqueue(ctx, job)        // ch <- job
//	for job := range jobs.All(ctx) {…}  // for job := range ch {…}
//	jobs.Close()                        // close(ch), but a late Enqueue gets an error
//
// Every call that moves one item is linearizable: [Queue.TryDequeue] fails only if the queue is
// empty, and [Queue.TryEnqueue] only if it is full or closed. Both are wait-free. An enqueue
// synchronizes before the dequeue that receives its item, and a dequeued item is not kept alive.
// Go's allocator, collector and scheduler stand outside the guarantees, and so does waking a
// goroutine, which is a channel operation that does not block.
//
// Calls that sleep are served in turn. A blocking call may overtake one that sleeps, but not once
// that has waited for a millisecond; Try calls and [Queue.Overwrite] always may. A blocking call
// spins for a few microseconds at most, so an idle queue uses no CPU.
//
// A queue takes under 1 KB, and for each item 20 bytes and its size, rounded up to a multiple
// of 8. Moving an item allocates only where a goroutine stalls, keeps losing races, or sleeps.
package ring
