//go:build !purego && !race && !atomkit_sched

#include "textflag.h"

// func copyWords(dst, src unsafe.Pointer, n uintptr)
TEXT ·copyWords(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	CMPQ CX, $16
	JB   pairs
	CMPB ·hasAVX(SB), $0
	JEQ  pairs

sixteen:
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	VMOVDQU 64(SI), Y2
	VMOVDQU 96(SI), Y3
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VMOVDQU Y2, 64(DI)
	VMOVDQU Y3, 96(DI)
	ADDQ    $128, SI
	ADDQ    $128, DI
	SUBQ    $16, CX
	CMPQ    CX, $16
	JAE     sixteen
	VZEROUPPER

pairs:
	CMPQ   CX, $2
	JB     last
	MOVUPS (SI), X0
	MOVUPS X0, (DI)
	ADDQ   $16, SI
	ADDQ   $16, DI
	SUBQ   $2, CX
	JMP    pairs

last:
	TESTQ CX, CX
	JEQ   done
	MOVQ  (SI), AX
	MOVQ  AX, (DI)

done:
	RET
