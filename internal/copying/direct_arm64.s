//go:build !purego && !race && !atomkit_sched

#include "textflag.h"

// The validating load is an LDAR, which holds back later accesses and not
// earlier ones. Without this barrier (DMB ISHLD) a load of the copy could take
// effect after it, and return a word that was overwritten since.
#define AFTER_LOADS DMB $0x9

// The SC that freed a buffer ends in an STLXR, which holds back earlier accesses
// and not later ones. Without this barrier (DMB ISHST) a store to the buffer
// could show before the SC, and a reader would validate a torn copy.
#define BEFORE_STORES DMB $0xA

// func afterLoads()
TEXT ·afterLoads(SB), NOSPLIT, $0-0
	AFTER_LOADS
	RET

// func beforeStores()
TEXT ·beforeStores(SB), NOSPLIT, $0-0
	BEFORE_STORES
	RET

// func Fence()
TEXT ·Fence(SB), NOSPLIT, $0-0
	// Only STLR then LDAR is ordered by itself; a plain access on either side
	// needs the full barrier (DMB ISH).
	DMB $0xB
	RET

// func copyWords(dst, src unsafe.Pointer, n uintptr)
TEXT ·copyWords(SB), NOSPLIT, $0-24
	MOVD dst+0(FP), R0
	MOVD src+8(FP), R1
	MOVD n+16(FP), R2
	BEFORE_STORES

eight:
	CMP    $8, R2
	BLO    single
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	SUB    $8, R2
	B      eight

single:
	CBZ    R2, done
	MOVD.P 8(R1), R3
	MOVD.P R3, 8(R0)
	SUB    $1, R2
	B      single

done:
	AFTER_LOADS
	RET
