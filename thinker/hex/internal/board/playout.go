package board

import "math/bits"

// Random is the state of a wyrand generator. Any value is a good seed.
type Random uint64

const randomStep, randomMix = 0xa0761d6478bd642f, 0xe7037ed1a0b428db

func (r *Random) next() uint64 {
	*r += randomStep
	high, low := bits.Mul64(uint64(*r), uint64(*r)^randomMix)
	return high ^ low
}

// Strengths are the odds of one colour's moves in a playout, by the cell's pattern.
type Strengths struct {
	// Reply is for a cell beside the last stone, by its direction from that stone.
	// It must be 0 from Occupied on.
	Reply [6][Occupied + Rings]uint16
	// Free is for a move anywhere, and must not be 0.
	Free [PatternCount]uint16
}

// Unit is strength 1.
const Unit = 128

// elsewhere is the strength of not answering. Training takes it to be 1, but
// playouts that answer a little more often judge positions better.
const elsewhere = Unit * 3 / 4

// PlayOut fills boards of one size, each of which must hold a stone. They take
// turns, a move each, because a move must wait for the one before it and the
// processor can spend that wait on the other boards.
func PlayOut(boards []*Board, byColour *[2]Strengths, random *Random) {
	longest := 0
	for _, b := range boards {
		longest = max(longest, len(b.Vacant))
	}
	for range longest {
		advance(boards, byColour, random)
	}
}

// advancePortable plays a move on each board that has room.
func advancePortable(boards []*Board, byColour *[2]Strengths, random *Random) {
	for _, b := range boards {
		if len(b.Vacant) > 0 {
			b.Play(byColour[b.Turn].pick(b, random.next()))
		}
	}
}

// pick returns a cell beside the last stone, or else one of two cells drawn at
// random, with chances in proportion to the strengths.
func (s *Strengths) pick(b *Board, random uint64) Point {
	var sums [6]uint64
	var total uint64
	for direction, step := range &b.Ring {
		total += uint64(s.Reply[direction][b.Patterns[b.Last+step]])
		sums[direction] = total
	}
	if r := scale(total+elsewhere, random); r < total {
		return b.Last + b.Ring[atLeast(r, sums[0])+atLeast(r, sums[1])+atLeast(r, sums[2])+atLeast(r, sums[3])+atLeast(r, sums[4])]
	}
	n := uint64(len(b.Vacant))
	pair := [2]Point{b.Vacant[scale(n, random>>16)], b.Vacant[scale(n, random>>32)]}
	first, second := uint64(s.Free[b.Patterns[pair[0]]]), uint64(s.Free[b.Patterns[pair[1]]])
	return pair[atLeast(scale(first+second, random>>48), first)]
}

// scale maps the low 16 bits of random to a number below n.
func scale(n, random uint64) uint64 { return random & 0xffff * n >> 16 }

// atLeast returns 1 if a >= b and otherwise 0, without a branch.
func atLeast(a, b uint64) uint64 { return (b - a - 1) >> 63 }
