#include "textflag.h"

// An entry of rows is 96 bytes, or three vectors.

// ADD_ROW adds the entry for the low byte of discs, and moves on to the next byte.
#define ADD_ROW(row, discs, a, b, c) \
	MOVBLZX discs, CX; \
	SHRQ    $8, discs; \
	LEAL    (CX)(CX*2), CX; \
	SHLL    $5, CX; \
	VPADDW  (row*256*96)(SI)(CX*1), a, a; \
	VPADDW  (row*256*96+32)(SI)(CX*1), b, b; \
	VPADDW  (row*256*96+64)(SI)(CX*1), c, c

#define ADD_BOTH(row) ADD_ROW(row, AX, Y0, Y1, Y2); ADD_ROW(row, BX, Y3, Y4, Y5)

#define STORE(ones, twos, at) VPADDW twos, ones, ones; VPADDW twos, ones, ones; VMOVDQU ones, at(DI)

// func read(rows *[8][256]Contents, own, rival board8.Set, c *Contents)
TEXT ·read(SB), NOSPLIT, $0-32
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ rows+0(FP), SI
	MOVQ own+8(FP), AX
	MOVQ rival+16(FP), BX
	MOVQ c+24(FP), DI
	VPXOR Y0, Y0, Y0; VPXOR Y1, Y1, Y1; VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3; VPXOR Y4, Y4, Y4; VPXOR Y5, Y5, Y5
	ADD_BOTH(0); ADD_BOTH(1); ADD_BOTH(2); ADD_BOTH(3)
	ADD_BOTH(4); ADD_BOTH(5); ADD_BOTH(6); ADD_BOTH(7)
	STORE(Y0, Y3, 0)
	STORE(Y1, Y4, 32)
	STORE(Y2, Y5, 64)
	VZEROUPPER
	RET

portable:
	JMP ·readPortable(SB)
