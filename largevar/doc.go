// Package largevar provides atomic variables of any size. A reader always gets a whole value, and a
// writer does not allocate a new one. With a struct Route of three fields:
//
//	route, err := largevar.NewWeak(Route{Host: "blue", Port: 80}, 0)
//	if err != nil {
//		log.Fatal(err)
//	}
//	route.Update(func(r *Route) bool {
//		r.Host = "green"
//		r.Version++
//		return true
//	})
//	fmt.Printf("%+v\n", route.Load())
//	// Output: {Host:green Port:80 Version:1}
//
// A handle, from Attach, adds load-linked, validate and store-conditional, as package llsc has for a word.
// The algorithms are those of Anderson and Moir, "Universal Constructions for Large Objects".
//
// [Weak] is the small and fast one: its Load is lock-free, and its LoadLinked
// gives up when a store interferes. [Var] pays more memory for a Load and a
// LoadLinked that are wait-free and always return a value.
//
// Old values stay reachable from the buffers that they were in. For each writer, a Weak
// keeps up to 3 alive, and a Var about 6*procs: a hundred by default, or more on over 8 CPUs.
// So a Var that holds a copy-on-write map of 1 MB retains 100 MB. Take a Weak for such values.
//
// T may be any type. It is copied shallowly, as by assignment, so what a stored
// value points to must not change afterwards: a reader may still be using it.
// Go itself puts a local variable of over 128 KiB on the heap, so load such a value into
// one that you keep.
//
// Every operation is linearizable, and a store synchronizes before each load
// that observes it. The algorithms serve a fixed number of goroutines, procs. A
// handle holds one of procs slots until it is closed; other calls borrow from
// procs more, and sleep while all of those are taken, to be served in turn. So the progress
// guarantees hold for up to procs such calls at once. They are the algorithms' own: Go's
// allocator, collector and scheduler stand outside them. A call that gets a slot takes no
// lock, and does not allocate once that slot has stored.
package largevar
