// Package sprt decides whether one bot is stronger than another, by the
// generalised sequential probability ratio test.
//
// One observation is a deal, on which the new bot plays each seat once. With
// two seats a deal has five possible totals, which makes this the pentanomial
// test of fishtest and fastchess. Nothing is assumed about how the games of a
// deal depend on each other: the likelihood of a difference in Elo is that of
// the likeliest distribution of deals that has this difference.
package sprt

import (
	"math"
	"slices"
)

// Bound is the log-likelihood ratio, either side of 0, at which the test ends.
// It is Wald's for two error rates of 5%.
var Bound = math.Log(0.95 / 0.05)

const (
	// unseen is the count given to the best and the worst deal before any is
	// played, so that every difference has some distribution.
	unseen = 1e-3
	// evenDeals is the weight of a drawn deal that keeps the estimate of a
	// perfect score finite.
	evenDeals = 0.5
	// widest bounds the search for an estimate, in Elo.
	widest = 4000
)

// A Sample holds the deals played so far.
type Sample struct {
	seats int
	kinds []kind
}

// A kind is a number of deals that went alike.
type kind struct {
	Deal
	count float64
}

// NewSample returns an empty sample for a game of so many seats.
func NewSample(seats int) *Sample {
	var best, worst Deal
	for range seats {
		best.wins++
		best.contests[seats-1]++
		for rivals := 1; rivals < seats; rivals++ {
			worst.contests[rivals]++
		}
	}
	return &Sample{seats, []kind{{best, unseen}, {worst, unseen}}}
}

// Add counts a deal so many times.
func (s *Sample) Add(deal Deal, count float64) {
	at := slices.IndexFunc(s.kinds, func(k kind) bool { return k.Deal == deal })
	if at < 0 {
		at, s.kinds = len(s.kinds), append(s.kinds, kind{Deal: deal})
	}
	s.kinds[at].count += count
}

// LLR is the log-likelihood ratio of a difference of elo1 to one of elo0.
func (s *Sample) LLR(elo0, elo1 float64) float64 {
	return s.logLikelihood(elo1) - s.logLikelihood(elo0)
}

// logLikelihood is 0 for the likeliest difference, and less for the others.
//
// The likeliest distribution with no mean surplus gives each kind its observed
// share divided by 1 + λ·surplus, for the one λ at which those sum to 1.
func (s *Sample) logLikelihood(elo float64) (sum float64) {
	weight, surpluses := weightOf(elo), make([]float64, 0, 16)
	for _, k := range s.kinds {
		surpluses = append(surpluses, k.surplus(weight))
	}
	low, high, lambda := -1/slices.Max(surpluses), -1/slices.Min(surpluses), 0.0
	for range 200 {
		var slope, curvature float64
		for i, surplus := range surpluses {
			term := surplus / (1 + lambda*surplus)
			slope, curvature = slope+s.kinds[i].count*term, curvature+s.kinds[i].count*term*term
		}
		if slope*slope < 1e-12*curvature {
			break
		}
		if slope > 0 {
			low = lambda
		} else {
			high = lambda
		}
		// Newton's step, or bisection where that would leave the bracket.
		if lambda += slope / curvature; lambda <= low || lambda >= high {
			lambda = (low + high) / 2
		}
	}
	for i, surplus := range surpluses {
		sum -= s.kinds[i].count * math.Log1p(lambda*surplus)
	}
	return sum
}

// An Estimate is a difference in Elo, with its 95% interval.
type Estimate struct{ Elo, Low, High float64 }

// Estimate returns the likeliest difference. The interval holds those that the
// test would not reject in its favour. That is wider than a sample of fixed
// size would need, because this one ended when it looked decisive.
func (s *Sample) Estimate() Estimate {
	drawn := Deal{wins: 1}
	drawn.contests[s.seats-1] = uint8(s.seats)
	padded := &Sample{s.seats, slices.Clone(s.kinds)}
	padded.Add(drawn, evenDeals)

	elo := lastWhere(-widest, widest, func(elo float64) bool {
		var total float64
		for _, k := range padded.kinds {
			total += k.count * k.surplus(weightOf(elo))
		}
		return total > 0
	})
	likely := func(elo float64) bool { return padded.logLikelihood(elo) > -Bound }
	return Estimate{elo, lastWhere(elo, -widest, likely), lastWhere(elo, widest, likely)}
}

// lastWhere finds the point on the way from inside to outside at which holds stops being true.
func lastWhere(inside, outside float64, holds func(float64) bool) float64 {
	for math.Abs(outside-inside) > 0.005 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}
