package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"agon/thinker/internal/rounds/roundstest"
	"agon/thinker/reversi/internal/network"
	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

var quick = selfplay.Effort{Depth: 1, Solved: 8}

func games(count int, seed uint64) []selfplay.Sample {
	return play(pattern.Trained(), stage{games: count, effort: quick}, seed)
}

func TestFitPredictsUnseenGamesInFloatsAndInIntegers(t *testing.T) {
	random, unseen := rand.New(rand.NewPCG(1, 0)), games(160, 1)
	m := newModel(random)
	blank := selfplay.Error(m.rounded(), unseen)
	m.fit([][]selfplay.Sample{games(1600, 2)}, 200_000, fullRate, rate{}, random)
	floats, integers := m.fit([][]selfplay.Sample{unseen}, 100_000, rate{}, rate{}, random), selfplay.Error(m.rounded(), unseen)
	if floats > blank/2 || math.Abs(integers/floats-1) > 0.05 {
		t.Errorf("errors in discs: %.2f untrained, %.2f in floats, %.2f in integers", blank, floats, integers)
	}
}

func TestTheNetworkKnowsExactResultsBetterThanThePatterns(t *testing.T) {
	var solved []selfplay.Sample
	for _, s := range play(pattern.Trained(), stage{games: 320, effort: selfplay.Effort{Depth: 1, Solved: 12}}, 3) {
		if s.Board.Empty().Count() <= 12 {
			solved = append(solved, s)
		}
	}
	if ours, patterns := selfplay.Error(network.Trained(), solved), selfplay.Error(pattern.Trained(), solved); ours > 0.9*patterns {
		t.Errorf("the network errs by %.2f discs, and the patterns by %.2f", ours, patterns)
	}
}

func TestTheSeedDecidesTheWeightsAcrossAResume(t *testing.T) {
	roundstest.Check(t, trainer, stage{parts, quick, 2, 5000, 1})
}
