package reversi

import (
	rules "agon/game/reversi"
	"agon/internal/level"
	"agon/thinker"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/engine"
	"agon/thinker/reversi/internal/wide"
	"agon/thinker/reversi/pattern"
)

// An effort is the search of one level.
type effort struct {
	depth       int   // of the plain search, if not 0
	nodes       int   // of the plain search otherwise
	engineNodes int64 // if not 0, the engine takes 8×8 boards
}

// efforts has each level but 0. Changing one changes the marks that it gives.
var efforts = [rules.TopLevel + 1]effort{
	1: {depth: 1},
	2: {depth: 3},
	3: {nodes: 4_000, engineNodes: 1_000},
	4: {nodes: 25_000, engineNodes: 8_000},
	5: {nodes: 200_000, engineNodes: 120_000},
}

const levelTableBytes = 1 << 20

// atLevel returns a thinker that keeps nothing between moves, and never looks
// at the clock. If that runs out, the connector plays the last move published.
func atLevel(player level.Player) thinker.Func {
	e, weights := efforts[player.Level], pattern.Trained()
	return answer(func(position *rules.Position, request thinker.Request, publish func(rules.Square)) {
		switch {
		case player.Level == 0 || inOpening(position):
			moves := position.Moves()
			publish(moves[player.Random(request.Position).IntN(len(moves))])
		case e.engineNodes != 0 && position.Size() == board8.Size:
			engine.New(engine.Options{Weights: weights, TableBytes: levelTableBytes}).Search(board8.Of(position), engine.Control{
				Expired:  func(nodes int64) bool { return nodes >= e.engineNodes },
				Improved: func(move board8.Square) { publish(move.OnBoard()) },
			})
		default:
			wide.Plain(position, e.depth, e.nodes, publish)
		}
	})
}

// inOpening reports whether a level still moves at random, as it does for the
// first six plies on 8×8. Without that, a bot with no randomness of its own
// would play the same game in every round.
func inOpening(position *rules.Position) bool {
	const firstDiscs = 4
	plies := position.Count(rules.Black) + position.Count(rules.White) - firstDiscs
	return plies < int(position.Size())-2
}
