package board

import "math/bits"

// maxBitboard is the side of the largest board whose rows fit in a word.
const maxBitboard = 64

// Winner returns the winner on a full board, which always has exactly one. Up to
// 64 by 64 it floods White's stones a row at a time, and leaves scratch alone.
func (b *Board) Winner(scratch *Chain) Colour {
	if b.Size > maxBitboard {
		if scratch.JoinsEdges(b, White) {
			return White
		}
		return Black
	}
	var white, reached [maxBitboard + 1]uint64
	for y := range b.Size {
		white[y] = b.whiteRow(y)
	}
	reached[0] = white[0]
	// Go down while the flood grows, and back up whenever it grows upwards.
	for y := 1; y < b.Size; {
		above, below := reached[y-1], reached[y+1]
		row := spread(white[y], above|above>>1|below|below<<1)
		reached[y] = row
		switch {
		case (row|row<<1)&white[y-1]&^above != 0:
			y--
		case row == 0:
			return Black
		default:
			y++
		}
	}
	if reached[b.Size-1] == 0 {
		return Black
	}
	return White
}

// whiteRow returns a full row's white stones, with bit x for column x.
func (b *Board) whiteRow(y int) (row uint64) {
	const lowBits, gather = 0x0101010101010101, 0x0102040810204080
	cells := b.Colours[b.At(0, y):]
	for x := 0; x < b.Size; x += 8 {
		c := cells[x : x+8]
		eight := uint64(c[0]) | uint64(c[1])<<8 | uint64(c[2])<<16 | uint64(c[3])<<24 |
			uint64(c[4])<<32 | uint64(c[5])<<40 | uint64(c[6])<<48 | uint64(c[7])<<56
		row |= (eight & lowBits * gather >> 56) << x
	}
	return row & (1<<b.Size - 1)
}

// spread returns the runs of stones that hold a seed. A carry runs from a seed to
// the top of its run, and in the reversed word to the bottom.
func spread(stones, seeds uint64) uint64 {
	upwards := func(stones, seeds uint64) uint64 { return seeds | stones&^(stones+seeds) }
	seeds &= stones
	return upwards(stones, seeds) | bits.Reverse64(upwards(bits.Reverse64(stones), bits.Reverse64(seeds)))
}
