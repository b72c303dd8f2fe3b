package hex

import (
	"math/rand/v2"

	"agon/game/hex"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
)

// An effort is the search of one level.
type effort struct {
	games   int // simulated for a move
	blunder int // the percentage of moves that are made at random
}

// efforts has every level. Changing one changes the marks that it gives.
var efforts = [hex.TopLevel + 1]effort{
	{blunder: 100},
	{games: 16, blunder: 50},
	{games: 32, blunder: 10},
	{games: 128},
	{games: 1024},
	{games: 8192},
}

const (
	// levelTreeMiB does not follow the memory limit, which would then change the moves.
	levelTreeMiB = 8
	// reportGames is the most games between two reports of the best move.
	reportGames = 512
)

// atLevel returns a thinker that keeps nothing between moves, and never looks
// at the clock. If that runs out, the connector plays the last move published.
func atLevel(player level.Player, size int) thinker.Func {
	e := newEngine(mcts.Options{Size: size, Threads: 1, Memory: levelTreeMiB * mib})
	return func(request thinker.Request) ([]byte, error) {
		position, err := decode(request.Position)
		if err != nil {
			return nil, err
		}
		report := func(move hex.Move) { request.Publish(encode(move)) }
		return encode(e.chooseWithin(efforts[player.Level], position, player.Random(request.Position), report)), nil
	}
}

// chooseWithin is choose for a fixed effort, without the solver.
func (e *engine) chooseWithin(limit effort, position *hex.Position, random *rand.Rand, report func(hex.Move)) hex.Move {
	root := board.New(position)
	if random.IntN(100) < limit.blunder {
		return root.Move(root.Vacant[random.IntN(len(root.Vacant))])
	}
	if move, known := openingMove(position, random); known {
		return move
	}
	if p := e.forcedPoint(root); p != board.NoPoint {
		return root.Move(p)
	}
	e.tree.Seed(random.Uint64())
	e.tree.Restart(root)
	for left := limit.games; ; left -= reportGames {
		e.tree.Search(min(left, reportGames), func() bool { return true })
		best := root.Move(e.tree.Standing().Best)
		if left <= reportGames {
			return best
		}
		report(best)
	}
}
