//go:build !purego

#include "textflag.h"

// ALIGNED leaves in DI the two words that the pair's mark names, or goes to
// unsettled if they are not 16-byte-aligned, as with a mark of 0.
#define ALIGNED \
	MOVQ  p+0(FP), DI; \
	ADDQ  16(DI), DI;  \
	DECQ  DI;          \
	TESTB $15, DI;     \
	JNE   unsettled

// EXCHANGE leaves what the pair held in AX and DX, and sets ZF if it swapped.
#define EXCHANGE \
	MOVQ old1+8(FP), AX;  \
	MOVQ old2+16(FP), DX; \
	MOVQ new1+24(FP), BX; \
	MOVQ new2+32(FP), CX; \
	LOCK;                 \
	CMPXCHG16B (DI)

// func loadPair(p *Uint64Pair) (v1, v2 uint64)
TEXT ·loadPair(SB), NOSPLIT, $0-24
	CMPB ·vectorAccess(SB), $0
	JEQ  cas
	ALIGNED

	// A plain load is sequentially consistent because every store is fenced.
	// The caller gets word stores back sooner than a vector store.
	VMOVDQA (DI), X0
	VMOVQ   X0, AX
	VPEXTRQ $1, X0, DX
	MOVQ    AX, v1+8(FP)
	MOVQ    DX, v2+16(FP)
	RET

cas:
	CMPB ·hasCX16(SB), $0
	JEQ  locked
	ALIGNED

	// Replacing zero by zero changes nothing, and returns what is there.
	XORL AX, AX
	XORL DX, DX
	XORL BX, BX
	XORL CX, CX
	LOCK
	CMPXCHG16B (DI)
	MOVQ AX, v1+8(FP)
	MOVQ DX, v2+16(FP)
	RET

locked:
	JMP ·loadLocked(SB)

unsettled:
	JMP ·loadUnsettled(SB)

// func storeVector(p *Uint64Pair, v1, v2 uint64)
TEXT ·storeVector(SB), NOSPLIT, $0-24
	ALIGNED
	VMOVQ   v1+8(FP), X0
	VPINSRQ $1, v2+16(FP), X0, X0
	VMOVDQA X0, (DI)

	// Keep later loads behind the store. A locked no-op is cheaper than MFENCE.
	LOCK
	ORQ $0, v1+8(FP)
	RET

unsettled:
	JMP ·storeUnsettled(SB)

// func casPair(p *Uint64Pair, old1, old2, new1, new2 uint64) bool
TEXT ·casPair(SB), NOSPLIT, $0-41
	CMPB ·hasCX16(SB), $0
	JEQ  locked
	ALIGNED
	EXCHANGE
	SETEQ ret+40(FP)
	RET

locked:
	JMP ·casLocked(SB)

unsettled:
	JMP ·casUnsettled(SB)

// func exchangePair(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64)
TEXT ·exchangePair(SB), NOSPLIT, $0-56
	CMPB ·hasCX16(SB), $0
	JEQ  locked
	ALIGNED
	EXCHANGE
	MOVQ AX, prev1+40(FP)
	MOVQ DX, prev2+48(FP)
	RET

locked:
	JMP ·exchangeLocked(SB)

unsettled:
	JMP ·exchangeUnsettled(SB)

// func exchange64(addr *uint64, old, new uint64) (prev uint64)
TEXT ·exchange64(SB), NOSPLIT, $0-32
	MOVQ addr+0(FP), DI
	MOVQ old+8(FP), AX
	MOVQ new+16(FP), CX
	LOCK
	CMPXCHGQ CX, (DI)
	MOVQ AX, prev+24(FP)
	RET

// func pause()
TEXT ·pause(SB), NOSPLIT, $0-0
	PAUSE
	RET
