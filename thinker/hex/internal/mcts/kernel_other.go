//go:build !amd64

package mcts

func bestEdge(edges []edge) int { return bestFrom(edges, 0, 0, 0) }

func credit(edges []edge, white []lanes, flip, played, won lanes) {
	creditPortable(edges, white, flip, played, won)
}
