package engine

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/pattern"
)

const firstQuadrant board8.Set = 0x0f0f0f0f

// oddQuadrants returns the quadrants that hold an odd number of empty squares.
func oddQuadrants(empty board8.Set) board8.Set {
	empty ^= empty >> 16
	empty ^= empty >> 8
	empty ^= empty >> 2
	empty ^= empty >> 1
	return empty & 0x0000001100000011 * firstQuadrant
}

// solveByParity tries first the moves in odd quadrants, where the side to move
// can hope to have the last word. It is for three empty squares or more. The
// candidates are empty squares, among which are all the legal moves.
func (w *worker) solveByParity(b board8.Board, candidates board8.Set, empties int, alpha score) score {
	w.nodes++
	odd, gains, count := oddQuadrants(b.Empty()), &w.gains[empties], 0
	if candidates != 0 {
		count = b.Gains(candidates&odd, candidates&^odd, gains)
	}
	if count == 0 {
		if candidates = b.Pass().Moves(); candidates == 0 {
			return pattern.Final(b)
		}
		return -w.solveByParity(b.Pass(), candidates, empties, -alpha-1)
	}
	best := -infinity
	for _, gain := range gains[:count] {
		if child := (board8.Board{Own: b.Rival &^ gain, Rival: b.Own | gain}); empties == 3 {
			best = max(best, -w.solveTwo(child))
		} else {
			best = max(best, -w.solveByParity(child, child.Empty()&child.Rival.Around(), empties-1, -alpha-1))
		}
		if best > alpha {
			break
		}
	}
	return best
}

// solveTwo returns the very score of a board with two empty squares.
func (w *worker) solveTwo(b board8.Board) score {
	w.nodes += 2
	empty, gains := b.Empty(), &w.gains[2]
	count := b.Gains(empty, 0, gains)
	if count == 0 {
		if b.Pass().Gains(empty, 0, gains) == 0 {
			return pattern.Final(b)
		}
		return -w.solveTwo(b.Pass())
	}
	// Taking the only move twice costs less than a branch.
	one, other := gains[0], gains[(count-1)&1]
	return -min(solveOne(b.Rival&^one, b.Own|one), solveOne(b.Rival&^other, b.Own|other))
}

// solveOne returns the very score of a board with one empty square.
func solveOne(own, rival board8.Set) score {
	last, discs := (^(own | rival)).First(), own.Count()
	ours, theirs := board8.LastFlips(own, last), board8.LastFlips(rival, last)
	// If nobody can move, the square goes to the winner.
	final := discs + discs/(board8.Squares/2)
	if theirs != 0 {
		final = discs - theirs
	}
	if ours != 0 {
		final = discs + ours + 1
	}
	return 2*disc*score(final) - wipeout
}
