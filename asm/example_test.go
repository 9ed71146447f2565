package asm_test

import (
	"fmt"

	"github.com/atomkit/atomkit/asm"
)

// A sum and a count that change together give a mean that is always right.
func ExampleUint64Pair() {
	var stats asm.Uint64Pair
	for _, sample := range []uint64{10, 20, 60} {
		sum, count := stats.Load()
		for !stats.CompareAndSwap(sum, count, sum+sample, count+1) {
			sum, count = stats.Load()
		}
	}
	sum, count := stats.Load()
	fmt.Println(sum / count)
	// Output: 30
}

func ExampleCompareExchange64() {
	owner := new(uint64)
	fmt.Println(asm.CompareExchange64(owner, 0, 7))
	fmt.Println(asm.CompareExchange64(owner, 0, 8)) // The loser learns who won.
	// Output:
	// 0
	// 7
}

func ExampleFeatures() {
	fmt.Println(asm.Features())
}
