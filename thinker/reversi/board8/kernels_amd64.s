#include "go_asm.h"
#include "textflag.h"

// The AVX-512 code keeps to registers 16 and up, which need no VZEROUPPER.

// Truth tables for VPTERNLOGQ $table, c, b, a.
#define A_OR_B_AND_C $0xf8
#define A_WITHOUT_B_OR_C $0x10

// RUNS2 sets run to the turnable discs (Y2) that an unbroken run joins to Y0.
// Y3 holds each lane's step and Y4 its double. It uses Y7 and Y8.
#define RUNS2(shift, run) \
	shift Y3, Y0, run; VPAND Y2, run, run; \
	shift Y3, Y2, Y8;  VPAND Y2, Y8, Y8; \
	shift Y3, run, Y7; VPAND Y2, Y7, Y7; VPOR Y7, run, run; \
	shift Y4, run, Y7; VPAND Y8, Y7, Y7; VPOR Y7, run, run; \
	shift Y4, run, Y7; VPAND Y8, Y7, Y7; VPOR Y7, run, run

// BOTH_RUNS2 takes the rival's discs in Y2, and leaves the runs that lead up
// from Y0 in Y5, and those that lead down in Y6.
#define BOTH_RUNS2 \
	VPAND   ·laneInner(SB), Y2, Y2; \
	VMOVDQU ·laneSteps(SB), Y3; \
	VPADDQ  Y3, Y3, Y4; \
	RUNS2(VPSLLVQ, Y5); \
	RUNS2(VPSRLVQ, Y6)

// KEEP_CLOSED2 clears the lanes of run that end in no own disc (Y1). Y9 is zero.
#define KEEP_CLOSED2(shift, run) \
	shift Y3, run, Y7; VPAND Y1, Y7, Y7; VPCMPEQQ Y9, Y7, Y7; VPANDN run, Y7, run

// UNION2 leaves the union of all lanes of Y5 and Y6 in X5.
#define UNION2 \
	VPOR Y6, Y5, Y5; \
	VEXTRACTI128 $1, Y5, X6; VPOR X6, X5, X5; \
	VPSHUFD $0x4e, X5, X6;   VPOR X6, X5, X5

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
	VPBROADCASTQ own+0(FP), Y0
	VPBROADCASTQ rival+8(FP), Y2
	VPOR X0, X2, X1
	BOTH_RUNS2
	VPSLLVQ Y3, Y5, Y5
	VPSRLVQ Y3, Y6, Y6
	UNION2
	VPANDN X5, X1, X5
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
	MOVL  $1, AX
	SHLQ  CX, AX
	VMOVQ AX, X0
	VPBROADCASTQ X0, Y0
	VPBROADCASTQ own+0(FP), Y1
	VPBROADCASTQ rival+8(FP), Y2
	BOTH_RUNS2
	VPXOR Y9, Y9, Y9
	KEEP_CLOSED2(VPSLLVQ, Y5)
	KEEP_CLOSED2(VPSRLVQ, Y6)
	UNION2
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
	JEQ  oneByOne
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

oneByOne:
	JMP ·expandOneByOne(SB)
