package main

import (
	"math/rand/v2"
	"slices"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/mcts"
	"agon/thinker/hex/internal/policy"
	"agon/thinker/hex/internal/proof"
)

const (
	size        = 11
	simulations = 6000
	// sampleGames is the least search that makes a node of the tree a sample.
	sampleGames = 600
	// A game opens with up to so many random stones.
	maxRandomStones = 6
	// It ends when either side's chances fall below hopeless.
	hopeless = 0.08
)

// sample is a position and how a search divided its games there.
type sample struct {
	line  []board.Point // from the empty board
	tried []mcts.Tried
}

// selfPlay returns the samples of so many games.
func selfPlay(p *policy.Policy, games int, random *rand.Rand) (samples []sample) {
	// The trainer counts games rather than time, so it expands sooner than play does,
	// and plays them one at a time, so that each learns from all before it.
	tree := mcts.New(p, mcts.Options{Size: size, Threads: 1, Memory: 16 << 20, Seed: random.Uint64(), ExpandAfter: 7})
	for range games {
		samples = append(samples, playGame(tree, random)...)
	}
	return samples
}

func playGame(tree *mcts.Tree, random *rand.Rand) (samples []sample) {
	b := board.Blank(size)
	var played []board.Point
	play := func(p board.Point) {
		b.Play(p)
		played = append(played, p)
	}
	for range 1 + random.IntN(maxRandomStones) {
		play(b.Vacant[random.IntN(len(b.Vacant))])
	}
	for {
		// A fresh tree each move keeps a sample from being counted twice.
		tree.Restart(b)
		tree.SetRoot(b)
		for range simulations {
			tree.Search(1, func() bool { return true })
		}
		standing := tree.Standing()
		if standing.Outcome != proof.Unknown || min(standing.WinRate, 1-standing.WinRate) < hopeless {
			return samples
		}
		tree.Walk(sampleGames, func(line []board.Point, tried []mcts.Tried) {
			samples = append(samples, sample{slices.Concat(played, line), tried})
		})
		play(standing.Best)
	}
}
