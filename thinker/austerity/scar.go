package austerity

import (
	"math/rand/v2"

	rules "agon/game/austerity"
	"agon/internal/level"
	"agon/thinker"
)

// StartScar is the argument for thinker.Takeover in scar, at the level that
// AGON_LEVEL names or else at the top.
func StartScar(setup thinker.Setup) (thinker.Func, error) {
	player, _, err := level.Load(rules.TopLevel)
	if err != nil {
		return nil, err
	}
	return atLevel(player).Start(setup)
}

// atLevel plays at random at level 0, as shenzi at 1, and searches at the top.
func atLevel(player level.Player) Strategy {
	return func(p rules.Position) rules.Move {
		random := player.Random(p.AppendTo(nil))
		switch moves := legalMoves(p); player.Level {
		case 0:
			return moves[random.IntN(len(moves))]
		case 1:
			return Shenzi(p)
		default:
			return search(p, moves, random)
		}
	}
}

// legalMoves lists purchases, then takes, then the wild.
func legalMoves(p rules.Position) (moves []rules.Move) {
	for place, card := range p.Table.Market {
		if payment, affordable := p.Table.Players[p.Me].Payment(card); affordable {
			moves = append(moves, rules.Move{Action: rules.Purchase, Card: place, Purse: payment})
		}
	}
	const colours = rules.Red + 1
	for left := range colours {
		if move, ok := take(p.Table, (left+1)%colours, (left+2)%colours, (left+3)%colours); ok {
			moves = append(moves, move)
		}
	}
	return append(moves, wild)
}

const (
	// horizon is how many rounds a playout lasts. The protocol does not tell a
	// player how many points end the game, so a playout cannot go to the end.
	horizon = 5
	// searchTurns is how many turns are simulated for each legal move.
	searchTurns = 1024
)

// search returns the move with the best playouts. Every move is tried on the
// same imagined decks, so that luck cancels out of the comparison.
func search(p rules.Position, moves []rules.Move, random *rand.Rand) rules.Move {
	if len(p.Table.Market) == 0 {
		return wild
	}
	totals := make([]int64, len(moves))
	var future playout
	for range max(1, searchTurns/horizon/len(p.Table.Players)) {
		deck := random.Uint64()
		for i, move := range moves {
			totals[i] += future.run(p, move, deck)
		}
	}
	best := 0
	for i, total := range totals {
		if total > totals[best] {
			best = i
		}
	}
	return moves[best]
}
