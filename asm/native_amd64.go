//go:build !purego

package asm

import (
	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

var (
	hasCX16 = cpu.X86.HasCX16

	// Intel and AMD document that an aligned 16-byte access is atomic on their
	// processors with AVX. Other vendors have not promised it. QEMU's emulator
	// goes by their names, and makes two accesses of it.
	vectorAccess = hasCX16 && cpu.X86.HasAVX && cpuid.CPU.HypervisorVendorID != cpuid.QEMU &&
		(cpuid.CPU.VendorID == cpuid.Intel || cpuid.CPU.VendorID == cpuid.AMD)
)

// The assembly jumps to these on a CPU without CX16.
var _, _ = loadLocked, casLocked

func instructions() (cas, load string) {
	const cx16 = "LOCK CMPXCHG16B"
	switch {
	case vectorAccess:
		return cx16, "VMOVDQA"
	case hasCX16:
		return cx16, cx16
	default:
		return stripedLocks, stripedLocks
	}
}

//go:noescape
func storeVector(p *Uint64Pair, v1, v2 uint64)

// The assembly jumps to this when the mark is not right.
var _ = storeUnsettled

func storeUnsettled(p *Uint64Pair, v1, v2 uint64) {
	settle(p)
	storeVector(p, v1, v2)
}
