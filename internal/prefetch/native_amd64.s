//go:build !purego

#include "textflag.h"

// func forWrite(word *shared.Uint64)
TEXT ·forWrite(SB), NOSPLIT, $0-8
	MOVQ word+0(FP), AX
	// PREFETCHW (AX), which Go's assembler lacks. CPUs without it take it as a no-op.
	BYTE $0x0F; BYTE $0x0D; BYTE $0x08
	RET
