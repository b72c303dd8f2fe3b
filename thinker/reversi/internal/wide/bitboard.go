package wide

import (
	"math/bits"

	rules "agon/game/reversi"
)

// stride is the distance in bits between two rows, on a board of any size.
const stride = int(rules.MaxSize)

// square is the index of a bit in a bitboard.
type square uint8

func squareOf(s rules.Square) square { return square(s.Row*stride + s.Col) }

func (s square) onBoard() rules.Square {
	return rules.Square{Col: int(s) % stride, Row: int(s) / stride}
}

// bitboard is a set of squares, four rows to a word. It is a struct because
// the compiler keeps a struct's fields in registers, but not an array's.
type bitboard struct{ w0, w1, w2, w3 uint64 }

func (s square) bit() bitboard {
	// A shift by 64 or more gives 0, and a negative distance wraps to such a shift.
	n := uint(s)
	return bitboard{1 << n, 1 << (n - 64), 1 << (n - 128), 1 << (n - 192)}
}

func (b bitboard) and(o bitboard) bitboard {
	return bitboard{b.w0 & o.w0, b.w1 & o.w1, b.w2 & o.w2, b.w3 & o.w3}
}

func (b bitboard) or(o bitboard) bitboard {
	return bitboard{b.w0 | o.w0, b.w1 | o.w1, b.w2 | o.w2, b.w3 | o.w3}
}

func (b bitboard) without(o bitboard) bitboard {
	return bitboard{b.w0 &^ o.w0, b.w1 &^ o.w1, b.w2 &^ o.w2, b.w3 &^ o.w3}
}

// up moves every square n bits higher, for n from 1 to 63.
func (b bitboard) up(n uint) bitboard {
	n, back := n&63, -n&63
	return bitboard{b.w0 << n, b.w1<<n | b.w0>>back, b.w2<<n | b.w1>>back, b.w3<<n | b.w2>>back}
}

// down moves every square n bits lower, for n from 1 to 63.
func (b bitboard) down(n uint) bitboard {
	n, back := n&63, -n&63
	return bitboard{b.w0>>n | b.w1<<back, b.w1>>n | b.w2<<back, b.w2>>n | b.w3<<back, b.w3 >> n}
}

func (b bitboard) none() bool { return b.w0|b.w1|b.w2|b.w3 == 0 }

func (b bitboard) meets(o bitboard) bool { return !b.and(o).none() }

func (b bitboard) count() int {
	return bits.OnesCount64(b.w0) + bits.OnesCount64(b.w1) + bits.OnesCount64(b.w2) + bits.OnesCount64(b.w3)
}

// squares yields the members from the lowest to the highest.
func (b bitboard) squares(yield func(square) bool) {
	for i, word := range [...]uint64{b.w0, b.w1, b.w2, b.w3} {
		for ; word != 0; word &= word - 1 {
			if !yield(square(i*64 + bits.TrailingZeros64(word))) {
				return
			}
		}
	}
}
