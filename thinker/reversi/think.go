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

// tableBytes returns a table for moves of some length. One that is larger than
// they can fill only keeps the search waiting for memory.
func tableBytes(moveTime time.Duration) int {
	const mibTime, leastMiB, mostMiB = 10 * time.Millisecond, 4, 32
	return int(min(max(moveTime/mibTime, leastMiB), mostMiB)) << 20
}

// Start is the argument for thinker.Takeover. The thinker needs no setup data.
// It takes a position from Position.MarshalBinary and answers with a square's name.
func Start(setup thinker.Setup) (thinker.Func, error) {
	if player, chosen, err := level.Load(rules.TopLevel); err != nil || chosen {
		return atLevel(player), err
	}
	p := &player{threads: setup.Threads, wide: map[rules.Size]*wide.Engine{}}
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

// A player keeps its engines from move to move. It makes each at the first move
// on its size of board, since the thinker starts before that is known.
type player struct {
	threads int
	eight   *engine.Engine
	wide    map[rules.Size]*wide.Engine
}

func (p *player) searchToDeadline(position *rules.Position, request thinker.Request, publish func(rules.Square)) {
	expired, size := func() bool { return time.Until(request.Deadline) < 0 }, position.Size()
	if size == board8.Size {
		if p.eight == nil {
			p.eight = engine.New(engine.Options{Threads: p.threads, TableBytes: tableBytes(time.Until(request.Deadline))})
		}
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
