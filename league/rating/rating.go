// Package rating fits Elo ratings to games by maximum likelihood.
//
// The model is Bradley-Terry's, which Luce's choice rule extends to any number
// of seats: a bot wins a game with probability w / (the sum of w over the
// seats), where w is 10^(rating/400). Bots that share the lead share the win.
package rating

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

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

// Fit rates bots numbered from 0. Games without a leader say nothing.
func Fit(bots int, tallies []Tally) ([]Rating, error) {
	if bots > MaxBots {
		return nil, fmt.Errorf("cannot rate %d bots: the limit is %d", bots, MaxBots)
	}
	if bots == 0 {
		return nil, nil
	}
	strengths := make([]float64, bots)
	var factor mat.Cholesky
	for range maxIterations {
		gradient, information := derivatives(strengths, tallies)
		var step mat.VecDense
		if !factor.Factorize(information) || factor.SolveVecTo(&step, mat.NewVecDense(bots, gradient)) != nil {
			break
		}
		size := mat.Norm(&step, math.Inf(1))
		if size < tolerance {
			return summarise(strengths, &factor)
		}
		// Newton's method, with steps short enough for the curvature to hold.
		floats.AddScaled(strengths, math.Log1p(size)/size, step.RawVector().Data)
	}
	return nil, errors.New("the ratings did not converge")
}

// derivatives returns the gradient of the log-likelihood and its negated
// Hessian, for strengths on the natural logarithmic scale.
func derivatives(strengths []float64, tallies []Tally) ([]float64, *mat.SymDense) {
	n := len(strengths)
	gradient, information, weights := make([]float64, n), make([]float64, n*n), make([]float64, n)
	for bot, strength := range strengths {
		weights[bot] = math.Exp(strength)
		p := weights[bot] / (weights[bot] + 1)
		gradient[bot] = priorGames * (0.5 - p)
		information[bot*n+bot] = priorGames * p * (1 - p)
	}
	for _, tally := range tallies {
		if tally.Leaders == 0 {
			continue
		}
		games, total := float64(tally.Games), 0.0
		for _, bot := range tally.Bots {
			total += weights[bot]
		}
		for seat, bot := range tally.Bots {
			p := weights[bot] / total
			share := float64(tally.Leaders>>seat&1) / float64(bits.OnesCount32(tally.Leaders))
			gradient[bot] += games * (share - p)
			information[bot*n+bot] += games * p
			for _, rival := range tally.Bots {
				information[bot*n+rival] -= games * p * weights[rival] / total
			}
		}
	}
	return gradient, mat.NewSymDense(n, information)
}

// summarise centres the strengths, and their covariance with them.
func summarise(strengths []float64, information *mat.Cholesky) ([]Rating, error) {
	var covariance mat.SymDense
	if err := information.InverseTo(&covariance); err != nil {
		return nil, fmt.Errorf("the ratings have no intervals: %w", err)
	}
	rowMeans := make([]float64, len(strengths))
	for bot := range strengths {
		rowMeans[bot] = mean(mat.Row(nil, bot, &covariance))
	}
	centre, grandMean := mean(strengths), mean(rowMeans)
	ratings := make([]Rating, len(strengths))
	for bot, strength := range strengths {
		variance := max(0, covariance.At(bot, bot)-2*rowMeans[bot]+grandMean)
		ratings[bot] = Rating{Mean + eloPerUnit*(strength-centre), z95 * eloPerUnit * math.Sqrt(variance)}
	}
	return ratings, nil
}

func mean(values []float64) float64 { return floats.Sum(values) / float64(len(values)) }
