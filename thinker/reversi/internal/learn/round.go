package main

import (
	"math"
	"slices"

	"agon/thinker/reversi/internal/network"
)

const (
	// hiddenSteps is a 1 of the second layer, as an integer.
	hiddenSteps = 512
	// clippedShare is the share of the entries whose largest number may be cut off to fit a byte.
	clippedShare = 0.00002
)

// rounded returns the model in integers.
func (m *model) rounded() *network.Network {
	n := new(network.Network)
	// Each number of an entry has a scale of its own, but the quarters must share theirs.
	var steps [quarter]float32
	for i := range steps {
		steps[i] = math.MaxInt8 / m.largest(i)
	}
	for i := range n.Entries {
		for j := range wide {
			*n.Entries[i].At(j) = uint8(network.Zero + round(m.Entries[2*i+j/narrow][j%narrow]*steps[j%quarter], math.MaxInt8))
		}
	}
	const zeros = network.Zero * network.Turns * network.Shapes / 3
	for i := range n.Counts {
		for j := range wide {
			n.Counts[i][j] = int16(round(m.Counts[2*i+j/narrow][j%narrow]*steps[j%quarter], 1<<12) - zeros)
		}
	}
	const sumSteps = hiddenSteps << network.HiddenShift
	for phase := range n.Heads {
		from, to := &m.Heads[phase], &n.Heads[phase]
		for j := range narrow {
			for i := range wide {
				to.Hidden[i/2][j][i%2] = int16(round(from.Hidden[i][j]*sumSteps/steps[i%quarter], math.MaxInt16))
			}
			to.Bias[j] = round(from.Bias[j]*sumSteps, 1<<28) + 1<<(network.HiddenShift-1)
			to.Output[j] = round(from.Output[j]*unit*(1<<network.OutputShift)/hiddenSteps, math.MaxInt16)
		}
	}
	return n
}

// largest returns the size that nearly all entries keep within, at one place of each quarter.
func (m *model) largest(place int) float32 {
	sizes := make([]float32, network.Entries)
	for i := range sizes {
		for j := place; j < wide; j += quarter {
			x := m.Entries[2*i+j/narrow][j%narrow]
			sizes[i] = max(sizes[i], x, -x, 0.01)
		}
	}
	slices.Sort(sizes)
	return sizes[int(float64(len(sizes))*(1-clippedShare))]
}

func round(x float32, limit float64) int32 {
	return int32(min(max(math.Round(float64(x)), -limit), limit))
}
