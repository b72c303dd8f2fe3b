package rating

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The games of one deal are not independent. A deal that suits a bot makes
// them alike, and one that suits a seat cancels over the seat orders. So the
// intervals rest on how much the results of whole deals scatter: the
// cluster-robust, or sandwich, variance. Its ratio to the variance of
// independent games is called the dispersion.
//
// A few deals show little of that. Each bot's dispersion therefore leans on
// the whole tournament's, and that on 1. The weights below are in degrees of
// freedom, and were chosen with BenchmarkCoverage.
const (
	pooledWeight      = 12
	independentWeight = 2
	// minFreedom keeps Student's quantile moderate where no scatter can be seen.
	minFreedom = 16
	// minRounds is the fewest shared deals whose scatter is trusted. A deal can
	// decide all its games, so fewer too often agree exactly.
	minRounds = 4
)

// estimate returns the strengths, and the half-widths of their intervals.
func (e *Evidence) estimate(f *fitted) (strengths, widths []float64, err error) {
	s := f.scatter()
	strengths, widths = f.strengths, make([]float64, f.bots)
	for bot := range widths {
		widths[bot] = s.dispersion(bot)*s.independent[bot] + s.prior[bot]
	}
	// Until the bots are connected, the prior says more than the games.
	if e.Adaptive && slices.Max(e.Components(f.bots)) == 0 && f.bots > 1 {
		if strengths, widths, err = f.unpaired(s); err != nil {
			return nil, nil, err
		}
		for bot := range widths {
			widths[bot] *= s.dispersion(bot) / s.pooled
		}
	}
	quantile := student(minFreedom + s.pooledFreedom)
	for bot, variance := range widths {
		widths[bot] = quantile * math.Sqrt(variance)
	}
	if e.SharedRounds {
		f.widenForRounds(widths, s)
	}
	return strengths, widths, nil
}

// student is the half-width of an interval, in estimated standard errors. It
// aims at 96%, since the approximations here can cost a point of the 95 promised.
func student(freedom float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.98)
}

// A scatter holds variances of the strengths, by bot.
type scatter struct {
	independent []float64 // if all different games were independent
	prior       []float64 // what the prior adds
	observed    []float64 // from the deals' residuals
	expected    []float64 // what observed would be for independent games
	freedom     []float64 // of observed

	pooled, pooledFreedom float64 // the whole tournament's dispersion
}

func (s *scatter) dispersion(bot int) float64 {
	own, weight := 0.0, 0.0
	if s.expected[bot] > 0 {
		own, weight = s.observed[bot]/s.expected[bot], s.freedom[bot]
	}
	return (weight*own + pooledWeight*s.pooled) / (weight + pooledWeight)
}

// A cluster is games of a group that depend on each other.
type cluster struct {
	*group
	derivatives
	// copies is how many times over each of its different games counts.
	copies float64
}

// clusters visits each deal of each group. A group that only repeats itself
// is one cluster, however many deals it had.
func (f *fitted) clusters(visit func(*cluster)) {
	var c cluster
	var order []int
	seatings := map[uint32]seatOrder{}
	for _, c.group = range f.groups {
		games := c.games
		order = order[:0]
		for i := range games {
			order = append(order, i)
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(games[a].round, games[b].round) })
		for rest := order; len(rest) > 0; {
			c.reset(c.group, f.weights)
			round, total := games[rest[0]].round, 0.0
			for ; len(rest) > 0 && (!c.varies || games[rest[0]].round == round); rest = rest[1:] {
				weight := float64(games[rest[0]].weight)
				c.add(c.placesIn(rest[0]), weight)
				total += weight
			}
			if c.copies = 1; !c.varies {
				c.survey(seatings)
				c.copies = total / float64(len(seatings))
			}
			visit(&c)
		}
	}
}

func (f *fitted) scatter() *scatter {
	n := f.bots
	square := func() (*mat.Dense, []float64) {
		data := make([]float64, n*n)
		return mat.NewDense(n, n, data), data
	}
	// The covariance of the score: as independence has it, and as observed.
	independent, independentData := square()
	observed, observedData := square()
	f.clusters(func(c *cluster) {
		c.scatter(independentData, n, c.information, c.copies)
		for i, bot := range c.bots {
			for j, rival := range c.bots {
				observedData[bot*n+rival] += c.score[i] * c.score[j]
			}
		}
	})
	var covariance mat.Dense
	covariance.Product(f.influence, independent, f.influence.T())

	s := &scatter{observed: f.variances(observed), freedom: make([]float64, n), independent: make([]float64, n), prior: make([]float64, n)}
	expected, expectedData := square()
	var chiSquared, freedom float64
	f.clusters(func(c *cluster) {
		share := c.residualShare(f.influence, &covariance)
		c.scatter(expectedData, n, c.information, c.copies*share)
		size := float64(len(c.bots))
		for i, bot := range c.bots {
			// A result that was all but certain, or that the fit absorbs, shows
			// nothing of the scatter.
			variance := c.information[i*len(c.bots)+i] / c.copies
			weight := min(1, 4*variance) * share
			s.freedom[bot] += share * weight
			if variance > 0 {
				chiSquared += weight * c.score[i] * c.score[i] / (variance * c.copies * c.copies) * (size - 1) / size
				freedom += weight * share * (size - 1) / size
			}
		}
	})
	s.expected = f.variances(expected)
	s.pooled, s.pooledFreedom = (chiSquared+independentWeight)/(freedom+independentWeight), freedom
	for bot := range n {
		s.independent[bot] = covariance.At(bot, bot)
		_, curvature := drawnGame(f.strengths[bot])
		for other := range n {
			s.prior[other] += curvature * f.influence.At(other, bot) * f.influence.At(other, bot)
		}
	}
	return s
}

// residualShare is the part of a cluster's variance that is left in its
// residual. The fit absorbs the rest, and all of it if these bots have no
// other games.
func (c *cluster) residualShare(influence, covariance *mat.Dense) float64 {
	k := len(c.bots)
	var trace, pull, spread float64
	for i, bot := range c.bots {
		row := c.information[i*k:][:k]
		trace += row[i]
		for j, rival := range c.bots {
			squared := floats.Dot(row, c.information[j*k:][:k])
			pull += squared * influence.At(bot, rival)
			spread += squared * covariance.At(bot, rival)
		}
	}
	if trace <= 0 {
		return 0
	}
	return min(1, max(0, 1-2*pull/trace+spread/(c.copies*trace)))
}

// widenForRounds allows for one deal in all of a round's games. The rounds are
// then the clusters. Where they are too few to tell, it assumes the worst: that
// a bot's luck is the same in each of a round's groups.
func (f *fitted) widenForRounds(widths []float64, s *scatter) {
	type round struct{ score, groups []float64 }
	rounds := map[int32]*round{}
	var sum derivatives
	for _, g := range f.groups {
		last := int32(-1)
		for i, game := range g.games {
			r := rounds[game.round]
			if r == nil {
				r = &round{make([]float64, f.bots), make([]float64, f.bots)}
				rounds[game.round] = r
			}
			sum.reset(g, f.weights)
			sum.add(g.placesIn(i), float64(game.weight))
			for member, bot := range g.bots {
				r.score[bot] += sum.score[member]
				if game.round != last && slices.Index(g.bots, bot) == member {
					r.groups[bot]++
				}
			}
			last = game.round
		}
	}
	variances, groups, squares := make([]float64, f.bots), make([]float64, f.bots), make([]float64, f.bots)
	for _, number := range slices.Sorted(maps.Keys(rounds)) {
		r := rounds[number]
		for bot := range f.bots {
			shift := floats.Dot(f.influence.RawRowView(bot), r.score)
			variances[bot] += shift * shift
			groups[bot] += r.groups[bot]
			squares[bot] += r.groups[bot] * r.groups[bot]
		}
	}
	for bot, width := range widths {
		if groups[bot] == 0 {
			continue
		}
		// Both allow for a round that is only partly played.
		perRound, count := squares[bot]/groups[bot], groups[bot]*groups[bot]/squares[bot]
		widest := math.Sqrt(perRound) * max(width, z95*math.Sqrt(s.independent[bot]))
		if count >= minRounds {
			widest = min(widest, student(count-1)*math.Sqrt(variances[bot]*count/(count-1)))
		}
		widths[bot] = max(width, widest)
	}
}
