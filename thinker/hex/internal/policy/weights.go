// Package policy says how promising a move looks from the stones around it. One
// set of learned weights gives the tree its priors and the playouts their moves.
package policy

import (
	_ "embed"
	"math"
)

// Weights holds the logarithm of each Feature's strength.
type Weights [featureCount]float32

// unitsPerWeight is the precision of an encoded weight, which is a signed byte.
const unitsPerWeight = 16

//go:embed weights.bin
var trained []byte

// Trained returns the weights that the trainer last wrote.
func Trained() *Weights {
	var w Weights
	for i, units := range trained[:min(len(trained), len(w))] {
		w[i] = float32(int8(units)) / unitsPerWeight
	}
	return &w
}

// Untrained returns the weights that training starts from. They only save bridges.
func Untrained() *Weights {
	const saveBridge, otherReply = 4, -3
	var w Weights
	for ring := range ringPatterns {
		for last := range 6 {
			w[replyFeatures(ring, last)[0]] = otherReply
			if ring.Neighbour((last+1)%6) == mover && ring.Neighbour((last+5)%6) == mover {
				w[replyFeatures(ring, last)[0]] = saveBridge
			}
		}
	}
	return &w
}

// Encode returns the contents of weights.bin.
func (w *Weights) Encode() []byte {
	data := make([]byte, len(w))
	for i, weight := range w {
		data[i] = byte(int8(math.Round(float64(min(max(weight*unitsPerWeight, math.MinInt8), math.MaxInt8)))))
	}
	return data
}

// Sum returns the logarithm of the strength of a move with these features.
func (w *Weights) Sum(features []Feature) (sum float32) {
	for _, f := range features {
		sum += w[f]
	}
	return sum
}

// Exp returns e to the power x within 0.4%, for x from -80 to 80, and is several
// times faster than math.Exp. The conversions keep arm64 from fusing a product
// with a sum, which would round differently.
func Exp(x float32) float32 {
	const bias, mantissaBits, bend = 127, 23, 0.34
	power := float32(x*math.Log2E) + bias
	fraction := power - float32(int32(power))
	return math.Float32frombits(uint32((power - float32(bend*fraction*(1-fraction))) * (1 << mantissaBits)))
}
