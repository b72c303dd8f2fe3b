package main

import (
	"math/rand/v2"
	"testing"

	"agon/thinker/reversi/pattern"
)

func fresh(weights pattern.Weights, seed uint64, games int) []sample {
	return newPlayer(weights, generation{depth: 1, solved: 8}, rand.New(rand.NewPCG(seed, 0))).play(games)
}

func TestTheSeedDecidesTheWeights(t *testing.T) {
	first := func(seed uint64) (weights pattern.Weights) {
		for weights = range train(seed, 1000) {
			break
		}
		return weights
	}
	if one := first(1); one != first(1) || one == first(2) || len(one) != len(pattern.Trained()) {
		t.Error("the weights do not follow from the seed alone, or have the wrong size")
	}
}

func TestFitPredictsUnseenGames(t *testing.T) {
	unseen := fresh(pattern.Trained(), 1, 50)
	random := rand.New(rand.NewPCG(1, 0))
	blank := rootMeanSquare(fit(nil, random), unseen)
	fitted := rootMeanSquare(fit([][]sample{fresh(pattern.Trained(), 2, 500)}, random), unseen)
	builtIn := rootMeanSquare(pattern.Trained(), unseen)
	if fitted > blank*2/3 || builtIn > fitted {
		t.Errorf("errors in discs: %.1f untrained, %.1f after 500 games, %.1f built in", blank, fitted, builtIn)
	}
}
