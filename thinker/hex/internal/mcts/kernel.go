package mcts

import "agon/thinker/hex/internal/board"

// The two loops over a node's edges. Each has a twin in SSE2 for amd64, which gives
// the same results bit for bit.

// gains holds what a cell adds to raveGames and raveWins, by the colour on it.
type gains [4][2]float32

// bestFrom returns the index of the first edge of the highest value, given the best
// of those before start.
func bestFrom(edges []edge, start, best int, bestValue float32) int {
	for i := start; i < len(edges); i++ {
		if value := edges[i].value(); value > bestValue {
			best, bestValue = i, value
		}
	}
	return best
}

func creditPortable(edges []edge, colours []board.Colour, table *gains) {
	for i := range edges {
		e := &edges[i]
		gain := &table[colours[e.point]]
		e.raveGames += gain[0]
		e.raveWins += gain[1]
	}
}
