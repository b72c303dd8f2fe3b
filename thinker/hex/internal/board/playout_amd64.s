#include "go_asm.h"
#include "textflag.h"

#define BOARD DI
#define PATTERNS SI
#define TABLE R13   // the mover's Strengths
#define DICE AX
#define MOVE R15
#define STRIDE R14

// SCALE leaves in dice a number below n, from 16 random bits.
#define SCALE(n, dice) \
	IMULQ n, dice; \
	SHRQ  $16, dice

// DRAW picks one of the CX empty cells listed at R12, and gives its strength.
#define DRAW(cell, strength) \
	SHRQ    $16, DICE;                          \
	MOVWLZX DICE, cell;                         \
	SCALE(CX, cell);                            \
	MOVL    (R12)(cell*4), cell;                \
	MOVWLZX (PATTERNS)(cell*2), strength;       \
	MOVWLZX Strengths_Free(TABLE)(strength*2), strength

// REPLY gives the strength of the reply in a direction, whose pattern is at address.
#define REPLY(direction, address, strength) \
	MOVWLZX address, strength; \
	MOVWLZX (Strengths_Reply+direction*2*(const_Occupied+const_Rings))(TABLE)(strength*2), strength

// What a black and a white stone add to the patterns of the rows above, at and below it.
DATA digits<>+0(SB)/8, $(243+81<<16)
DATA digits<>+8(SB)/8, $(2*(243+81<<16))
DATA digits<>+16(SB)/8, $(1+27<<32)
DATA digits<>+24(SB)/8, $(2*(1+27<<32))
DATA digits<>+32(SB)/8, $(3+9<<16)
DATA digits<>+40(SB)/8, $(2*(3+9<<16))
GLOBL digits<>(SB), RODATA|NOPTR, $48

// func advance(boards []*Board, byColour *[2]Strengths, random *Random)
TEXT ·advance(SB), NOSPLIT, $16-40
	MOVQ boards_base+0(FP), AX
	MOVQ boards_len+8(FP), CX
	LEAQ (AX)(CX*8), CX
	MOVQ CX, end-16(SP)
	MOVQ (AX), BOARD
	MOVL Board_stride(BOARD), STRIDE

loop:
	MOVQ  AX, cursor-8(SP)
	MOVQ  (AX), BOARD
	MOVQ  (Board_Vacant+8)(BOARD), CX
	TESTQ CX, CX
	JZ    next

	// DICE = random.next()
	MOVQ random+32(FP), BX
	MOVQ $const_randomStep, DX
	ADDQ (BX), DX
	MOVQ DX, (BX)
	MOVQ $const_randomMix, AX
	XORQ DX, AX
	MULQ DX
	XORQ DX, DICE

	MOVBLZX Board_Turn(BOARD), TABLE
	IMULQ   $Strengths__size, TABLE
	ADDQ    byColour+24(FP), TABLE
	MOVQ    Board_Patterns(BOARD), PATTERNS

	// Running sums of the replies' strengths, in R8 to R12 and DX.
	MOVL Board_Last(BOARD), MOVE
	MOVL MOVE, Board_Previous(BOARD)
	LEAQ (PATTERNS)(MOVE*2), DX
	MOVQ DX, BX
	SUBQ STRIDE, BX
	SUBQ STRIDE, BX
	REPLY(0, 2(DX), R8)
	REPLY(1, 2(BX), R9)
	REPLY(2, (BX), R10)
	REPLY(3, -2(DX), R11)
	REPLY(4, -2(DX)(STRIDE*2), R12)
	REPLY(5, (DX)(STRIDE*2), DX)
	ADDL R8, R9
	ADDL R9, R10
	ADDL R10, R11
	ADDL R11, R12
	ADDL R12, DX

	// The direction is 5, less the number of sums above the throw in BX.
	MOVWLZX DICE, BX
	LEAL    const_elsewhere(DX), CX
	SCALE(CX, BX)
	CMPL    BX, R8
	SBBQ    R8, R8
	CMPL    BX, R9
	SBBQ    $0, R8
	CMPL    BX, R10
	SBBQ    $0, R8
	CMPL    BX, R11
	SBBQ    $0, R8
	CMPL    BX, R12
	SBBQ    $0, R8
	ADDL    (Board_Ring+5*4)(BOARD)(R8*4), MOVE

	// The free move, in R8, is taken if the throw lies beyond all the replies.
	MOVQ    Board_Vacant(BOARD), R12
	MOVQ    (Board_Vacant+8)(BOARD), CX
	DRAW(R8, R10)
	DRAW(R9, R11)
	ADDL    R10, R11
	SHRQ    $16, DICE
	SCALE(R11, DICE)
	CMPL    DICE, R10
	CMOVLCC R9, R8
	CMPL    BX, DX
	CMOVLCC R8, MOVE

	// Board.Play
	DECQ    CX
	MOVQ    CX, (Board_Vacant+8)(BOARD)
	MOVQ    Board_slot(BOARD), R8
	MOVL    (R12)(CX*4), R9
	MOVL    (R8)(MOVE*4), R10
	MOVL    R9, (R12)(R10*4)
	MOVL    R10, (R8)(R9*4)
	MOVBLZX Board_Turn(BOARD), AX
	MOVQ    Board_Colours(BOARD), R8
	MOVB    AX, (R8)(MOVE*1)
	MOVL    MOVE, Board_Last(BOARD)
	XORB    $1, Board_Turn(BOARD)
	LEAQ    digits<>(SB), R8
	MOVL    (R8)(AX*8), R9
	MOVQ    16(R8)(AX*8), R10
	MOVL    32(R8)(AX*8), R11
	LEAQ    (PATTERNS)(MOVE*2), DX
	SUBQ    STRIDE, MOVE
	ADDL    R9, (PATTERNS)(MOVE*2)
	ADDQ    R10, -2(DX)
	ADDL    R11, -2(DX)(STRIDE*2)
	MOVW    $const_Occupied, (DX)

next:
	MOVQ cursor-8(SP), AX
	ADDQ $8, AX
	CMPQ AX, end-16(SP)
	JCS  loop
	RET
