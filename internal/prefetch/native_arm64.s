//go:build !purego

#include "textflag.h"

// func forWrite(word *shared.Uint64)
TEXT ·forWrite(SB), NOSPLIT, $0-8
	MOVD word+0(FP), R0
	PRFM (R0), PSTL1KEEP
	RET
