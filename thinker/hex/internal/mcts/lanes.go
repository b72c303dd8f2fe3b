package mcts

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"agon/thinker/hex/internal/board"
)

// Lanes is how many games a thread plays side by side. They share each visit to a
// node, with its lock and its pass over the edges, and overlap in the playouts.
const Lanes = 8

// lanes is a set of the games in a batch, with bit i for lane i.
type lanes uint8

const everyLane = ^lanes(0)

// span returns the lanes from first up to, but not including, end.
func span(first, end int) lanes { return lanes(1<<end - 1<<first) }

// laneCounts holds the size of each set.
var laneCounts = func() (counts [int(everyLane) + 1]float32) {
	for set := range counts {
		counts[set] = float32(bits.OnesCount(uint(set)))
	}
	return counts
}()

// markWhite adds a lane to the set of each point at which its full board has White.
// It works on eight points at a time, and may skip the last few, which are wall.
func markWhite(white []lanes, b *board.Board, lane int) {
	const word, lowBits = 8, 0x0101010101010101
	sets, colours := bytesOf(white), bytesOf(b.Colours)
	for p := 0; p+word <= len(colours); p += word {
		set, stones := sets[p:p+word], binary.LittleEndian.Uint64(colours[p:])&lowBits
		binary.LittleEndian.PutUint64(set, binary.LittleEndian.Uint64(set)|stones<<(lane%Lanes))
	}
}

func bytesOf[T ~uint8](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}
