// Package network judges a Hex position with a small convolutional network: the
// chance that each move is best, and who is winning. Its kernels are hexagons
// of seven cells, so one set of weights serves every size of board.
package network

import (
	_ "embed"
	"encoding/binary"

	"agon/thinker/internal/vec"
)

const (
	// Width is the number of channels in each cell.
	Width = vec.Width
	// Layers is the number of convolutions. Each pair is a residual block, and
	// the last is the head.
	Layers = 11
	// Taps is the number of cells that a convolution reads.
	Taps = 7
	// Top is the highest that an activation can be.
	Top = 4
	// PolicyChannel is the head's channel that holds the logit of a move on the cell.
	PolicyChannel = 0
)

// Weights is the network as it is trained.
type Weights struct {
	Kernel    [Layers][Taps * Width]vec.Row // by tap and input channel
	Embedding [featureCount]vec.Row
	Bias      [Layers]vec.Row
	// The value is read from each head channel's mean and maximum over the board.
	Hidden     [2 * Width]vec.Row
	HiddenBias vec.Row
	Value      vec.Row
}

//go:embed weights.bin
var trained []byte

// Trained returns the weights that the trainer last wrote.
func Trained() *Weights {
	w := new(Weights)
	if _, err := binary.Decode(trained, binary.LittleEndian, vec.Numbers(w)); err != nil {
		panic("the network's weights.bin does not fit its shape: " + err.Error())
	}
	return w
}

// Encode returns the contents of weights.bin.
func (w *Weights) Encode() []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, vec.Numbers(w)) // fails only for other types
	return data
}

// Pooled holds each head channel's mean over the board, and then its maximum.
type Pooled [2 * Width]float32

// MeanGain brings the means to about the size of the maxima.
const MeanGain = 4

// Judge returns the logit of the mover's chance to win, and sets the hidden layer.
func (w *Weights) Judge(pooled *Pooled, hidden *vec.Row) (logit float32) {
	*hidden = w.HiddenBias
	for i, x := range pooled {
		vec.Blend(hidden[:], 1, w.Hidden[i][:], x)
	}
	vec.Clamp(hidden[:], hidden[:], Top)
	for i, x := range hidden {
		logit += x * w.Value[i]
	}
	return logit
}
