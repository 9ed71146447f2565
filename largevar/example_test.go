package largevar_test

import (
	"fmt"
	"log"

	"github.com/atomkit/atomkit/largevar"
)

type Route struct {
	Host    string
	Port    int
	Version int
}

func ExampleWeak() {
	route, err := largevar.NewWeak(Route{Host: "blue", Port: 80}, 0)
	if err != nil {
		log.Fatal(err)
	}
	route.Update(func(r *Route) bool {
		r.Host = "green"
		r.Version++
		return true
	})
	fmt.Printf("%+v\n", route.Load())
	// Output: {Host:green Port:80 Version:1}
}

func ExampleWeakHandle() {
	route, err := largevar.NewWeak(Route{Host: "blue", Port: 80}, 0)
	if err != nil {
		log.Fatal(err)
	}
	h, err := route.Attach()
	if err != nil {
		log.Fatal(err)
	}
	defer h.Close()

	var r Route
	for done := false; !done; {
		if _, ok := h.LoadLinked(&r); ok { // If not, the store would fail too.
			r.Port++
			done = h.StoreConditional(&r)
		}
	}
	fmt.Println(route.Load().Port)
	// Output: 81
}

func ExampleVar() {
	route, err := largevar.New(Route{Host: "blue"}, 0)
	if err != nil {
		log.Fatal(err)
	}
	route.Store(Route{Host: "green", Port: 443})
	fmt.Printf("%+v\n", route.Load()) // Wait-free, however many are storing.
	// Output: {Host:green Port:443 Version:0}
}

func ExampleHandle() {
	route, err := largevar.New(Route{Host: "blue"}, 0)
	if err != nil {
		log.Fatal(err)
	}
	h, err := route.Attach()
	if err != nil {
		log.Fatal(err)
	}
	defer h.Close()

	var r Route
	h.LoadLinked(&r)
	route.Store(r) // Even the same value breaks the link.
	fmt.Println(h.Validate(), h.StoreConditional(&r))
	// Output: false false
}
