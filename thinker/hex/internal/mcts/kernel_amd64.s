#include "go_asm.h"
#include "textflag.h"

// func bestByLane(edges []edge, bias float32, values *[4]float32, bases *[4]int32)
TEXT ·bestByLane(SB), NOSPLIT, $0-48
	MOVQ   edges_base+0(FP), SI
	MOVQ   edges_len+8(FP), CX
	MOVSS  bias+24(FP), X8
	SHUFPS $0, X8, X8
	MOVSS  $1.0, X9
	SHUFPS $0, X9, X9
	MOVQ   $4, AX
	MOVQ   AX, X10
	PSHUFD $0, X10, X10
	XORPS  X11, X11     // the best values
	XORPS  X12, X12     // their bases
	XORPS  X13, X13     // the base of these four edges
	SHRQ   $2, CX
	JZ     done

loop:
	// Transpose four edges' games, wins, raveGames and raveWins into X0, X1, X4, X5.
	MOVUPS   edge_games(SI), X0
	MOVUPS   (edge_games+edge__size)(SI), X1
	MOVUPS   (edge_games+2*edge__size)(SI), X2
	MOVUPS   (edge_games+3*edge__size)(SI), X3
	MOVAPS   X0, X4
	UNPCKLPS X1, X0
	UNPCKHPS X1, X4
	MOVAPS   X2, X6
	UNPCKLPS X3, X2
	UNPCKHPS X3, X6
	MOVAPS   X2, X1
	MOVHLPS  X0, X1
	MOVLHPS  X2, X0
	MOVAPS   X6, X5
	MOVHLPS  X4, X5
	MOVLHPS  X6, X4

	// Gather their bonuses into X2.
	MOVSS    edge_bonus(SI), X2
	MOVSS    (edge_bonus+edge__size)(SI), X3
	MOVSS    (edge_bonus+2*edge__size)(SI), X6
	MOVSS    (edge_bonus+3*edge__size)(SI), X7
	UNPCKLPS X3, X2
	UNPCKLPS X7, X6
	MOVLHPS  X6, X2

	// X1 = edge.value
	MOVAPS X4, X3
	MULPS  X8, X3
	ADDPS  X9, X3
	MULPS  X3, X1
	ADDPS  X5, X1
	MULPS  X3, X0
	ADDPS  X4, X0
	DIVPS  X0, X1
	ADDPS  X2, X1

	// Where it beats the best so far, take the value and the base.
	MOVAPS X11, X0
	CMPPS  X1, X0, $1
	MAXPS  X1, X11
	MOVAPS X13, X2
	ANDPS  X0, X2
	ANDNPS X12, X0
	ORPS   X2, X0
	MOVAPS X0, X12
	PADDL  X10, X13
	ADDQ   $(4*edge__size), SI
	DECQ   CX
	JNZ    loop

done:
	MOVQ   values+32(FP), AX
	MOVUPS X11, (AX)
	MOVQ   bases+40(FP), AX
	MOVUPS X12, (AX)
	RET

// func credit(edges []edge, white []lanes, flip, played, won lanes)
TEXT ·credit(SB), NOSPLIT, $0-51
	MOVQ    edges_base+0(FP), SI
	MOVQ    edges_len+8(FP), CX
	MOVQ    white_base+24(FP), DX
	MOVBLZX flip+48(FP), R8
	MOVBLZX played+49(FP), R9
	MOVBLZX won+50(FP), R10
	LEAQ    ·laneCounts(SB), DI
	TESTQ   CX, CX
	JZ      done

loop:
	MOVL    edge_point(SI), AX
	MOVBLZX (DX)(AX*1), AX
	XORL    R8, AX
	MOVL    AX, BX
	ANDL    R9, AX
	ANDL    R10, BX
	MOVSS   (DI)(AX*4), X0
	MOVSS   (DI)(BX*4), X1
	ADDSS   edge_raveGames(SI), X0
	ADDSS   edge_raveWins(SI), X1
	MOVSS   X0, edge_raveGames(SI)
	MOVSS   X1, edge_raveWins(SI)
	ADDQ    $edge__size, SI
	DECQ    CX
	JNZ     loop

done:
	RET
