package engine

import (
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/pattern"
)

const firstQuadrant board8.Set = 0x0f0f0f0f

func quadrantOf(s board8.Square) board8.Set { return firstQuadrant << (s & 0b100100) }

// oddQuadrants returns the quadrants that hold an odd number of empty squares.
func oddQuadrants(empty board8.Set) board8.Set {
	empty ^= empty >> 16
	empty ^= empty >> 8
	empty ^= empty >> 2
	empty ^= empty >> 1
	return empty & 0x0000001100000011 * firstQuadrant
}

// solveByParity tries first the moves in odd quadrants, where the side to move
// can hope to have the last word. It is for three empty squares or more.
func (w *worker) solveByParity(b board8.Board, odd board8.Set, empties int, alpha score) score {
	w.nodes++
	best, open := -infinity, b.Empty()&b.Rival.Around()
	for first, later := open&odd, open&^odd; first|later != 0 && best <= alpha; first = first.Rest() {
		if first == 0 {
			first, later = later, 0
		}
		move := first.First()
		switch flips := b.Flips(move); {
		case flips == 0:
		case empties == 3:
			best = max(best, -w.solveTwo(b.After(move, flips), -alpha-1))
		default:
			best = max(best, -w.solveByParity(b.After(move, flips), odd^quadrantOf(move), empties-1, -alpha-1))
		}
	}
	switch {
	case best != -infinity:
		return best
	case b.Pass().Moves() == 0:
		return pattern.Final(b)
	}
	return -w.solveByParity(b.Pass(), odd, empties, -alpha-1)
}

// solveTwo is for a board with two empty squares.
func (w *worker) solveTwo(b board8.Board, alpha score) score {
	w.nodes++
	one, other := b.Empty().First(), b.Empty().Rest().First()
	best, flips, otherFlips := -infinity, b.Flips(one), b.Flips(other)
	if flips != 0 {
		best = -w.solveOne(b.After(one, flips), other)
	}
	if otherFlips != 0 && best <= alpha {
		best = max(best, -w.solveOne(b.After(other, otherFlips), one))
	}
	switch {
	case best != -infinity:
		return best
	case b.Pass().Moves() == 0:
		return pattern.Final(b)
	}
	return -w.solveTwo(b.Pass(), -alpha-1)
}

// solveOne returns the very score of a board with one empty square.
func (w *worker) solveOne(b board8.Board, last board8.Square) score {
	w.nodes++
	if flips := b.Flips(last); flips != 0 {
		return 2*disc*score((b.Own|flips).Count()+1) - wipeout
	}
	if flips := b.Pass().Flips(last); flips != 0 {
		return 2*disc*score((b.Own^flips).Count()) - wipeout
	}
	return pattern.Final(b)
}
