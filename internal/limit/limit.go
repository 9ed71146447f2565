// Package limit holds the size limits that the packages share, and words the
// error for a size outside them.
package limit

import (
	"errors"
	"fmt"
	"math/bits"
)

const (
	// Procs is the most goroutines that an object can be made for.
	Procs = 1 << 16

	// Elements is the most elements of an array, a pool or a container.
	Elements = 1 << 30

	// Bytes is the most memory of an object: 64 GiB, or 1 GiB in a 32-bit program.
	Bytes uint64 = 1 << (30 + 6*(bits.UintSize/64))
)

// Check returns an error unless lo <= n <= hi. The name starts with the package's,
// as in "queue: capacity".
func Check(name string, n, lo, hi int) error {
	if n < lo || n > hi {
		return fmt.Errorf("%s is %d, must be from %d to %d", name, n, lo, hi)
	}
	return nil
}

// Container checks the sizes that the constructor of a bounded container takes.
func Container(pkg string, capacity, procs int) error {
	return errors.Join(Check(pkg+": capacity", capacity, 1, Elements), Check(pkg+": procs", procs, 0, Procs))
}
