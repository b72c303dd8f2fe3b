#include "go_asm.h"
#include "textflag.h"

// The AVX-512 code keeps to registers 16 and up, which need no VZEROUPPER.

// Truth tables for VPTERNLOGQ $table, c, b, a.
#define A_OR_B_AND_C $0xf8
#define A_WITHOUT_B_OR_C $0x10

// The AVX2 code keeps these in registers: each lane's step, its double and its
// quadruple, the squares that can turn in each lane, and 0 and -1.
#define STEP   Y10
#define DOUBLE Y11
#define QUAD   Y12
#define INNER  Y13
#define ZERO   Y14
#define ONES   Y9

#define STEPS2 VMOVDQU ·laneSteps(SB), STEP; VPADDQ STEP, STEP, DOUBLE

// START2 puts the own discs in Y0 and the rival's in Y1, and points SI at the rays.
#define START2 \
	VPBROADCASTQ own+0(FP), Y0; VPBROADCASTQ rival+8(FP), Y1; LEAQ ·rays(SB), SI; \
	STEPS2; VPADDQ DOUBLE, DOUBLE, QUAD; VPXOR ZERO, ZERO, ZERO; VPCMPEQQ ONES, ONES, ONES

// UNION2 leaves the union of all lanes of Y5 and Y6 in X5.
#define UNION2 \
	VPOR Y6, Y5, Y5; \
	VEXTRACTI128 $1, Y5, X6; VPOR X6, X5, X5; \
	VPSHUFD $0x4e, X5, X6;   VPOR X6, X5, X5

// FLIPS2 sets X5 to the flips of the square CX, which it overwrites. A ray that
// leads down is closed if its own discs, as a number, exceed its empty squares.
// It then turns all above its highest own disc.
#define FLIPS2 \
	SHLL $6, CX; VMOVDQU (SI)(CX*1), Y2; VMOVDQU 32(SI)(CX*1), Y3; \
	VPAND Y3, Y0, Y6; VPANDN Y3, Y1, Y7; VPXOR Y6, Y7, Y7; VPCMPGTQ Y7, Y6, Y7; VPAND Y3, Y7, Y7; \
	VPSRLVQ STEP, Y6, Y8;   VPOR Y8, Y6, Y6; \
	VPSRLVQ DOUBLE, Y6, Y8; VPOR Y8, Y6, Y6; \
	VPSRLVQ QUAD, Y6, Y8;   VPOR Y8, Y6, Y6; \
	VPANDN Y7, Y6, Y6; \
	VPANDN Y2, Y1, Y4; VPADDQ ONES, Y4, Y5; VPXOR Y4, Y5, Y5; VPAND Y2, Y5, Y5; \
	VPAND Y0, Y5, Y4; VPCMPEQQ ZERO, Y4, Y4; VPAND Y1, Y5, Y5; VPANDN Y5, Y4, Y5; \
	UNION2

// BEYOND2 sets run to the squares one step past the turnable discs (Y4) that an
// unbroken run joins to Y2.
#define BEYOND2(shift, run) \
	shift STEP, Y2, run;   VPAND Y4, run, run; \
	shift STEP, Y4, Y8;    VPAND Y4, Y8, Y8; \
	shift STEP, run, Y7;   VPAND Y4, Y7, Y7; VPOR Y7, run, run; \
	shift DOUBLE, run, Y7; VPAND Y8, Y7, Y7; VPOR Y7, run, run; \
	shift DOUBLE, run, Y7; VPAND Y8, Y7, Y7; VPOR Y7, run, run; \
	shift STEP, run, run

// MOVES2 sets X5 to the moves of the discs Y2 against the discs Y3.
#define MOVES2 \
	VPAND INNER, Y3, Y4; BEYOND2(VPSLLVQ, Y5); BEYOND2(VPSRLVQ, Y6); UNION2; \
	VPOR X2, X3, X4; VPANDN X5, X4, X5

// RUNS512 sets Z20 to the turnable discs that an unbroken run joins to from,
// and Z21 to the squares one step past them.
#define RUNS512(rotate, step, double, from, turnable) \
	rotate step, from, Z20;     VPANDQ turnable, Z20, Z20; \
	rotate step, turnable, Z22; VPANDQ turnable, Z22, Z22; \
	rotate step, Z20, Z21;      VPTERNLOGQ A_OR_B_AND_C, turnable, Z21, Z20; \
	rotate double, Z20, Z21;    VPTERNLOGQ A_OR_B_AND_C, Z22, Z21, Z20; \
	rotate double, Z20, Z21;    VPTERNLOGQ A_OR_B_AND_C, Z22, Z21, Z20; \
	rotate step, Z20, Z21

// UNION512 leaves the union of Y21's lanes in X21.
#define UNION512 \
	VEXTRACTI32X4 $1, Y21, X22; VPORQ X22, X21, X21; \
	VPSHUFD $0x4e, X21, X22;    VPORQ X22, X21, X21

// func moves(own, rival Set) Set
TEXT ·moves(SB), NOSPLIT, $0-24
	CMPB ·useAVX512(SB), $0
	JEQ  avx2
	VPBROADCASTQ own+0(FP), Z16
	VPBROADCASTQ rival+8(FP), Z17
	VPANDQ    ·laneInner(SB), Z17, Z23
	VMOVDQU64 ·laneSteps(SB), Z18
	VPADDQ    Z18, Z18, Z19
	RUNS512(VPROLVQ, Z18, Z19, Z16, Z23)
	VEXTRACTI64X4 $1, Z21, Y22
	VPORQ Y22, Y21, Y21
	UNION512
	VPTERNLOGQ A_WITHOUT_B_OR_C, X16, X17, X21
	VMOVQ X21, ret+16(FP)
	RET

avx2:
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	VPBROADCASTQ own+0(FP), Y2
	VPBROADCASTQ rival+8(FP), Y3
	VMOVDQU ·laneInner(SB), INNER
	STEPS2
	MOVES2
	VMOVQ  X5, ret+16(FP)
	VZEROUPPER
	RET

portable:
	JMP ·movesPortable(SB)

// func flips(own, rival Set, move Square) Set
TEXT ·flips(SB), NOSPLIT, $0-32
	MOVBLZX move+16(FP), CX
	ANDL $63, CX
	CMPB ·useAVX512(SB), $0
	JEQ  avx2
	SHLL $6, CX
	LEAQ ·rays(SB), AX
	VPBROADCASTQ own+0(FP), Y16
	VPBROADCASTQ rival+8(FP), Y17
	VMOVDQU64  (AX)(CX*1), Y18
	VMOVDQU64  32(AX)(CX*1), Y19
	VPTERNLOGQ $0xff, Y24, Y24, Y24 // -1
	VPSLLQ     $63, Y24, Y25

	// As flipsDown does. Y21 becomes the squares above the closing disc.
	VPANDNQ  Y19, Y17, Y21
	VPLZCNTQ Y21, Y21
	VPSRLVQ  Y21, Y25, Y22
	VPTESTMQ Y16, Y22, K1
	VPSRLVQ  Y21, Y24, Y21
	VPANDNQ.Z Y19, Y21, K1, Y21

	// As flipsUp does. Y22 becomes the squares up to the closing disc.
	VPANDNQ  Y18, Y17, Y20
	VPADDQ   Y24, Y20, Y22
	VPTERNLOGQ $0x28, Y18, Y20, Y22 // (a xor b) and c
	VPTESTMQ Y16, Y22, K2
	VPTERNLOGQ A_OR_B_AND_C, Y17, Y22, K2, Y21
	UNION512
	VMOVQ X21, ret+24(FP)
	RET

avx2:
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	START2
	FLIPS2
	VMOVQ X5, ret+24(FP)
	VZEROUPPER
	RET

portable:
	JMP ·flipsPortable(SB)

// In expand a lane is a child, and the directions take turns.

// TURNABLE sets Z24, Z25 and Z26 to the discs that can turn along a row, a
// column and a diagonal.
#define TURNABLE(discs) \
	VPANDQ.BCST ·laneInner+0(SB), discs, Z24; \
	VPANDQ.BCST ·laneInner+8(SB), discs, Z25; \
	VPANDQ.BCST ·laneInner+16(SB), discs, Z26

#define EACH_DIRECTION(do) \
	do($1, $2, Z24);  do($63, $62, Z24); \
	do($8, $16, Z25); do($56, $48, Z25); \
	do($9, $18, Z26); do($55, $46, Z26); \
	do($7, $14, Z26); do($57, $50, Z26)

// ADD_FLIPS adds to Z19 what the move Z18 turns for the discs Z16.
#define ADD_FLIPS(step, double, turnable) \
	RUNS512(VPROLQ, step, double, Z18, turnable); \
	VPTESTMQ Z16, Z21, K1; \
	VPORQ    Z20, Z19, K1, Z19

// ADD_REPLIES adds to Z19 the squares that the discs Z27 reach.
#define ADD_REPLIES(step, double, turnable) \
	RUNS512(VPROLQ, step, double, Z27, turnable); \
	VPORQ Z21, Z19, Z19

// func expand(own, rival, legal Set, c *Children)
TEXT ·expand(SB), NOSPLIT, $0-32
	CMPB ·useAVX512(SB), $0
	JEQ  avx2
	MOVQ    legal+16(FP), AX
	MOVQ    c+24(FP), DI
	POPCNTQ AX, CX
	KMOVQ   AX, K1
	VMOVDQU64     ·everySquare(SB), Z29
	VPCOMPRESSB.Z Z29, K1, Z29
	VMOVDQU64     Z29, Children_Move(DI)
	VPBROADCASTQ own+0(FP), Z16
	VPBROADCASTQ rival+8(FP), Z17
	VPBROADCASTQ ·laneSteps(SB), Z30 // 1

eight:
	VPMOVZXBQ X29, Z18
	VPSLLVQ   Z18, Z30, Z18
	VPXORQ    Z19, Z19, Z19
	TURNABLE(Z17)
	EACH_DIRECTION(ADD_FLIPS)
	VPXORQ    Z19, Z17, Z27
	VPORQ     Z18, Z16, Z28
	VPORQ     Z19, Z28, Z28
	VMOVDQU64 Z27, Children_own(DI)
	VMOVDQU64 Z28, Children_rival(DI)

	VPXORQ Z19, Z19, Z19
	TURNABLE(Z28)
	EACH_DIRECTION(ADD_REPLIES)
	VPTERNLOGQ A_WITHOUT_B_OR_C, Z27, Z28, Z19
	VMOVDQU64  Z19, Children_Replies(DI)

	VALIGNQ $1, Z29, Z29, Z29
	ADDQ $64, DI
	SUBQ $8, CX
	JGT  eight
	RET

avx2:
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ legal+16(FP), AX
	MOVQ c+24(FP), DI
	XORL BX, BX
	START2
	VMOVDQU ·laneInner(SB), INNER
	JMP  more

child:
	TZCNTQ AX, CX
	MOVB   CX, Children_Move(DI)(BX*1)
	BLSIQ  AX, DX
	XORQ   DX, AX
	FLIPS2
	VMOVQ  DX, X3
	VPOR   X5, X3, X3
	VPBROADCASTQ X3, Y3
	VPANDN Y1, Y3, Y2
	VPOR   Y0, Y3, Y3
	VMOVQ  X2, Children_own(DI)(BX*8)
	VMOVQ  X3, Children_rival(DI)(BX*8)
	MOVES2
	VMOVQ  X5, Children_Replies(DI)(BX*8)
	INCL   BX

more:
	TESTQ AX, AX
	JNE   child
	VZEROUPPER
	RET

portable:
	JMP ·expandPortable(SB)

// func gains(own, rival, first, later Set, out *Gains) int
TEXT ·gains(SB), NOSPLIT, $0-48
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	MOVQ first+16(FP), AX
	MOVQ later+24(FP), R8
	MOVQ out+32(FP), DI
	ORQ  AX, R8
	XORL BX, BX
	START2

	// R8 holds the squares that are left. No branch here depends on the discs.
square:
	ANDQ    R8, AX
	CMOVQEQ R8, AX
	TZCNTQ  AX, CX
	BLSIQ   AX, DX
	FLIPS2
	VMOVQ X5, R9
	LEAQ  (R9)(DX*1), R10
	MOVQ  R10, (DI)(BX*8)
	CMPQ  R9, $1
	SBBQ  $-1, BX
	XORQ  DX, R8
	JNE   square
	MOVQ  BX, ret+40(FP)
	VZEROUPPER
	RET

portable:
	JMP ·gainsPortable(SB)
