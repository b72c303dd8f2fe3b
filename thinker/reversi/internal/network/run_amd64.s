#include "go_asm.h"
#include "textflag.h"

// An entry is added as two vectors of 16-bit words, whole into Y4 and Y6 and by
// their high bytes into Y5 and Y7. The low bytes' sums follow from the two.
#define ENTRY(turn, shape) \
	MOVWLZX (2*(turn*const_Shapes+shape))(BX), AX; ADDL (4*shape)(DX), AX; SHLL $6, AX; \
	VMOVDQU (SI)(AX*1), Y8; VMOVDQU 32(SI)(AX*1), Y9; \
	VPADDW Y8, Y4, Y4; VPSRLW $8, Y8, Y8; VPADDW Y8, Y5, Y5; \
	VPADDW Y9, Y6, Y6; VPSRLW $8, Y9, Y9; VPADDW Y9, Y7, Y7

#define TURN(turn, a, b, c, d) \
	VPXOR Y4, Y4, Y4; VPXOR Y5, Y5, Y5; VPXOR Y6, Y6, Y6; VPXOR Y7, Y7, Y7; \
	ENTRY(turn, 0); ENTRY(turn, 1); ENTRY(turn, 2); ENTRY(turn, 3); ENTRY(turn, 4); ENTRY(turn, 5); \
	ENTRY(turn, 6); ENTRY(turn, 7); ENTRY(turn, 8); ENTRY(turn, 9); ENTRY(turn, 10); ENTRY(turn, 11); \
	VPSLLW $8, Y5, Y8; VPSUBW Y8, Y4, Y4; VPADDW Y4, a, a; VPADDW Y5, b, b; \
	VPSLLW $8, Y7, Y9; VPSUBW Y9, Y6, Y6; VPADDW Y6, c, c; VPADDW Y7, d, d

#define COUNTS(at, sum) VMOVDQU at(R8), sum; VPADDW at(R9), sum, sum; VPADDW at(R10), sum, sum

#define ACTIVATE(at, sum) VPMAXSW Y15, sum, sum; VMOVDQU sum, at(SP)

#define PRODUCTS(at, sum) VPMADDWD (Head_Hidden+at)(DI), Y8, Y9; VPADDD Y9, sum, sum

#define PAIR(i) \
	VPBROADCASTD (4*(i))(SP), Y8; \
	PRODUCTS(128*(i), Y0); PRODUCTS(128*(i)+32, Y1); PRODUCTS(128*(i)+64, Y2); PRODUCTS(128*(i)+96, Y3)

#define FOUR_PAIRS(i) PAIR(i); PAIR(i+1); PAIR(i+2); PAIR(i+3)

#define OUTPUT(at, sum) VPSRAD $const_HiddenShift, sum, sum; VPMAXSD Y15, sum, sum; VPMULLD (Head_Output+at)(DI), sum, sum

// func run(entries *[Entries]Entry, c *shape.Contents, first, second, third *[Wide]int16, h *Head) int32
TEXT ·run(SB), NOSPLIT, $0-52
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	JMP  runAVX2<>(SB)

portable:
	JMP ·runPortable(SB)

// Its frame holds the first layer.
TEXT runAVX2<>(SB), NOSPLIT, $128-52
	MOVQ entries+0(FP), SI
	MOVQ c+8(FP), BX
	MOVQ first+16(FP), R8
	MOVQ second+24(FP), R9
	MOVQ third+32(FP), R10
	MOVQ h+40(FP), DI
	LEAQ ·starts(SB), DX
	VPXOR Y15, Y15, Y15
	COUNTS(0, Y0); COUNTS(32, Y1); COUNTS(64, Y2); COUNTS(96, Y3)
	TURN(0, Y0, Y1, Y2, Y3)
	TURN(1, Y1, Y2, Y3, Y0)
	TURN(2, Y2, Y3, Y0, Y1)
	TURN(3, Y3, Y0, Y1, Y2)
	ACTIVATE(0, Y0); ACTIVATE(32, Y1); ACTIVATE(64, Y2); ACTIVATE(96, Y3)

	VMOVDQU Head_Bias(DI), Y0
	VMOVDQU (Head_Bias+32)(DI), Y1
	VMOVDQU (Head_Bias+64)(DI), Y2
	VMOVDQU (Head_Bias+96)(DI), Y3
	FOUR_PAIRS(0); FOUR_PAIRS(4); FOUR_PAIRS(8); FOUR_PAIRS(12)
	FOUR_PAIRS(16); FOUR_PAIRS(20); FOUR_PAIRS(24); FOUR_PAIRS(28)

	OUTPUT(0, Y0); OUTPUT(32, Y1); OUTPUT(64, Y2); OUTPUT(96, Y3)
	VPADDD Y1, Y0, Y0
	VPADDD Y3, Y2, Y2
	VPADDD Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1; VPADDD X1, X0, X0
	VPSHUFD $0x4e, X0, X1;   VPADDD X1, X0, X0
	VPSHUFD $0xb1, X0, X1;   VPADDD X1, X0, X0
	VMOVD X0, AX
	MOVL  AX, ret+48(FP)
	VZEROUPPER
	RET
