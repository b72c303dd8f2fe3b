// Package rating fits Elo ratings to games by maximum likelihood.
//
// The model is Plackett and Luce's, which for two seats is Bradley-Terry's: a
// bot finishes first with probability w / (the sum of w over the seats), where
// w is 10^(rating/400), and the others compete for the next place in the same
// way. Bots that tie for a place share it. Those that tie for the last place
// have only lost, so a game that names just a winner fits too.
package rating

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// MaxBots bounds the fit, whose cost grows with the cube of their number.
	MaxBots = 2000
	// Mean is the average of all ratings.
	Mean = 1500

	eloPerUnit = 400 / math.Ln10
	z95        = 1.959964
	// priorGames is the weight of a drawn game against an average bot that is
	// added for everybody. It keeps a perfect score finite, and fades as real
	// games come in.
	priorGames = 0.5

	maxIterations = 200
	tolerance     = 1e-6
)

// A Tally is a number of games that had the same bots and the same leaders.
type Tally struct {
	Bots    []int
	Leaders uint32 // bit i is set if Bots[i] won or shared the lead
	Games   int
}

// A Rating is a strength and the half-width of its 95% interval, both in Elo
// points and relative to the average of the bots.
type Rating struct {
	Elo, Error float64
}

// Fit rates bots numbered from 0 by games that are independent of each other.
// Games without a leader say nothing. Evidence rates games that share deals.
func Fit(bots int, tallies []Tally) ([]Rating, error) {
	m := model{bots: bots}
	for _, tally := range tallies {
		g := &group{bots: tally.Bots, games: []game{{weight: float32(tally.Games)}}}
		for seat := range tally.Bots {
			g.places = append(g.places, Failed*uint8(1-tally.Leaders>>seat&1))
		}
		m.groups = append(m.groups, g)
	}
	return m.rate(func(f *fitted) (strengths, widths []float64, err error) {
		for _, variance := range f.variances(f.information) {
			widths = append(widths, z95*math.Sqrt(variance))
		}
		return f.strengths, widths, nil
	})
}

// A model is the likelihood of some games. Strengths are on the natural
// logarithmic scale.
type model struct {
	bots   int
	groups []*group
}

// A prior gives the derivative of its log-density at a strength, and the
// negated second derivative.
type prior func(strength float64) (slope, curvature float64)

func drawnGame(strength float64) (slope, curvature float64) {
	p := 1 / (1 + math.Exp(-strength))
	return priorGames * (0.5 - p), priorGames * p * (1 - p)
}

// A fitted is a model at its maximum.
type fitted struct {
	model
	strengths, weights []float64
	information        *mat.SymDense // the negated Hessian, prior included
	// influence takes a change in the score to the change in the strengths'
	// distances from their mean.
	influence *mat.Dense
}

// rate fits the model, and has estimate turn that into strengths and the
// half-widths of their intervals.
func (m model) rate(estimate func(*fitted) (strengths, widths []float64, err error)) ([]Rating, error) {
	if m.bots > MaxBots {
		return nil, fmt.Errorf("cannot rate %d bots: the limit is %d", m.bots, MaxBots)
	}
	if m.bots == 0 {
		return nil, nil
	}
	for _, g := range m.groups {
		g.pool()
	}
	f, err := m.fit(drawnGame, make([]float64, m.bots))
	if err != nil {
		return nil, err
	}
	strengths, widths, err := estimate(f)
	if err != nil {
		return nil, err
	}
	ratings, centre := make([]Rating, m.bots), mean(strengths)
	for bot, strength := range strengths {
		ratings[bot] = Rating{Mean + eloPerUnit*(strength-centre), eloPerUnit * widths[bot]}
	}
	return ratings, nil
}

func (m model) fit(prior prior, start []float64) (*fitted, error) {
	f := &fitted{model: m, strengths: slices.Clone(start), weights: make([]float64, m.bots), information: mat.NewSymDense(m.bots, nil)}
	var factor mat.Cholesky
	for range maxIterations {
		gradient := f.derive(prior)
		var step mat.VecDense
		if !factor.Factorize(f.information) || factor.SolveVecTo(&step, mat.NewVecDense(m.bots, gradient)) != nil {
			break
		}
		size := mat.Norm(&step, math.Inf(1))
		if size < tolerance {
			return f, f.invert(&factor)
		}
		// Newton's method, with steps short enough for the curvature to hold.
		floats.AddScaled(f.strengths, math.Log1p(size)/size, step.RawVector().Data)
	}
	return nil, errors.New("the ratings did not converge")
}

// derive sets the weights and the information, and returns the gradient.
func (f *fitted) derive(prior prior) []float64 {
	gradient, information := make([]float64, f.bots), f.information.RawSymmetric().Data
	clear(information)
	for bot, strength := range f.strengths {
		f.weights[bot] = math.Exp(strength)
		gradient[bot], information[bot*f.bots+bot] = prior(strength)
	}
	var sum derivatives
	for _, g := range f.groups {
		sum.reset(g, f.weights)
		for i, game := range g.games {
			if game.pooled > 0 {
				sum.add(g.placesIn(i), float64(game.pooled))
			}
		}
		for member, bot := range g.bots {
			gradient[bot] += sum.score[member]
		}
		g.scatter(information, f.bots, sum.information, 1)
	}
	return gradient
}

func (f *fitted) invert(information *mat.Cholesky) error {
	var inverse mat.SymDense
	if err := information.InverseTo(&inverse); err != nil {
		return fmt.Errorf("the ratings have no intervals: %w", err)
	}
	f.influence = mat.DenseCopyOf(&inverse)
	meanRow := make([]float64, f.bots)
	for bot := range f.bots {
		floats.AddScaled(meanRow, 1/float64(f.bots), f.influence.RawRowView(bot))
	}
	for bot := range f.bots {
		floats.Sub(f.influence.RawRowView(bot), meanRow)
	}
	return nil
}

// variances returns those of the strengths, given the covariance of the score.
func (f *fitted) variances(score mat.Matrix) []float64 {
	var product mat.Dense
	product.Mul(f.influence, score)
	variances := make([]float64, f.bots)
	for bot := range variances {
		variances[bot] = max(0, floats.Dot(product.RawRowView(bot), f.influence.RawRowView(bot)))
	}
	return variances
}

func mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }
