// Package network estimates the result of an 8×8 game with a small neural
// network. The contents of each row, diagonal and corner pick a vector. Those add
// up to the first layer, from which a head for each phase reads the score.
package network

import (
	_ "embed"
	"sync"
	"unsafe"

	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/internal/memory"
	"agon/thinker/reversi/internal/shape"
	"agon/thinker/reversi/pattern"
)

const (
	// Wide and Narrow are the sizes of the two layers.
	Wide, Narrow = 64, 32
	// HiddenShift and OutputShift are the bits that each layer's sums lose.
	HiddenShift, OutputShift = 10, 14
	// Zero is the byte that stands for 0 in an Entry.
	Zero = 128

	quarter = Wide / Turns
)

// An Entry is a vector for the first layer, a byte for each number, which fills
// one cache line. Each further turn of the board adds it a quarter further on.
type Entry [2][quarter][2]uint8

// At returns the place of the i-th number, in the order that suits the kernel.
func (e *Entry) At(i int) *uint8 { return &e[i/(2*quarter)][i%quarter][i/quarter%2] }

// A Head is the rest of the network, for one phase.
type Head struct {
	Hidden [Wide / 2][Narrow][2]int16 // for each pair of the first layer's numbers
	Bias   [Narrow]int32
	Output [Narrow]int32
}

// A Network is all the weights, laid out as they are in weights.bin.
type Network struct {
	Entries [Entries]Entry
	Counts  [Counts][Wide]int16
	Heads   [Phases]Head
}

// Bytes returns the memory that n lies in.
func (n *Network) Bytes() []byte { return unsafe.Slice((*byte)(unsafe.Pointer(n)), unsafe.Sizeof(*n)) }

//go:embed weights.bin
var trained []byte

// Trained returns the network that is built in, which nobody may change.
func Trained() *Network { return loaded() }

// A copy lies on whole cache lines, which the executable's own does not.
var loaded = sync.OnceValue(func() *Network {
	n := &memory.Huge[Network](1)[0]
	copy(n.Bytes(), trained)
	return n
})

// Evaluate estimates a board on which the side to move has these moves.
func (n *Network) Evaluate(b board8.Board, moves board8.Set) pattern.Score {
	var c shape.Contents
	reader.Read(b, &c)
	empties, own, rival := countsOf(b, moves)
	sum := run(&n.Entries, &c, &n.Counts[empties], &n.Counts[own], &n.Counts[rival], &n.Heads[Phase(int(empties))])
	score := pattern.Score((sum + 1<<(OutputShift-1)) >> OutputShift)
	return min(max(score, pattern.Disc-pattern.Wipeout), pattern.Wipeout-pattern.Disc)
}

// runPortable returns the output's sum. Between them, the three counts must take away Zero for every entry.
func runPortable(entries *[Entries]Entry, c *shape.Contents, first, second, third *[Wide]int16, h *Head) (sum int32) {
	var layer [Wide]int16
	for i, contents := range c {
		entry, turn := &entries[starts[i%Shapes]+uint32(contents)], i/Shapes
		for half := range entry {
			low, high := layer[(2*half+turn)%Turns*quarter:][:quarter], layer[(2*half+1+turn)%Turns*quarter:][:quarter]
			for j, pair := range &entry[half] {
				low[j], high[j] = low[j]+int16(pair[0]), high[j]+int16(pair[1])
			}
		}
	}
	hidden := h.Bias
	for i := range layer {
		if x := int32(layer[i] + first[i] + second[i] + third[i]); x > 0 {
			for j := range hidden {
				hidden[j] += x * int32(h.Hidden[i/2][j][i%2])
			}
		}
	}
	for j, x := range hidden {
		sum += max(x>>HiddenShift, 0) * h.Output[j]
	}
	return sum
}
