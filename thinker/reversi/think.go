// Package reversi chooses Reversi moves. It hands 8×8 boards to package engine,
// and other sizes to package wide.
package reversi

import (
	"errors"
	"time"

	rules "agon/game/reversi"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/engine"
	"agon/thinker/reversi/internal/wide"
)

const tableBytes = 32 << 20

// Start is the argument for thinker.Takeover. The thinker needs no setup data.
// It takes a position from Position.MarshalBinary and answers with a square's name.
func Start(setup thinker.Setup) (thinker.Func, error) {
	if player, chosen, err := level.Load(rules.TopLevel); err != nil || chosen {
		return atLevel(player), err
	}
	p := player{engine.New(engine.Options{Threads: setup.Threads, TableBytes: tableBytes}), map[rules.Size]*wide.Engine{}}
	return answer(p.searchToDeadline), nil
}

// answer makes a thinker of a function that publishes at least one move for a
// position that has a choice of them. The last is played.
func answer(choose func(*rules.Position, thinker.Request, func(rules.Square))) thinker.Func {
	return func(request thinker.Request) ([]byte, error) {
		var position rules.Position
		if err := position.UnmarshalBinary(request.Position); err != nil {
			return nil, err
		}
		switch moves := position.Moves(); len(moves) {
		case 0:
			return nil, errors.New("the position has no legal move")
		case 1:
			return []byte(moves[0].String()), nil
		}
		var best []byte
		choose(&position, request, func(move rules.Square) {
			best = []byte(move.String())
			request.Publish(best)
		})
		return best, nil
	}
}

// A player keeps its engines from move to move.
type player struct {
	eight *engine.Engine
	wide  map[rules.Size]*wide.Engine
}

func (p player) searchToDeadline(position *rules.Position, request thinker.Request, publish func(rules.Square)) {
	expired, size := func() bool { return time.Until(request.Deadline) < 0 }, position.Size()
	if size == board8.Size {
		p.eight.Search(board8.Of(position), engine.Control{
			Expired:  func(int64) bool { return expired() },
			Improved: func(move board8.Square) { publish(move.OnBoard()) },
		})
		return
	}
	if p.wide[size] == nil {
		p.wide[size] = wide.New(size)
	}
	p.wide[size].Search(position, expired, publish)
}
