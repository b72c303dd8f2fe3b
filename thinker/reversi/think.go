// Package reversi chooses Reversi moves: an iterative deepening alpha-beta
// search on bitboards, which is exact near the end of the game.
package reversi

import (
	"errors"
	"time"

	rules "agon/game/reversi"
	"agon/thinker"
)

// Start is the argument for thinker.Takeover. The thinker needs no setup. It
// takes a position from Position.MarshalBinary and answers with a square's name.
func Start(thinker.Setup) (thinker.Func, error) { return think, nil }

func think(request thinker.Request) ([]byte, error) {
	var position rules.Position
	if err := position.UnmarshalBinary(request.Position); err != nil {
		return nil, err
	}
	if len(position.Moves()) == 0 {
		return nil, errors.New("the position has no legal move")
	}
	var best []byte
	s := newSearch(position.Size(), func() bool { return time.Now().After(request.Deadline) })
	s.deepen(boardOf(&position), func(move square) {
		best = []byte(move.onBoard().String())
		request.Publish(best)
	})
	return best, nil
}
