package hex

import (
	"math/rand/v2"

	"agon/game/hex"
)

// The first two moves follow from the shape of the solved boards, because
// playouts are too weak to tell a winning first stone from a losing one.
//
// A first stone on its owner's edge loses, except in an obtuse corner. One on
// the short diagonal wins. From 5 by 5 up, so do those in the middle, and most of
// those beside the opponent's edges. A swap does not mirror the stone, so it is
// worth to White what the stone's mirror image is worth to Black.

// firstStones returns openings that are strong for Black and weak for White.
func firstStones(size int) (stones []hex.Move) {
	// Nearer to a corner, a stone comes close to the short diagonal or to Black's edge.
	const largestSmallBoard, fromCorner = 7, 3
	switch {
	case size == 1:
		return []hex.Move{hex.Place(0, 0)}
	case size <= largestSmallBoard:
		return []hex.Move{hex.Place(size-2, 0)}
	}
	for x := fromCorner; x < size-fromCorner; x++ {
		stones = append(stones, hex.Place(x, 1))
	}
	return stones
}

// shouldSwap reports whether White does better to take Black's first stone than
// to play against it. A stone on an edge is weak for one of the two, and is left.
func shouldSwap(size int, first hex.Cell) bool {
	const smallestWithMiddle = 5
	x, y, last := int(first.X), int(first.Y), size-1
	onEdge := min(x, y) == 0 || max(x, y) == last
	return x+y == last || !onEdge && size >= smallestWithMiddle
}

// openingMove returns the move for a position that needs no search because the game has
// only just begun. The first stone is drawn at random, so that games differ.
func openingMove(position *hex.Position, random *rand.Rand) (move hex.Move, known bool) {
	switch moves := position.Moves(); {
	case len(moves) == 0:
		stones := firstStones(position.Size())
		return stones[random.IntN(len(stones))], true
	case position.CanSwap() && shouldSwap(position.Size(), moves[0].Cell):
		return hex.Move{Swap: true}, true
	}
	return hex.Move{}, false
}
