// Package asm provides the atomic instructions that sync/atomic lacks: a
// 128-bit compare-and-swap with its load and store, a compare-and-swap that
// returns what it found, and the spin-wait hint. Here a sum and a count change together, so
// their mean is always right:
//
//	var stats asm.Uint64Pair
//	for _, sample := range []uint64{10, 20, 60} {
//		sum, count := stats.Load()
//		for !stats.CompareAndSwap(sum, count, sum+sample, count+1) {
//			sum, count = stats.Load()
//		}
//	}
//	sum, count := stats.Load()
//	fmt.Println(sum / count)
//	// Output: 30
//
// Every operation is sequentially consistent, and synchronizes as those of
// sync/atomic do, for the race detector too.
//
// The instructions are chosen when the program starts; [Features] names them.
//
//	CPU                              compare-and-swap   load
//	amd64, Intel or AMD with AVX     LOCK CMPXCHG16B    VMOVDQA
//	amd64, others with CX16          LOCK CMPXCHG16B    the same
//	amd64 emulated by QEMU           LOCK CMPXCHG16B    the same
//	arm64 with LSE2 (v8.4)           CASPAL             LDAR, LDP, DMB ISHLD
//	arm64 with LSE (v8.1)            CASPAL             the same
//	arm64 v8.0                       LDAXP, STLXP       the same
//	all else, and -tags purego       striped locks      the same
//
// A load that is a compare-and-swap writes its cache line, so readers contend there. LSE2 is
// detected on Linux, macOS and Windows. Its load has been checked only by disassembly, and on
// one thread under emulation.
//
// The progress guarantees below hold where [LockFree] is true. On arm64 v8.0
// the hardware may fail and repeat any exclusive store, so there "wait-free"
// means lock-free, as it does for sync/atomic.
package asm
