package main

import (
	"math/rand/v2"
	"testing"

	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

func fresh(weights pattern.Weights, seed uint64, games int) []selfplay.Sample {
	return selfplay.Play(weights, selfplay.Effort{Depth: 1, Solved: 8}, games, rand.New(rand.NewPCG(seed, 0)))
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
	blank := selfplay.Error(fit(nil, random), unseen)
	fitted := selfplay.Error(fit([][]selfplay.Sample{fresh(pattern.Trained(), 2, 500)}, random), unseen)
	builtIn := selfplay.Error(pattern.Trained(), unseen)
	if fitted > blank*2/3 || builtIn > fitted {
		t.Errorf("errors in discs: %.1f untrained, %.1f after 500 games, %.1f built in", blank, fitted, builtIn)
	}
}
