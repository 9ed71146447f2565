// Package ring provides a bounded first-in, first-out queue that is wait-free until a call asks
// to sleep. It does the work of a buffered channel, for any number of producers and consumers:
//
//	ctx := context.Background()
//	words, err := ring.New[string](2)
//	if err != nil {
//		log.Fatal(err)
//	}
//	go func() {
//		defer words.Close()
//		for _, word := range []string{"one", "two", "three"} {
//			if words.Enqueue(ctx, word) != nil {
//				return
//			}
//		}
//	}()
//	for word := range words.All(ctx) {
//		fmt.Println(word)
//	}
//	// Output:
//	// one
//	// two
//	// three
//
// Unlike a send on a closed channel, a late Enqueue gets an error.
//
// Every call that moves one item is linearizable: [Queue.TryDequeue] fails only if the queue is
// empty, and [Queue.TryEnqueue] only if it is full or closed. Both are wait-free. An enqueue
// synchronizes before the dequeue that receives its item, and a dequeued item is not kept alive.
// Go's allocator, collector and scheduler stand outside the guarantees, and so does waking a
// goroutine, which is a channel operation that does not block.
//
// Calls that sleep are served in turn. A blocking call may overtake one that sleeps, but only until
// that has waited about a millisecond; Try calls and [Queue.Overwrite] always may. The price of taking
// turns is that a sleeper which is woken and then stalls holds up the blocking calls behind it.
// A call spins and yields for some tens of microseconds before it sleeps, so an idle queue uses no CPU.
//
// A call that meets another at work may pause for some microseconds, if that has lately let items
// stream: it keeps two CPUs off each other's cache lines.
//
// A queue takes under 1 KB, and for each item 20 bytes and its size, rounded up to a multiple
// of 8. Moving an item allocates only where a goroutine stalls, keeps losing races, or sleeps, and
// for items of 128 KiB or more, whose every copy Go allocates.
package ring
