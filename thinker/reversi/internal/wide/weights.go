package wide

import (
	_ "embed"
	"encoding/binary"
	"slices"

	rules "agon/game/reversi"
)

// sizes are the boards that have weights, in the order of weights.bin.
var sizes = []rules.Size{6, 10, 12, 14, 16}

// fullBoard is the sum of weights for a lead of every square.
const fullBoard = 512

// fine is the steps of a score in each 1 of a sum of weights.
const fine = 16

// weights estimate the final lead on a board of one size, as a sum.
type weights [phases]struct {
	Shapes   [2 * shapeContents]int8
	Measures [measures]float32
}

//go:embed weights.bin
var trained []byte

// trainedFor returns the weights of a size. Those of 10×10 stand in for 8×8.
func trainedFor(size rules.Size) *weights {
	w := new(weights)
	i, _ := slices.BinarySearch(sizes, size)
	if _, err := binary.Decode(trained[i*binary.Size(w):], binary.LittleEndian, w); err != nil {
		panic("the wide boards' weights.bin does not fit their shapes: " + err.Error())
	}
	return w
}

func (w *weights) sum(f *features) score {
	phase := &w[f.phase]
	var shapes score
	for _, pick := range &f.picks {
		shapes += score(phase.Shapes[pick])
	}
	var rest float32
	for i, x := range &f.measures {
		rest += x * phase.Measures[i]
	}
	return shapes*fine + score(rest*fine)
}
