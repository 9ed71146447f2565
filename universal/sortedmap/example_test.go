package sortedmap_test

import (
	"cmp"
	"fmt"

	"github.com/atomkit/atomkit/universal/sortedmap"
)

// A ring of consistent hashing: a key belongs to the first server at or after it.
func ExampleMap() {
	servers := sortedmap.NewGrowing[uint32, string](cmp.Compare)
	servers.Put(1000, "east")
	servers.Put(5000, "west")
	for _, hash := range []uint32{3000, 7000} {
		_, server, ok := servers.Ceiling(hash)
		if !ok {
			_, server, _ = servers.Min()
		}
		fmt.Println(hash, server)
	}
	// Output:
	// 3000 west
	// 7000 east
}

func ExampleMap_From() {
	events := sortedmap.NewGrowing[int, string](cmp.Compare)
	for minute, event := range []string{"start", "load", "spike", "stop"} {
		events.Put(10*minute, event)
	}
	for minute, event := range events.From(5) {
		if minute >= 30 {
			break
		}
		events.Delete(minute) // The loop may change the map.
		fmt.Println(minute, event)
	}
	fmt.Println(events.Floor(25))
	// Output:
	// 10 load
	// 20 spike
	// 0 start true
}
