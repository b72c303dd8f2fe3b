#include "textflag.h"

// In a tile, DI walks down c, SI and R12 along rows 0 and 4 of a, and BX down b.
// R9 is the step between a's rows, and R13 three such steps.

#define LOAD(x, y, half)  VMOVUPS (DX), x; VMOVUPS half(DX), y; ADDQ R8, DX
#define STORE(x, y, half) VMOVUPS x, (DI); VMOVUPS y, half(DI); ADDQ R8, DI
#define STEP256(a, x, y)  VBROADCASTSS a, Y10; VFMADD231PS Y8, Y10, x; VFMADD231PS Y9, Y10, y
#define STEP512(a, x, y)  VBROADCASTSS a, Z18; VFMADD231PS Z16, Z18, x; VFMADD231PS Z17, Z18, y

#define TILE_ARGUMENTS \
	MOVQ c+0(FP), DI; MOVQ a+8(FP), SI; MOVQ b+16(FP), BX; \
	MOVQ cRow+24(FP), R8; MOVQ aRow+32(FP), R9; MOVQ aCol+40(FP), R10; \
	MOVQ bRow+48(FP), R11; MOVQ depth+56(FP), CX; \
	LEAQ (R9)(R9*2), R13; MOVQ DI, DX

#define NEEDS_AVX2 CMPB ·useAVX2(SB), $0; JEQ portable

// func tile256(c, a, b *float32, cRow, aRow, aCol, bRow, depth int)
TEXT ·tile256(SB), NOSPLIT, $0-64
	TILE_ARGUMENTS
	LOAD(Y0, Y1, 32); LOAD(Y2, Y3, 32); LOAD(Y4, Y5, 32); LOAD(Y6, Y7, 32)

next:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	STEP256((SI), Y0, Y1); STEP256((SI)(R9*1), Y2, Y3); STEP256((SI)(R9*2), Y4, Y5); STEP256((SI)(R13*1), Y6, Y7)
	ADDQ R10, SI
	ADDQ R11, BX
	DECQ CX
	JNE  next
	STORE(Y0, Y1, 32); STORE(Y2, Y3, 32); STORE(Y4, Y5, 32); STORE(Y6, Y7, 32)
	VZEROUPPER
	RET

// func tile512(c, a, b *float32, cRow, aRow, aCol, bRow, depth int)
TEXT ·tile512(SB), NOSPLIT, $0-64
	TILE_ARGUMENTS
	LEAQ (SI)(R9*4), R12
	LOAD(Z0, Z1, 64); LOAD(Z2, Z3, 64); LOAD(Z4, Z5, 64); LOAD(Z6, Z7, 64)
	LOAD(Z8, Z9, 64); LOAD(Z10, Z11, 64); LOAD(Z12, Z13, 64); LOAD(Z14, Z15, 64)

next:
	VMOVUPS (BX), Z16
	VMOVUPS 64(BX), Z17
	STEP512((SI), Z0, Z1); STEP512((SI)(R9*1), Z2, Z3); STEP512((SI)(R9*2), Z4, Z5); STEP512((SI)(R13*1), Z6, Z7)
	STEP512((R12), Z8, Z9); STEP512((R12)(R9*1), Z10, Z11); STEP512((R12)(R9*2), Z12, Z13); STEP512((R12)(R13*1), Z14, Z15)
	ADDQ R10, SI
	ADDQ R10, R12
	ADDQ R11, BX
	DECQ CX
	JNE  next
	STORE(Z0, Z1, 64); STORE(Z2, Z3, 64); STORE(Z4, Z5, 64); STORE(Z6, Z7, 64)
	STORE(Z8, Z9, 64); STORE(Z10, Z11, 64); STORE(Z12, Z13, 64); STORE(Z14, Z15, 64)
	VZEROUPPER
	RET

// PICK points AX at the next picked row of the table SI.
#define PICK MOVL (BX), AX; SHLQ $7, AX; ADDQ SI, AX; ADDQ $4, BX

// func sumRows(sum *Row, table []Row, picks []uint32)
TEXT ·sumRows(SB), NOSPLIT, $0-56
	NEEDS_AVX2
	MOVQ sum+0(FP), DI
	MOVQ table_base+8(FP), SI
	MOVQ picks_base+32(FP), BX
	MOVQ picks_len+40(FP), CX
	VXORPS Y0, Y0, Y0; VXORPS Y1, Y1, Y1; VXORPS Y2, Y2, Y2; VXORPS Y3, Y3, Y3

next:
	PICK
	VADDPS (AX), Y0, Y0; VADDPS 32(AX), Y1, Y1; VADDPS 64(AX), Y2, Y2; VADDPS 96(AX), Y3, Y3
	DECQ CX
	JNE  next
	VMOVUPS Y0, (DI); VMOVUPS Y1, 32(DI); VMOVUPS Y2, 64(DI); VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET

portable:
	JMP ·sumRowsPortable(SB)

#define ADD_TO(at, step) VMULPS step, Y5, Y4; VADDPS at(AX), Y4, Y4; VMOVUPS Y4, at(AX)

// func addToRows(table []Row, picks []uint32, factors *float32, step *Row)
TEXT ·addToRows(SB), NOSPLIT, $0-64
	NEEDS_AVX2
	MOVQ table_base+0(FP), SI
	MOVQ picks_base+24(FP), BX
	MOVQ picks_len+32(FP), CX
	MOVQ factors+48(FP), DX
	MOVQ step+56(FP), DI
	VMOVUPS (DI), Y0; VMOVUPS 32(DI), Y1; VMOVUPS 64(DI), Y2; VMOVUPS 96(DI), Y3

next:
	PICK
	VBROADCASTSS (DX), Y5
	ADDQ $4, DX
	ADD_TO(0, Y0); ADD_TO(32, Y1); ADD_TO(64, Y2); ADD_TO(96, Y3)
	DECQ CX
	JNE  next
	VZEROUPPER
	RET

portable:
	JMP ·addToRowsPortable(SB)

// The loops below count CX down through both vectors, eight numbers at a time.

// func blend(to []float32, keep float32, from []float32, add float32)
TEXT ·blend(SB), NOSPLIT, $0-60
	NEEDS_AVX2
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ from_base+32(FP), SI
	VBROADCASTSS keep+24(FP), Y0
	VBROADCASTSS add+56(FP), Y1
	JMP  test

next:
	VMULPS  (DI)(CX*4), Y0, Y2
	VMULPS  (SI)(CX*4), Y1, Y3
	VADDPS  Y3, Y2, Y2
	VMOVUPS Y2, (DI)(CX*4)

test:
	SUBQ $8, CX
	JGE  next
	VZEROUPPER
	RET

portable:
	JMP ·blendPortable(SB)

// func clamp(to, from []float32, top float32)
TEXT ·clamp(SB), NOSPLIT, $0-52
	NEEDS_AVX2
	MOVQ to_base+0(FP), DI
	MOVQ to_len+8(FP), CX
	MOVQ from_base+24(FP), SI
	VXORPS       Y0, Y0, Y0
	VBROADCASTSS top+48(FP), Y1
	JMP  test

next:
	VMAXPS  (SI)(CX*4), Y0, Y2
	VMINPS  Y1, Y2, Y2
	VMOVUPS Y2, (DI)(CX*4)

test:
	SUBQ $8, CX
	JGE  next
	VZEROUPPER
	RET

portable:
	JMP ·clampPortable(SB)

#define LESS $1

// func gate(gradient, clamped []float32, top float32)
TEXT ·gate(SB), NOSPLIT, $0-52
	NEEDS_AVX2
	MOVQ gradient_base+0(FP), DI
	MOVQ gradient_len+8(FP), CX
	MOVQ clamped_base+24(FP), SI
	VXORPS       Y0, Y0, Y0
	VBROADCASTSS top+48(FP), Y1
	JMP  test

next:
	VMOVUPS (SI)(CX*4), Y2
	VCMPPS  LESS, Y2, Y0, Y3
	VCMPPS  LESS, Y1, Y2, Y2
	VANDPS  Y3, Y2, Y2
	VANDPS  (DI)(CX*4), Y2, Y2
	VMOVUPS Y2, (DI)(CX*4)

test:
	SUBQ $8, CX
	JGE  next
	VZEROUPPER
	RET

portable:
	JMP ·gatePortable(SB)
