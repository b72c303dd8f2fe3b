//go:build !amd64

package board8

func moves(own, rival Set) Set { return movesPortable(own, rival) }

func flips(own, rival Set, move Square) Set { return flipsPortable(own, rival, move) }

func expand(own, rival, legal Set, c *Children) { expandOneByOne(own, rival, legal, c) }
