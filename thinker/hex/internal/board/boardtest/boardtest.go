// Package boardtest makes boards for tests.
package boardtest

import (
	"math/rand/v2"

	"agon/thinker/hex/internal/board"
)

// Scattered returns a board after so many random moves.
func Scattered(size, stones int, random *rand.Rand) *board.Board {
	b := board.Blank(size)
	for range stones {
		b.Play(b.Vacant[random.IntN(len(b.Vacant))])
	}
	return b
}
