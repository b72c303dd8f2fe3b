package main

import (
	"math"
	"math/rand/v2"

	"agon/thinker/internal/vec"
	"agon/thinker/reversi/internal/network"
	"agon/thinker/reversi/internal/selfplay"
	"agon/thinker/reversi/pattern"
)

const (
	wide, narrow, quarter = network.Wide, network.Narrow, network.Wide / network.Turns
	// unit is the score for which the model gives 1.
	unit = 16 * float32(pattern.Disc)
	// largestMiss limits the pull of one sample, since a label can be far out.
	largestMiss = 0.4
	// batchSize is the number of samples, all of one phase, in a step.
	batchSize = 64
	unbounded = 1e9
)

// A model is the network in float32. A wide vector is two rows side by side.
type model struct {
	Entries [2 * network.Entries]vec.Row
	Counts  [2 * network.Counts]vec.Row
	Heads   [network.Phases]head
	// How often each vector has been picked.
	EntriesSeen [network.Entries]float32
	CountsSeen  [network.Counts]float32
	// The running averages of the heads' gradients.
	Means, Squares [network.Phases]head
}

type head struct {
	Hidden       [wide]vec.Row
	Bias, Output vec.Row
}

func newModel(random *rand.Rand) *model {
	m := new(model)
	for i := range vec.Flat(m.Counts[:]) {
		vec.Flat(m.Counts[:])[i] = 0.1
	}
	var h head
	for i := range vec.Flat(h.Hidden[:]) {
		vec.Flat(h.Hidden[:])[i] = float32(random.NormFloat64() * 0.15)
	}
	for i := range h.Output {
		h.Bias[i], h.Output[i] = 0.1, 0.2*float32(1-i%2*2)
	}
	for phase := range m.Heads {
		m.Heads[phase] = h
	}
	return m
}

// A batch is the room for one step.
type batch struct {
	entries             [batchSize][network.Turns][network.Shapes]uint32
	counts              [batchSize][3]uint32
	first, firstSlope   [batchSize * wide]float32
	second, secondSlope [batchSize]vec.Row
	gradient            head
}

// halves returns the two rows of a wide vector.
func halves(v []float32) (low, high *vec.Row) { return (*vec.Row)(v), (*vec.Row)(v[narrow:]) }

// sum sets v to the sum of the picked wide vectors of a table.
func sum(v []float32, table []vec.Row, picks []uint32) {
	low, high := halves(v)
	vec.SumRows(low, table, picks)
	vec.SumRows(high, table[1:], picks)
}

// addTo moves the picked wide vectors of a table by v. A vector that has been
// seen often takes smaller steps, so that rare ones can be learnt from few samples.
func addTo(table []vec.Row, seen []float32, picks []uint32, v []float32) {
	var factors [network.Shapes]float32
	for i, pick := range picks {
		seen[pick/2]++
		factors[i] = paceOf(seen[pick/2])
	}
	low, high := halves(v)
	vec.AddToRows(table, picks, factors[:], low)
	vec.AddToRows(table[1:], picks, factors[:], high)
}

func paceOf(seen float32) float32 {
	const often, slowest = 2000, 0.03
	return max(slowest, float32(1/math.Sqrt(float64(1+seen/often))))
}

func double(picks []uint32) {
	for i := range picks {
		picks[i] *= 2
	}
}

// forward fills both layers of the batch.
func (m *model) forward(b *batch, h *head, samples *[batchSize]selfplay.Sample) {
	for i, s := range samples {
		b.entries[i], b.counts[i] = network.Picks(s.Board)
		first := b.first[i*wide:][:wide]
		double(b.counts[i][:])
		sum(first, m.Counts[:], b.counts[i][:])
		for turn := range network.Turns {
			var turned [wide]float32
			double(b.entries[i][turn][:])
			sum(turned[:], m.Entries[:], b.entries[i][turn][:])
			vec.Blend(first[turn*quarter:], 1, turned[:], 1)
			vec.Blend(first[:turn*quarter], 1, turned[wide-turn*quarter:], 1)
		}
		b.second[i] = h.Bias
	}
	vec.Clamp(b.first[:], b.first[:], unbounded)
	second := vec.Flat(b.second[:])
	vec.MulAdd(vec.Rows(second, narrow), vec.Rows(b.first[:], wide), vec.Rows(vec.Flat(h.Hidden[:]), narrow), batchSize, narrow, wide)
	vec.Clamp(second, second, unbounded)
}

// A rate is the size of a step: for the entries by plain descent, and for the heads by Adam.
type rate struct{ entries, heads float32 }

// step learns from samples of one phase, and returns the sum of their squared errors before it.
func (m *model) step(b *batch, phase int, samples *[batchSize]selfplay.Sample, r rate) (squares float64) {
	h := &m.Heads[phase]
	m.forward(b, h, samples)
	b.gradient = head{}
	for i, s := range samples {
		miss := -s.Label / unit
		for j, x := range &b.second[i] {
			miss += x * h.Output[j]
		}
		squares += float64(miss * miss)
		miss = min(max(miss, -largestMiss), largestMiss)
		vec.Blend(b.gradient.Output[:], 1, b.second[i][:], miss)
		vec.Blend(b.secondSlope[i][:], 0, h.Output[:], miss)
		vec.Gate(b.secondSlope[i][:], b.second[i][:], unbounded)
		vec.Blend(b.gradient.Bias[:], 1, b.secondSlope[i][:], 1)
	}
	slope := vec.Rows(vec.Flat(b.secondSlope[:]), narrow)
	vec.MulAdd(vec.Rows(vec.Flat(b.gradient.Hidden[:]), narrow), vec.Rows(b.first[:], wide).T(), slope, wide, narrow, batchSize)

	var back [narrow * wide]float32
	for i := range h.Hidden {
		for j, weight := range &h.Hidden[i] {
			back[j*wide+i] = -r.entries * weight
		}
	}
	clear(b.firstSlope[:])
	vec.MulAdd(vec.Rows(b.firstSlope[:], wide), slope, vec.Rows(back[:], wide), batchSize, wide, narrow)
	vec.Gate(b.firstSlope[:], b.first[:], unbounded)
	for i := range samples {
		var twice [2 * wide]float32
		copy(twice[:wide], b.firstSlope[i*wide:])
		copy(twice[wide:], twice[:wide])
		for turn := range network.Turns {
			addTo(m.Entries[:], m.EntriesSeen[:], b.entries[i][turn][:], twice[turn*quarter:])
		}
		addTo(m.Counts[:], m.CountsSeen[:], b.counts[i][:], twice[:])
	}
	vec.Adam(vec.Numbers(h), vec.Numbers(&b.gradient), vec.Numbers(&m.Means[phase]), vec.Numbers(&m.Squares[phase]), r.heads)
	return squares
}
