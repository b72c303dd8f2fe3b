package mcts

// The two loops over a node's edges. Each has a twin in SSE2 for amd64, which gives
// the same results bit for bit.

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

// creditPortable adds to each edge's RAVE counts the lanes of played, and of won, on
// which the mover got its cell. Those are white's, inverted by flip.
func creditPortable(edges []edge, white []lanes, flip, played, won lanes) {
	for i := range edges {
		e := &edges[i]
		got := white[e.point] ^ flip
		e.raveGames += laneCounts[got&played]
		e.raveWins += laneCounts[got&won]
	}
}
