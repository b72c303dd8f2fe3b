package policy

import (
	"math/bits"

	"agon/thinker/hex/internal/board"
)

// Random is the state of a wyrand generator. Any value is a good seed.
type Random uint64

func (r *Random) next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// scale maps the low 16 bits of dice to a number below n.
func scale(n, dice uint64) uint64 { return dice & 0xffff * n >> 16 }

// atLeast returns 1 if a >= b and otherwise 0, without a branch.
func atLeast(a, b uint64) uint64 { return (b - a - 1) >> 63 }

// elsewhere is the strength of not answering. Training takes it to be 1, but
// playouts that answer a little more often judge positions better.
const elsewhere = unit * 3 / 4

// PlayOut fills the board, which must hold a stone. Each move answers the last
// stone on a neighbouring cell, or else is one of two cells drawn at random, with
// chances in proportion to the strengths.
func (p *Policy) PlayOut(b *board.Board, random *Random) {
	last, turn := b.Last, b.Turn&1
	patterns, ring := b.Patterns, &b.Ring
	for len(b.Vacant) > 0 {
		reply := &p.reply[turn]
		above, row, below := b.Around(last)
		// Running sums of the six replies' strengths, unrolled to stay in registers.
		s0 := uint64(reply[0][row[2].OrZero()])
		s1 := uint64(reply[1][above[1].OrZero()]) + s0
		s2 := uint64(reply[2][above[0].OrZero()]) + s1
		s3 := uint64(reply[3][row[0].OrZero()]) + s2
		s4 := uint64(reply[4][below[0].OrZero()]) + s3
		s5 := uint64(reply[5][below[1].OrZero()]) + s4
		dice := random.next()
		if r := scale(s5+elsewhere, dice); r < s5 {
			last += ring[atLeast(r, s0)+atLeast(r, s1)+atLeast(r, s2)+atLeast(r, s3)+atLeast(r, s4)]
		} else {
			n := uint64(len(b.Vacant))
			pair := [2]board.Point{b.Vacant[scale(n, dice>>16)], b.Vacant[scale(n, dice>>32)]}
			first, second := uint64(p.free[turn][patterns[pair[0]]]), uint64(p.free[turn][patterns[pair[1]]])
			last = pair[atLeast(scale(first+second, dice>>48), first)]
		}
		b.Put(last, turn)
		turn = turn.Opponent()
	}
}
