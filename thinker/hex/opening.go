package hex

import "agon/game/hex"

// The first two moves follow from the shape of the solved boards, because
// playouts are too weak to tell a winning first stone from a losing one.
//
// A first stone on its owner's edge loses, except in an obtuse corner. One on
// the short diagonal wins. From 5 by 5 up, so do those in the middle, and most of
// those beside the opponent's edges. A swap does not mirror the stone, so it is
// worth to White what the stone's mirror image is worth to Black.

// firstStone returns an opening that is strong for Black and weak for White.
func firstStone(size int) hex.Move {
	const largestSmallBoard = 7
	switch {
	case size == 1:
		return hex.Place(0, 0)
	case size <= largestSmallBoard:
		return hex.Place(size-2, 0)
	}
	return hex.Place(size/2, 1)
}

// shouldSwap reports whether White does better to take Black's first stone than
// to play against it. A stone on an edge is weak for one of the two, and is left.
func shouldSwap(size int, first hex.Cell) bool {
	const smallestWithMiddle = 5
	x, y, last := int(first.X), int(first.Y), size-1
	onEdge := min(x, y) == 0 || max(x, y) == last
	return x+y == last || !onEdge && size >= smallestWithMiddle
}

// openingMove returns the move for a position that needs no search because the
// game has only just begun.
func openingMove(position *hex.Position) (hex.Move, bool) {
	switch moves := position.Moves(); {
	case len(moves) == 0:
		return firstStone(position.Size()), true
	case position.CanSwap() && shouldSwap(position.Size(), moves[0].Cell):
		return hex.Move{Swap: true}, true
	}
	return hex.Move{}, false
}
