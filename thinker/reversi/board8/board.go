// Package board8 is the 8×8 Reversi board in two machine words, with vector
// kernels for the processors that have them.
package board8

import (
	"math/bits"

	rules "agon/game/reversi"
)

// Size is the only size of board that this package knows.
const Size rules.Size = 8

// Squares is the number of squares on the board.
const Squares = 64

// A Square counts row by row, from 0 for A1 to 63 for H8.
type Square uint8

// NoSquare stands where there is no move.
const NoSquare Square = Squares

// Set returns the set that holds s alone. s must be on the board.
func (s Square) Set() Set { return 1 << (s % Squares) }

// OnBoard returns the square as the rules know it.
func (s Square) OnBoard() rules.Square { return rules.Square{Col: int(s % 8), Row: int(s / 8)} }

// A Set has one bit for each Square.
type Set uint64

// Corners holds A1, H1, A8 and H8.
const Corners Set = 0x8100000000000081

// Count returns the number of members.
func (s Set) Count() int { return bits.OnesCount64(uint64(s)) }

// First returns the lowest member, or NoSquare.
func (s Set) First() Square { return Square(bits.TrailingZeros64(uint64(s))) }

// Rest returns the set without its lowest member.
func (s Set) Rest() Set { return s & (s - 1) }

// Around returns the set and every square that touches it.
func (s Set) Around() Set {
	s |= s<<1&^columnA | s>>1&^columnH
	return s | s<<8 | s>>8
}

// A Board is a position as the side to move sees it.
type Board struct{ Own, Rival Set }

// Of converts a position, whose size must be Size.
func Of(p *rules.Position) Board {
	var b Board
	for s := range Square(Squares) {
		switch p.At(s.OnBoard()) {
		case p.ToMove.Disc():
			b.Own |= s.Set()
		case p.ToMove.Opponent().Disc():
			b.Rival |= s.Set()
		}
	}
	return b
}

// Empty returns the squares that hold no disc.
func (b Board) Empty() Set { return ^(b.Own | b.Rival) }

// Pass returns the board as the other side sees it.
func (b Board) Pass() Board { return Board{b.Rival, b.Own} }

// Moves returns the squares on which the side to move can play.
func (b Board) Moves() Set { return moves(b.Own, b.Rival) }

// Flips returns the discs that a move on an empty square turns: none if the
// move is illegal.
func (b Board) Flips(move Square) Set { return flips(b.Own, b.Rival, move) }

// After returns the board after a move with these flips, as the other side sees it.
func (b Board) After(move Square, flips Set) Board {
	return Board{b.Rival ^ flips, b.Own ^ flips | move.Set()}
}

// Play returns the board after a legal move, as the other side sees it.
func (b Board) Play(move Square) Board { return b.After(move, b.Flips(move)) }

// Lead returns the result of a finished game in discs, with the empty squares
// counted for the winner.
func (b Board) Lead() int {
	own, rival := b.Own.Count(), b.Rival.Count()
	switch {
	case own > rival:
		return Squares - 2*rival
	case own < rival:
		return 2*own - Squares
	}
	return 0
}

// Children holds what each of a board's moves leads to, field by field so that
// a kernel can fill in eight at once.
type Children struct {
	own, rival [Squares]Set
	Replies    [Squares]Set // the moves of each child
	Move       [Squares]Square
}

// Board returns the i-th child, as the side then to move sees it.
func (c *Children) Board(i int) Board { return Board{c.own[i], c.rival[i]} }

// Expand fills c with the children of some legal moves, lowest square first.
func (b Board) Expand(legal Set, c *Children) { expand(b.Own, b.Rival, legal, c) }
