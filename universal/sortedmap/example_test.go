package sortedmap_test

import (
	"cmp"
	"fmt"
	"log"

	"github.com/atomkit/atomkit/universal/sortedmap"
)

// A ring of consistent hashing: a key belongs to the first server at or after it.
func ExampleMap() {
	servers, err := sortedmap.New[uint32, string](64, 0, cmp.Compare)
	if err != nil {
		log.Fatal(err)
	}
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
