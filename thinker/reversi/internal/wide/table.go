package wide

import "math/bits"

// An entry is what a search has learnt about a board.
type entry struct {
	key          uint64
	lower, upper int32
	depth        int16
	move         square
}

// A table is a transposition table, in which the newest entry always wins its place.
type table [1 << 18]entry

func (b board) key() (key uint64) {
	for _, word := range [...]uint64{b.own.w0, b.own.w1, b.own.w2, b.own.w3, b.rival.w0, b.rival.w1, b.rival.w2, b.rival.w3} {
		high, low := bits.Mul64(key^word^0x243f6a8885a308d3, 0x9e3779b97f4a7c15)
		key = high ^ low
	}
	return key
}

func (t *table) place(key uint64) *entry { return &t[key%uint64(len(t))] }
