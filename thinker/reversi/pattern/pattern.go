// Package pattern estimates the result of an 8×8 game as a sum of trained
// weights: one for the contents of each edge, corner, row and diagonal, and one
// for each side's number of moves.
package pattern

import (
	_ "embed"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/shape"
)

// A Score is a final lead for the side to move, in fractions of a disc.
type Score int32

const (
	// Disc is a lead of one disc.
	Disc Score = 8
	// Wipeout is the greatest lead. Every estimate lies strictly within it.
	Wipeout = board8.Squares * Disc
)

// Final returns the score of a finished game.
func Final(b board8.Board) Score { return Score(b.Lead()) * Disc }

// Phases is the number of stages of the game that have weights of their own.
const Phases = 14

// Phase returns the stage of a game with so many empty squares, from 0 at its end.
func Phase(empties int) int { return min(max(empties-5, 0)/4, Phases-1) }

// Weights holds Phases × PhaseSize scores, one signed byte each. It is a string
// so that the embedded weights are used where they lie, with nothing to load.
type Weights string

//go:generate go run ../train weights.bin
//go:embed weights.bin
var trained Weights

// Trained returns the weights that are built in.
func Trained() Weights { return trained }

// Evaluate estimates a board on which the side to move has these moves.
func (w Weights) Evaluate(b board8.Board, moves board8.Set) Score {
	var c shape.Contents
	placed.Read(b, &c)
	own, rival := mobilityIndexes(b, moves)
	phase := w[Phase(b.Empty().Count())*PhaseSize:][:PhaseSize]
	sum := Score(int8(phase[own])) + Score(int8(phase[rival]))
	for i := 0; i < placements; i += 2 {
		sum += Score(int8(phase[placed.start[i]+uint32(c[i])])) + Score(int8(phase[placed.start[i+1]+uint32(c[i+1])]))
	}
	return min(max(sum, Disc-Wipeout), Wipeout-Disc)
}

// Indexes returns the weights, within the board's phase, that Evaluate adds up.
func Indexes(b board8.Board) (indexes [Features]uint32) {
	var c shape.Contents
	placed.Read(b, &c)
	for i, start := range placed.start {
		indexes[i] = start + uint32(c[i])
	}
	indexes[placements], indexes[placements+1] = mobilityIndexes(b, b.Moves())
	return indexes
}

func mobilityIndexes(b board8.Board, moves board8.Set) (own, rival uint32) {
	start := mobilityStart + b.Empty().Count()&1*2*mobilities
	return uint32(start + min(moves.Count(), mobilities-1)),
		uint32(start + mobilities + min(b.Pass().Moves().Count(), mobilities-1))
}
