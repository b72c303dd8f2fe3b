package network

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/shape"
)

// Each shape is read in all four turns of the board, which share its entries.
var shapes = [Shapes]shape.Shape{
	{0, 1, 2, 3, 4, 5, 6, 7}, // the rows
	{8, 9, 10, 11, 12, 13, 14, 15},
	{16, 17, 18, 19, 20, 21, 22, 23},
	{24, 25, 26, 27, 28, 29, 30, 31},
	{0, 1, 2, 8, 9, 10, 16, 17, 18}, // 3×3 in a corner
	{0, 1, 2, 3, 8, 9, 10, 11},      // 2×4 along an edge
	{2, 3, 4, 5, 10, 11, 12, 13},
	{4, 5, 6, 7, 12, 13, 14, 15},
	{0, 9, 18, 27, 36, 45, 54, 63}, // the diagonals
	{1, 10, 19, 28, 37, 46, 55},
	{2, 11, 20, 29, 38, 47},
	{3, 12, 21, 30, 39},
}

const (
	// Shapes is the number of entries that each turn of the board picks.
	Shapes = 12
	// Turns is the number of ways to turn the board.
	Turns = 4
	// Entries is the number of contents of all shapes.
	Entries = 19683 + 8*6561 + 2187 + 729 + 243

	// mobilities is the number of counts of moves that are told apart.
	mobilities = 32
	// Counts is the number of values of the three counts: the empty squares and each side's moves.
	Counts = board8.Squares + 2*mobilities
	// Phases is the number of stages of the game that have a head of their own.
	Phases = 12
)

// Phase returns the stage of a game with so many empty squares, from 0 at its end.
func Phase(empties int) int { return min(max(empties-6, 0)/4, Phases-1) }

var (
	reader shape.Reader
	// starts holds each shape's first entry.
	starts [Shapes]uint32
)

func init() {
	// These symmetries turn the board by a quarter each.
	for turn, symmetry := range [Turns]int{0, 5, 3, 6} {
		start := 0
		for i, s := range shapes {
			reader.Add(turn*Shapes+i, s.Image(symmetry))
			starts[i] = uint32(start)
			start += shape.PowerOf3(len(s))
		}
	}
}

// Picks returns the entries that each turn of a board picks, and its counts.
func Picks(b board8.Board) (entries [Turns][Shapes]uint32, counts [3]uint32) {
	var c shape.Contents
	reader.Read(b, &c)
	for turn := range entries {
		for i, start := range &starts {
			entries[turn][i] = start + uint32(c[turn*Shapes+i])
		}
	}
	counts[0], counts[1], counts[2] = countsOf(b, b.Moves())
	return entries, counts
}

func countsOf(b board8.Board, moves board8.Set) (empties, own, rival uint32) {
	return uint32(b.Empty().Count()) % board8.Squares, uint32(board8.Squares + min(moves.Count(), mobilities-1)),
		uint32(board8.Squares + mobilities + min(b.Pass().Moves().Count(), mobilities-1))
}
