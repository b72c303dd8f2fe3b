//go:build !amd64

package board8

func moves(own, rival Set) Set { return movesPortable(own, rival) }

func flips(own, rival Set, move Square) Set { return flipsPortable(own, rival, move) }

func expand(own, rival, legal Set, c *Children) { expandPortable(own, rival, legal, c) }

func gains(own, rival, first, later Set, out *Gains) int {
	return gainsPortable(own, rival, first, later, out)
}
