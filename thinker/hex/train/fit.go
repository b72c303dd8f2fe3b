package main

import (
	"math"
	"math/rand/v2"

	"agon/thinker/hex/internal/board"
	"agon/thinker/hex/internal/policy"
)

const (
	learningRate = 0.15
	// damping starts AdaGrad's sums, so that a rare feature moves little.
	damping = 1
)

// option is one of the alternatives of a choice.
type option struct {
	end    int     // where its features end
	target float32 // how often the search took it
	chance float32
}

// fitter fits softmax choices by AdaGrad.
type fitter struct {
	weights  *policy.Weights
	squares  policy.Weights // of each feature's gradients so far
	gradient policy.Weights
	// The choice being put together.
	features []policy.Feature
	options  []option
}

// fit returns weights that imitate the samples, and the priors' cross-entropy. It
// sees each sample twice: as played, and turned half way round.
func fit(samples []sample, random *rand.Rand) (*policy.Weights, float64) {
	f := &fitter{weights: policy.Untrained()}
	blank, b := board.Blank(size), &board.Board{}
	shares := make([]float32, len(blank.Colours))
	var loss float64
	for _, i := range random.Perm(2 * len(samples)) {
		b.CopyFrom(blank)
		samples[i/2].setUp(b, shares, i%2 == 1)
		loss += f.learn(b, shares)
	}
	return f.weights, loss / float64(max(1, 2*len(samples)))
}

// setUp plays the sample on a blank board, and gives each point its share. Games
// are squared, because the search spends many on moves that it then rejects.
func (s sample) setUp(b *board.Board, shares []float32, turned bool) {
	view := func(p board.Point) board.Point {
		if turned {
			return board.Point(len(b.Colours)-1) - p
		}
		return p
	}
	for _, p := range s.line {
		b.Play(view(p))
	}
	var total float32
	for _, move := range s.tried {
		total += move.Games * move.Games
	}
	clear(shares)
	for _, move := range s.tried {
		shares[view(move.Point)] = move.Games * move.Games / total
	}
}

// learn fits the tree's choice of a move and the playouts' two choices, and
// returns the loss of the first.
func (f *fitter) learn(b *board.Board, shares []float32) (loss float64) {
	for _, p := range b.Vacant {
		f.add(policy.AppendPrior(f.features, b, p), shares[p])
	}
	loss = f.step()

	elsewhere := float32(1)
	for direction, step := range b.Ring {
		if p := b.Last + step; b.Colours[p] == board.Empty {
			f.add(policy.AppendReply(f.features, b, direction), shares[p])
			elsewhere -= shares[p]
			shares[p] = 0
		}
	}
	f.add(f.features, max(0, elsewhere))
	f.step()

	for _, p := range b.Vacant {
		f.add(policy.AppendFree(f.features, b, p), shares[p])
	}
	f.step()
	return loss
}

// add takes f.features with one more option's appended.
func (f *fitter) add(features []policy.Feature, target float32) {
	f.features = features
	f.options = append(f.options, option{end: len(features), target: target})
}

// step moves the weights towards the choice's targets, and forgets the choice.
func (f *fitter) step() (loss float64) {
	var strengths, targets float32
	start := 0
	for i := range f.options {
		o := &f.options[i]
		o.chance = policy.Exp(f.weights.Sum(f.features[start:o.end]))
		strengths, targets, start = strengths+o.chance, targets+o.target, o.end
	}
	start = 0
	for _, o := range f.options {
		chance := o.chance / strengths
		if o.target > 0 {
			loss -= float64(o.target) * math.Log(float64(chance))
		}
		for _, feature := range f.features[start:o.end] {
			f.gradient[feature] += o.target - chance*targets
		}
		start = o.end
	}
	for _, feature := range f.features {
		if g := f.gradient[feature]; g != 0 {
			f.gradient[feature] = 0
			f.squares[feature] += g * g
			f.weights[feature] += learningRate * g / float32(math.Sqrt(float64(damping+f.squares[feature])))
		}
	}
	f.features, f.options = f.features[:0], f.options[:0]
	return loss
}
