#include "textflag.h"

// A cell's activations are 32 bytes and its sums 128. So are a group's weights.

// RUNS holds the number of taps in each of the three runs, lowest byte first.
#define RUNS $0x020302

#define TILE_ARGUMENTS MOVQ out+0(FP), DI; MOVQ in+8(FP), SI; MOVQ skip+16(FP), R8; MOVQ kernel+24(FP), BX; MOVL RUNS, DX

#define CLEAR512(cell, x, y) VPXORD x, x, x; VPXORD y, y, y
#define STEP512(cell, x, y)  VPBROADCASTD (cell*32)(SI), Z26; VPDPBUSD Z24, Z26, x; VPDPBUSD Z25, Z26, y
#define STORE512(cell, x, y) VMOVDQU32 x, (cell*128)(DI); VMOVDQU32 y, (cell*128+64)(DI)

#define TWELVE(do) \
	do(0, Z0, Z1); do(1, Z2, Z3); do(2, Z4, Z5); do(3, Z6, Z7); do(4, Z8, Z9); do(5, Z10, Z11); \
	do(6, Z12, Z13); do(7, Z14, Z15); do(8, Z16, Z17); do(9, Z18, Z19); do(10, Z20, Z21); do(11, Z22, Z23)

// func twelveCells(out *int32, in *activations, skip int, kernel *[4]int8)
TEXT ·twelveCells(SB), NOSPLIT, $0-32
	TILE_ARGUMENTS
	TWELVE(CLEAR512)

run:
	MOVBLZX DX, CX
	SHLL    $3, CX

group:
	VMOVDQU32 (BX), Z24
	VMOVDQU32 64(BX), Z25
	TWELVE(STEP512)
	ADDQ $4, SI
	ADDQ $128, BX
	DECL CX
	JNE  group
	ADDQ R8, SI
	SHRL $8, DX
	JNE  run
	TWELVE(STORE512)
	VZEROUPPER
	RET

DATA ones<>+0(SB)/8, $0x0001000100010001
DATA ones<>+8(SB)/8, $0x0001000100010001
DATA ones<>+16(SB)/8, $0x0001000100010001
DATA ones<>+24(SB)/8, $0x0001000100010001
GLOBL ones<>(SB), RODATA|NOPTR, $32

// A step takes two groups, whose products are added in 16 bits before they are widened.
#define CLEAR256(cell, x, y) VPXOR x, x, x; VPXOR y, y, y
#define STEP256(cell, x, y) \
	VPBROADCASTD (cell*32)(SI), Y12; VPBROADCASTD (cell*32+4)(SI), Y13; \
	VPMADDUBSW Y8, Y12, Y14; VPMADDUBSW Y10, Y13, Y15; VPADDW Y15, Y14, Y14; VPMADDWD (AX), Y14, Y14; VPADDD Y14, x, x; \
	VPMADDUBSW Y9, Y12, Y12; VPMADDUBSW Y11, Y13, Y13; VPADDW Y13, Y12, Y12; VPMADDWD (AX), Y12, Y12; VPADDD Y12, y, y
#define STORE256(cell, x, y) VMOVDQU x, (cell*128)(DI); VMOVDQU y, (cell*128+32)(DI)

#define FOUR(do) do(0, Y0, Y1); do(1, Y2, Y3); do(2, Y4, Y5); do(3, Y6, Y7)

// func fourHalfCells(out *int32, in *activations, skip int, kernel *[4]int8)
TEXT ·fourHalfCells(SB), NOSPLIT, $0-32
	TILE_ARGUMENTS
	LEAQ ones<>(SB), AX
	FOUR(CLEAR256)

run:
	MOVBLZX DX, CX
	SHLL    $2, CX

groups:
	VMOVDQU (BX), Y8
	VMOVDQU 32(BX), Y9
	VMOVDQU 128(BX), Y10
	VMOVDQU 160(BX), Y11
	FOUR(STEP256)
	ADDQ $8, SI
	ADDQ $256, BX
	DECL CX
	JNE  groups
	ADDQ R8, SI
	SHRL $8, DX
	JNE  run
	FOUR(STORE256)
	VZEROUPPER
	RET

// Packing works within each half of a register, and this order undoes that.
DATA unpacked<>+0(SB)/8, $0x0703060205010400
GLOBL unpacked<>(SB), RODATA|NOPTR, $8

#define CHANNELS(at, scale, bias, x) \
	VCVTDQ2PS at(SI), x; VMULPS scale, x, x; VADDPS bias, x, x; \
	VMULPS at(BX), Y12, Y15; VADDPS Y15, x, x; VMOVUPS x, at(BX); VCVTPS2DQ x, x

// func activate(active []activations, first *vec.Row, keep float32, firstSums *sums, scale, bias *vec.Row)
TEXT ·activate(SB), NOSPLIT, $0-64
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ active_base+0(FP), DI
	MOVQ active_len+8(FP), CX
	MOVQ first+24(FP), BX
	MOVQ firstSums+40(FP), SI
	MOVQ scale+48(FP), AX
	MOVQ bias+56(FP), DX
	VMOVUPS (AX), Y4; VMOVUPS 32(AX), Y5; VMOVUPS 64(AX), Y6; VMOVUPS 96(AX), Y7
	VMOVUPS (DX), Y8; VMOVUPS 32(DX), Y9; VMOVUPS 64(DX), Y10; VMOVUPS 96(DX), Y11
	VBROADCASTSS keep+32(FP), Y12
	VPMOVZXBD    unpacked<>(SB), Y13
	VPXOR        Y14, Y14, Y14

cell:
	CHANNELS(0, Y4, Y8, Y0); CHANNELS(32, Y5, Y9, Y1); CHANNELS(64, Y6, Y10, Y2); CHANNELS(96, Y7, Y11, Y3)
	VPACKSSDW Y1, Y0, Y0
	VPACKSSDW Y3, Y2, Y2
	VPACKSSWB Y2, Y0, Y0
	VPMAXSB   Y14, Y0, Y0
	VPERMD    Y0, Y13, Y0
	VMOVDQU   Y0, (DI)
	ADDQ $32, DI
	ADDQ $128, BX
	ADDQ $128, SI
	DECQ CX
	JNE  cell
	VZEROUPPER
	RET

portable:
	JMP ·activatePortable(SB)

// func sumAndMax(cells []activations, total *[Width]uint16, highest *activations)
TEXT ·sumAndMax(SB), NOSPLIT, $0-40
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ cells_base+0(FP), SI
	MOVQ cells_len+8(FP), CX
	VPXOR Y0, Y0, Y0; VPXOR Y1, Y1, Y1; VPXOR Y2, Y2, Y2

cell:
	VPMOVZXBW (SI), Y3
	VPMOVZXBW 16(SI), Y4
	VPADDW    Y3, Y0, Y0
	VPADDW    Y4, Y1, Y1
	VPMAXUB   (SI), Y2, Y2
	ADDQ $32, SI
	DECQ CX
	JNE  cell
	MOVQ total+24(FP), DI
	MOVQ highest+32(FP), BX
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VMOVDQU Y2, (BX)
	VZEROUPPER
	RET

portable:
	JMP ·sumAndMaxPortable(SB)
