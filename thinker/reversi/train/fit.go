package main

import (
	"math"
	"math/rand/v2"

	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

// rates holds the step size of each pass over a phase's samples.
var rates = []float32{0.006, 0.003, 0.001, 0.0003}

// overlap is how many empty squares a phase's samples reach into its neighbours.
const overlap = 2

// fit finds the weights with the least squared error, by stochastic gradient
// descent. Each phase starts from its neighbour's weights, which fills in the
// contents that it has seldom seen: first towards the game's end, then back.
func fit(history [][]selfplay.Sample, random *rand.Rand) pattern.Weights {
	m := model{canonical: pattern.Canonical(), weights: make([]float32, pattern.PhaseSize)}
	for phase := pattern.Phases - 1; phase > 0; phase-- {
		m.descend(samplesOf(phase, history), rates[:1], random)
	}
	var packed []byte
	for phase := range pattern.Phases {
		m.descend(samplesOf(phase, history), rates, random)
		for _, i := range m.canonical {
			packed = append(packed, byte(int8(min(max(math.Round(float64(m.weights[i])), math.MinInt8), math.MaxInt8))))
		}
	}
	return pattern.Weights(packed)
}

func samplesOf(phase int, history [][]selfplay.Sample) (chosen []selfplay.Sample) {
	for _, samples := range history {
		for _, s := range samples {
			if empties := s.Board.Empty().Count(); pattern.Phase(empties-overlap) <= phase && phase <= pattern.Phase(empties+overlap) {
				chosen = append(chosen, s)
			}
		}
	}
	return chosen
}

// A model is one phase's weights. Only the canonical ones are kept up.
type model struct {
	canonical []uint32
	weights   []float32
}

func (m *model) descend(samples []selfplay.Sample, rates []float32, random *rand.Rand) {
	for _, rate := range rates {
		random.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
		for _, s := range samples {
			indexes, miss := pattern.Indexes(s.Board), s.Label
			for i, index := range indexes {
				indexes[i] = m.canonical[index]
				miss -= m.weights[indexes[i]]
			}
			for _, index := range indexes {
				m.weights[index] += rate * miss
			}
		}
	}
}
