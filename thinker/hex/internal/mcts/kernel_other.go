//go:build !amd64

package mcts

import "agon/thinker/hex/internal/board"

func bestEdge(edges []edge) int { return bestFrom(edges, 0, 0, 0) }

func credit(edges []edge, colours []board.Colour, table *gains) {
	creditPortable(edges, colours, table)
}
