package asm

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// CPU describes the processor, and the instructions that this package uses on it.
type CPU struct {
	Arch      string // as in runtime.GOARCH
	Model     string // "unknown" if the processor does not say
	CacheLine int    // in bytes; 64 if the processor does not say
	PairCAS   string // what compares and swaps a Uint64Pair
	PairLoad  string // what loads a Uint64Pair
}

const stripedLocks = "striped locks"

// Features describes the processor that the program runs on.
func Features() CPU {
	cas, load := instructions()
	return CPU{
		Arch:      runtime.GOARCH,
		Model:     cmp.Or(strings.TrimSpace(cpuid.CPU.BrandName), cpuid.CPU.VendorString, "unknown"),
		CacheLine: cmp.Or(cpuid.CPU.CacheLine, 64),
		PairCAS:   cas,
		PairLoad:  load,
	}
}

// String returns the description as one line.
func (c CPU) String() string {
	return fmt.Sprintf("%s (%s, %d-byte cache lines), pair CAS: %s, pair load: %s",
		c.Model, c.Arch, c.CacheLine, c.PairCAS, c.PairLoad)
}

// LockFree reports whether [Uint64Pair] uses the CPU's own instructions. Where
// it is false, a pair is as atomic but takes a lock.
func LockFree() bool {
	cas, _ := instructions()
	return cas != stripedLocks
}
