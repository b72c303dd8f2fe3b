package main

import (
	"math"
	"math/rand/v2"
	"sync"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/network"
	"agon/thinker/internal/vec"
)

const (
	// A step learns from shards×shardSize positions. The shards run side by side
	// and are added in order, so the number of cores changes nothing.
	shards, shardSize = 4, 32
	warmUpSteps       = 200
	kernelDecay       = 0.03
	// adamShare is the rate of everything but the kernels, as a share of theirs.
	adamShare = 0.25
	// averagedSteps is about how many of the latest steps' weights make up those that play.
	averagedSteps = 250
)

// A student is the network in training. Its fields are what a checkpoint keeps.
type student struct {
	Weights, Average network.Weights
	Mean, Square     network.Weights // of the gradient
	Steps            int
}

func newStudent(random *rand.Rand) *student {
	s := new(student)
	fill := func(rows []vec.Row, spread float64) {
		for i := range rows {
			for j := range rows[i] {
				rows[i][j] = float32(random.NormFloat64() * spread)
			}
		}
	}
	for i := range layers {
		// A block starts close to doing nothing, and the head close to saying nothing.
		spread := math.Sqrt(2.0 / (network.Taps * width))
		if i%2 == 1 || i == layers-1 {
			spread /= 4
		}
		fill(s.Weights.Kernel[i][:], spread)
	}
	fill(s.Weights.Embedding[:], 0.1)
	fill(s.Weights.Hidden[:], 0.15)
	for i := range s.Weights.Value {
		s.Weights.Value[i] = 0.1 * float32(1-i%2*2)
	}
	s.Average = s.Weights
	return s
}

// An example is one lesson of a game.
type example struct {
	game   *game
	lesson *lesson
}

// fit takes steps on examples drawn at random, and returns the mean loss.
func (s *student) fit(examples []example, steps int, rate float32, random *rand.Rand) (mean loss) {
	passes, reversed := make([]pass, shards), new([layers]kernel)
	for range steps {
		for i := range reversed {
			reversed[i] = reverse(&s.Weights.Kernel[i])
		}
		var running sync.WaitGroup
		for i := range passes {
			p, own := &passes[i], rand.New(rand.NewPCG(random.Uint64(), 0))
			running.Go(func() {
				var b board.Board
				p.gradient = network.Weights{}
				for range shardSize {
					e := examples[own.IntN(len(examples))]
					e.game.replay(&b, e.lesson.Ply)
					p.learn(&s.Weights, reversed, &b, own.IntN(2) == 0, e.lesson)
				}
			})
		}
		running.Wait()
		for i := 1; i < shards; i++ {
			vec.Blend(vec.Numbers(&passes[0].gradient), 1, vec.Numbers(&passes[i].gradient), 1)
		}
		s.step(&passes[0].gradient, rate)
	}
	for i := range passes {
		mean.policy += passes[i].loss.policy / float64(steps*shards*shardSize)
		mean.value += passes[i].loss.value / float64(steps*shards*shardSize)
	}
	return mean
}

func (s *student) step(gradient *network.Weights, rate float32) {
	s.Steps++
	rate *= min(1, float32(s.Steps)/warmUpSteps)
	for i := range layers {
		vec.Muon(s.Weights.Kernel[i][:], gradient.Kernel[i][:], s.Mean.Kernel[i][:], rate, kernelDecay)
	}
	rest := func(w *network.Weights) []float32 { return vec.Numbers(w)[layers*network.Taps*width*width:] }
	vec.Adam(rest(&s.Weights), rest(gradient), rest(&s.Mean), rest(&s.Square), rate*adamShare)
	fresh := 1 / float32(min(averagedSteps, 1+s.Steps/20))
	vec.Blend(vec.Numbers(&s.Average), 1-fresh, vec.Numbers(&s.Weights), fresh)
}
