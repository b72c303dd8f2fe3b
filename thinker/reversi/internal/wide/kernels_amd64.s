#include "go_asm.h"
#include "textflag.h"

// A bitboard is one register. A step is a rotation of all its 256 bits, and what
// comes round the end is never a disc that can turn. Y14 is scratch.
#define UP(n, from, to)   VPERMQ $0x93, from, Y14; VPSRLQ $(64-n), Y14, Y14; VPSLLQ $n, from, to; VPOR Y14, to, to
#define DOWN(n, from, to) VPERMQ $0x39, from, Y14; VPSLLQ $(64-n), Y14, Y14; VPSRLQ $n, from, to; VPOR Y14, to, to

// LOAD reads a bitboard by words. Go has just stored it so, and a wider load would stall.
#define LOAD(at, x, y) \
	VMOVQ (at)(SI), x; VPINSRQ $1, (at+8)(SI), x, x; \
	VMOVQ (at+16)(SI), X14; VPINSRQ $1, (at+24)(SI), X14, X14; VINSERTI128 $1, X14, y, y

// START puts the own discs in Y8 and the rival's in Y9. Those of the rival's that
// can turn along a row, a column and a diagonal go to Y10, Y11 and Y12.
#define START \
	MOVQ shape+0(FP), AX; MOVQ b+8(FP), SI; LOAD(board_own, X8, Y8); LOAD(board_rival, X9, Y9); \
	VPAND (geometry_axes+axis_inner)(AX), Y9, Y10; \
	VPAND (geometry_axes+axis__size+axis_inner)(AX), Y9, Y11; \
	VPAND (geometry_axes+2*axis__size+axis_inner)(AX), Y9, Y12

// Each direction keeps its run in a register.
#define EACH_DIRECTION(do) \
	do(UP, 1, Y10, Y0);  do(DOWN, 1, Y10, Y1); \
	do(UP, 16, Y11, Y2); do(DOWN, 16, Y11, Y3); \
	do(UP, 15, Y12, Y4); do(DOWN, 15, Y12, Y5); \
	do(UP, 17, Y12, Y6); do(DOWN, 17, Y12, Y7)

#define FIRST(step, n, turnable, run) step(n, Y13, run); VPAND turnable, run, run

// ADVANCE moves the runs' heads on. Y13 gathers where they have been, and Y15 where they are.
#define ADVANCE(step, n, turnable, run) step(n, run, run); VPOR run, Y13, Y13; VPAND turnable, run, run; VPOR run, Y15, Y15

// func findMoves(shape *geometry, b *board, moves *bitboard)
TEXT ·findMoves(SB), NOSPLIT, $0-24
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	START
	VMOVDQA Y8, Y13
	EACH_DIRECTION(FIRST)

further:
	VPXOR Y15, Y15, Y15
	EACH_DIRECTION(ADVANCE)
	VPTEST Y15, Y15
	JNE    further
	VPOR    Y8, Y9, Y9
	VPANDN  Y13, Y9, Y13
	MOVQ    moves+16(FP), DI
	VMOVDQU Y13, (DI)
	VZEROUPPER
	RET

portable:
	JMP ·findMovesPortable(SB)

// GROW lengthens the runs by a disc. Y15 gathers the new discs.
#define GROW(step, n, turnable, run) \
	step(n, run, Y13); VPAND turnable, Y13, Y13; VPANDN Y13, run, Y13; VPOR Y13, run, run; VPOR Y13, Y15, Y15

// KEEP adds a run to Y15 if an own disc closes it. DX is -1.
#define KEEP(step, n, turnable, run) \
	step(n, run, Y13); XORL CX, CX; VPTEST Y8, Y13; CMOVQNE DX, CX; \
	VMOVQ CX, X13; VPBROADCASTQ X13, Y13; VPAND run, Y13, Y13; VPOR Y13, Y15, Y15

// func playMove(shape *geometry, b *board, move *bitboard)
TEXT ·playMove(SB), NOSPLIT, $0-24
	CMPB ·useAVX2(SB), $0
	JEQ  portable
	START
	MOVQ    move+16(FP), BX
	VMOVDQU (BX), Y13
	EACH_DIRECTION(FIRST)

further:
	VPXOR Y15, Y15, Y15
	EACH_DIRECTION(GROW)
	VPTEST Y15, Y15
	JNE    further
	MOVQ    $-1, DX
	VMOVDQU (BX), Y15
	EACH_DIRECTION(KEEP)
	VPANDN  Y9, Y15, Y9
	VPOR    Y8, Y15, Y8
	VMOVDQU Y9, board_own(SI)
	VMOVDQU Y8, board_rival(SI)
	VZEROUPPER
	RET

portable:
	JMP ·playMovePortable(SB)
