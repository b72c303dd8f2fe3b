// Learn trains the Reversi network, in rounds of self-play and fitting, and
// writes each round's weights to the file that it is given. The first round's
// games are played by the pattern weights. Equal seeds give equal files, on any
// number of cores and however often it is resumed.
package main

import (
	"log"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"agon/thinker/internal/rounds"
	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

// A stage is the settings of a round.
type stage struct {
	games  int
	effort selfplay.Effort
	window int     // the number of rounds whose games are fitted
	draws  int     // the number of samples that a round learns from
	pace   float32 // of learning, as a share of fullRate
}

var schedule = slices.Concat(
	rounds.Repeat(3, stage{games: 48_000, effort: selfplay.Effort{Depth: 2, Solved: 11}, window: 2, draws: 8_000_000, pace: 1}),
	rounds.Repeat(6, stage{games: 40_000, effort: selfplay.Effort{Depth: 3, Solved: 13}, window: 5, draws: 16_000_000, pace: 1}),
	rounds.Repeat(3, stage{games: 40_000, effort: selfplay.Effort{Depth: 3, Solved: 13}, window: 9, draws: 20_000_000, pace: 0.5}),
	rounds.Repeat(7, stage{games: 100_000, effort: selfplay.Effort{Depth: 3, Solved: 13}, window: 12, draws: 16_000_000, pace: 0.5}),
	rounds.Repeat(2, stage{games: 100_000, effort: selfplay.Effort{Depth: 3, Solved: 13}, window: 11, draws: 50_000_000, pace: 0.4}),
)

var fullRate = rate{entries: 0.1, heads: 0.0015}

const (
	// fewestEmpties is the least that a sample has: the engine solves smaller boards outright.
	fewestEmpties = 8
	// parts is the number of series, each with its own seed, into which a round's games are divided.
	parts = 16
)

// progress is all that a round passes on to the next.
type progress struct {
	Model  *model
	Window [][]selfplay.Sample
}

var trainer = rounds.Trainer[progress, stage]{
	Stages:  schedule,
	Start:   func(random *rand.Rand) *progress { return &progress{Model: newModel(random)} },
	Round:   (*progress).round,
	Weights: func(p *progress) []byte { return p.Model.rounded().Bytes() },
}

func main() { trainer.Main() }

func (p *progress) round(number int, s stage, random *rand.Rand) {
	var player selfplay.Evaluator = pattern.Trained()
	if number > 1 {
		player = p.Model.rounded()
	}
	fresh := play(player, s, random.Uint64())
	before := selfplay.Error(player, fresh[:len(fresh)/parts])
	p.Window = append(p.Window[max(0, len(p.Window)+1-s.window):], fresh)

	// The rate rises quickly and then falls to nothing, so each round ends settled.
	top := rate{fullRate.entries * s.pace, fullRate.heads * s.pace}
	p.Model.fit(p.Window, s.draws/50, rate{}, top, random)
	seen := p.Model.fit(p.Window, s.draws, top, rate{}, random)
	log.Printf("round %d: %d new boards, with an error of %.3f discs; %.3f while fitting", number, len(fresh), before, seen)
}

func play(player selfplay.Evaluator, s stage, seed uint64) []selfplay.Sample {
	var series [parts][]selfplay.Sample
	var running errgroup.Group
	running.SetLimit(runtime.GOMAXPROCS(0))
	for i := range series {
		running.Go(func() error {
			series[i] = slices.DeleteFunc(selfplay.Play(player, s.effort, s.games/parts, rand.New(rand.NewPCG(seed, uint64(i)))),
				func(s selfplay.Sample) bool { return s.Board.Empty().Count() < fewestEmpties })
			return nil
		})
	}
	_ = running.Wait() // no series can fail
	return slices.Concat(series[:]...)
}
