//go:build !purego

#include "textflag.h"

// Ordering: each load below acquires and each store releases. Arm never moves
// an acquiring load ahead of a releasing store, so these and sync/atomic's LDAR
// and STLR are sequentially consistent together, with no separate barrier.
// The one exception is the LDP in loadPair, which has its own argument.

// ALIGNED leaves in R0 the two words that the pair's mark names, or goes to
// unsettled if they are not 16-byte-aligned, as with a mark of 0. The mark is
// acquired, so that values which settle has moved are read after it; and
// loadPair orders its LDP by that LDAR.
#define ALIGNED \
	MOVD p+0(FP), R0; \
	ADD  $16, R0, R1; \
	LDAR (R1), R1;    \
	ADD  R1, R0;      \
	SUB  $1, R0;      \
	TST  $15, R0;     \
	BNE  unsettled

#define OPERANDS \
	MOVD old1+8(FP), R2;  \
	MOVD old2+16(FP), R3; \
	MOVD new1+24(FP), R4; \
	MOVD new2+32(FP), R5

// CASPAL compares the pair at R0 with (R6, R7) and stores (R4, R5). The
// assembler has only CASPD, the form without ordering, so it is encoded here.
#define CASPAL WORD $(0x4860FC00 | 6<<16 | 0<<5 | 4)

// EXCHANGE stores (R4, R5) at R0 if (R2, R3) is there, and leaves what was
// there in (R6, R7). Without LSE it stores on a mismatch too, the values that
// it read: only a store that succeeds proves that LDAXP did not tear. That loop
// repeats when the reservation is lost, and waits for nobody.
#define EXCHANGE \
	MOVBU ·hasLSE(SB), R1;    \
	CBZ   R1, exclusive;      \
	MOVD  R2, R6;             \
	MOVD  R3, R7;             \
	CASPAL;                   \
	B     done;               \
exclusive:                    \
	LDAXP (R0), (R6, R7);     \
	CMP   R2, R6;             \
	CCMP  EQ, R3, R7, $0;     \
	CSEL  EQ, R4, R6, R8;     \
	CSEL  EQ, R5, R7, R9;     \
	STLXP (R8, R9), (R0), R1; \
	CBNZ  R1, exclusive;      \
done:

// func loadPair(p *Uint64Pair) (v1, v2 uint64)
TEXT ·loadPair(SB), NOSPLIT, $0-24
	ALIGNED
	MOVBU ·hasLSE2(SB), R1
	CBZ   R1, exchange

	// LDP is atomic here, but has no ordering of its own. It cannot move ahead of the
	// LDAR in ALIGNED, which cannot move ahead of an earlier releasing store, to any
	// address. The barrier keeps every later access behind it. Together they order it
	// as an LDAR would be.
	LDP  (R0), (R6, R7)
	DMB  $9             // ISHLD
	MOVD R6, v1+8(FP)
	MOVD R7, v2+16(FP)
	RET

exchange:
	// Replacing zero by zero changes nothing, and returns what is there.
	MOVD ZR, R2
	MOVD ZR, R3
	MOVD ZR, R4
	MOVD ZR, R5
	EXCHANGE
	MOVD R6, v1+8(FP)
	MOVD R7, v2+16(FP)
	RET

unsettled:
	JMP ·loadUnsettled(SB)

// func casPair(p *Uint64Pair, old1, old2, new1, new2 uint64) bool
TEXT ·casPair(SB), NOSPLIT, $0-41
	ALIGNED
	OPERANDS
	EXCHANGE
	CMP  R2, R6
	CCMP EQ, R3, R7, $0
	CSET EQ, R1
	MOVB R1, ret+40(FP)
	RET

unsettled:
	JMP ·casUnsettled(SB)

// func exchangePair(p *Uint64Pair, old1, old2, new1, new2 uint64) (prev1, prev2 uint64)
TEXT ·exchangePair(SB), NOSPLIT, $0-56
	ALIGNED
	OPERANDS
	EXCHANGE
	MOVD R6, prev1+40(FP)
	MOVD R7, prev2+48(FP)
	RET

unsettled:
	JMP ·exchangeUnsettled(SB)

// func exchange64(addr *uint64, old, new uint64) (prev uint64)
TEXT ·exchange64(SB), NOSPLIT, $0-32
	MOVD   addr+0(FP), R0
	MOVD   old+8(FP), R2
	MOVD   new+16(FP), R4
	MOVBU  ·hasLSE(SB), R1
	CBZ    R1, exclusive
	CASALD R2, (R0), R4
	MOVD   R2, prev+24(FP)
	RET

exclusive:
	// One word cannot tear, so a mismatch needs no store.
	LDAXR (R0), R6
	CMP   R2, R6
	BNE   done
	STLXR R4, (R0), R1
	CBNZ  R1, exclusive

done:
	MOVD R6, prev+24(FP)
	RET

// func pause()
TEXT ·pause(SB), NOSPLIT, $0-0
	// YIELD takes no time on a core with one thread. ISB drains the pipeline,
	// which takes about as long as x86's PAUSE.
	ISB $15
	RET
