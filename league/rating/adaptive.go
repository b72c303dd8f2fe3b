package rating

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// unpaired corrects the strengths for pairing on results, and returns them
// with their variances. In Swiss a lucky bot meets other lucky bots, so each
// seems to have had strong rivals, and the most likely strengths lie up to
// twice as far apart as the true ones.
//
// A posterior does not depend on how the games were chosen. So this fits a
// normal distribution to the strengths, and takes the posterior under it. That
// draws every bot towards the mean by a known factor, which is then undone.
func (f *fitted) unpaired(s *scatter) (strengths, variances []float64, err error) {
	const (
		steps       = 30
		closeEnough = 0.02
		// These bound the variance of the strengths, at about 30 and 700 Elo.
		leastSpread, mostSpread = 0.03, 16
		// The posterior's mode lies nearer the middle than its mean does, so a
		// wide field comes out too narrow. This share of the plain fit offsets that.
		plainShare = 1.0 / 3
		// The spread is itself estimated, which costs most where the shrinkage is
		// strong. Both numbers were chosen with BenchmarkCoverage.
		margin = 0.55
	)
	n := float64(f.bots)
	spread, posterior, shrinkage := 1.0, f, 1.0
	variances = make([]float64, f.bots)
	for range steps {
		// Scaling the prior stands in for scaling the likelihood by the dispersion.
		precision := s.pooled / spread
		posterior, err = f.fit(func(strength float64) (float64, float64) { return -precision * strength, precision }, posterior.strengths)
		if err != nil {
			return nil, nil, err
		}
		for bot := range variances {
			variances[bot] = s.pooled * posterior.influence.At(bot, bot)
		}
		determined := max(n-1-floats.Sum(variances)/spread, 1e-9)
		shrinkage = determined / (n - 1)
		// MacKay's update for the variance of a prior.
		was := spread
		// A few bots can come out level by chance, so they are not taken to be that close.
		spread = min(max(leastSpread, 1/n, floats.Dot(posterior.strengths, posterior.strengths)/determined), mostSpread)
		if math.Abs(spread/was-1) < closeEnough {
			break
		}
	}
	centre, squaredError := mean(f.strengths), floats.Sum(variances)
	for bot, shrunk := range posterior.strengths {
		strengths = append(strengths, (1-plainShare)*shrunk/shrinkage+plainShare*(f.strengths[bot]-centre))
		squaredError += math.Pow(strengths[bot]-shrunk, 2)
	}
	floats.Scale((1+margin*math.Pow(1-shrinkage, 2))*squaredError/floats.Sum(variances), variances)
	return strengths, variances, nil
}
