package mcas_test

import (
	"fmt"

	"github.com/atomkit/atomkit/mcas"
)

func Example() {
	var from, to mcas.Loc[int]
	from.Store(100)

	for { // From any goroutine.
		a, b := from.Load(), to.Load()
		if mcas.CAS(mcas.Swap(&from, a, a-10), mcas.Swap(&to, b, b+10)) {
			break
		}
	}
	fmt.Println(from.Load(), to.Load())
	// Output: 90 10
}

func ExampleCAS() {
	var open mcas.Loc[bool]
	var seats mcas.Loc[int]
	var lastGuest mcas.Loc[string]
	open.Store(true)
	seats.Store(2)

	booked := mcas.CAS(
		mcas.Compare(&open, true),
		mcas.Swap(&seats, 2, 1),
		mcas.Swap(&lastGuest, "", "guest 1"),
	)
	fmt.Println(booked, seats.Load(), lastGuest.Load())
	// Output: true 1 guest 1
}

func ExampleLoc() {
	var name mcas.Loc[string]
	name.Store("blue")
	fmt.Println(name.Load())
	// Output: blue
}
