package llsc_test

import (
	"fmt"

	"github.com/atomkit/atomkit/llsc"
)

func ExampleWord() {
	var w llsc.Word
	v, link := w.LoadLinked()
	w.Store(1)
	w.Store(0) // The old value is back, which would fool a compare-and-swap.
	fmt.Println(w.StoreConditional(link, v+1))

	v, link = w.LoadLinked()
	fmt.Println(w.StoreConditional(link, v+1), w.Load())
	// Output:
	// false
	// true 1
}

// A lock-free stack.
func ExamplePointer() {
	type node struct {
		name string
		next *node
	}
	var top llsc.Pointer[node]
	for _, name := range []string{"first", "second"} {
		for {
			next, link := top.LoadLinked()
			if top.StoreConditional(link, &node{name, next}) {
				break
			}
		}
	}
	fmt.Println(top.Load().name, top.Load().next.name)
	// Output: second first
}
