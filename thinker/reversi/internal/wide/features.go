package wide

import (
	"math"
	"math/bits"

	rules "agon/game/reversi"
	"agon/thinker/reversi/internal/shape"
)

const (
	// phases is the number of stages of a game that have weights of their own.
	phases = 5
	// Each end of each edge has two shapes of eight squares: seven along the edge
	// with the corner's diagonal neighbour, and 2×4 in the corner.
	shapeContents = 6561
	shapePicks    = 16
	measures      = 10
)

// features are what the learnt evaluation sees of a board.
type features struct {
	phase    int
	picks    [shapePicks]uint16
	measures [measures]float32 // each of about size 1
}

// ternary turns a byte's bits into digits of base 3.
var ternary = func() (numbers [256]uint16) {
	for i := range numbers {
		for digit := range 8 {
			numbers[i] += uint16(i >> digit & 1 * shape.PowerOf3(digit))
		}
	}
	return numbers
}()

// A reader finds the features of boards of one size.
type reader struct {
	*geometry
	size    int
	corners bitboard
}

func newReader(size rules.Size) reader {
	r := reader{geometry: newGeometry(size), size: int(size)}
	r.corners = r.all.without(r.axes[0].inner).without(r.axes[1].inner)
	return r
}

// read fills f, given how many moves each side has.
func (r *reader) read(b board, ownMoves, rivalMoves int, f *features) {
	own, rival := r.sides(b.own), r.sides(b.rival)
	for i := range own {
		f.picks[2*i] = ternary[own[i].edge] + 2*ternary[rival[i].edge]
		f.picks[2*i+1] = shapeContents + ternary[own[i].block] + 2*ternary[rival[i].block]
	}
	empty := r.empty(b)
	empties, frontier := empty.count(), r.touching(empty)
	perSide, perSquare := 1/float32(r.size), 1/float32(r.size*r.size)
	root := func(moves int) float32 { return 2*float32(math.Sqrt(float64(float32(moves)*perSide))) - 2 }
	f.phase = empties * phases / (r.size * r.size)
	f.measures = [measures]float32{
		root(ownMoves), root(rivalMoves),
		float32(b.lead(frontier)) * perSide,
		float32(r.around(b.own).and(empty).count()-r.around(b.rival).and(empty).count()) * perSide,
		float32(b.lead(r.all)) * perSquare * 3,
		float32(b.lead(r.all.without(r.axes[2].inner))) * perSide,
		float32(r.stable(b.own).count()-r.stable(b.rival).count()) * perSquare * 6,
		float32(ownMoves-rivalMoves) * perSide,
		float32(empties&1) - 0.5, 1,
	}
}

// An end is one side's discs in the two shapes at one end of an edge.
type end struct{ edge, block uint8 }

func (r *reader) sides(discs bitboard) (ends [shapePicks / 2]end) {
	words, last := [4]uint64{discs.w0, discs.w1, discs.w2, discs.w3}, uint(r.size-1)
	row := func(n uint) uint16 { return uint16(words[n/4%4] >> (n % 4 * 16)) }
	lines := [4][2]uint16{{row(0), row(1)}, {row(last), row(last - 1)}, {discs.column(0), discs.column(1)}, {discs.column(last), discs.column(last - 1)}}
	endOf := func(edge, inner uint16) end { return end{uint8(edge&0x7f | inner&2<<6), uint8(edge&0xf | inner<<4)} }
	for i, l := range lines {
		ends[2*i] = endOf(l[0], l[1])
		ends[2*i+1] = endOf(bits.Reverse16(l[0])>>(15-last), bits.Reverse16(l[1])>>(15-last))
	}
	return ends
}

// column returns a column's members, with a bit for each row.
func (b bitboard) column(n uint) uint16 {
	const first, gather = 0x0001000100010001, 1<<48 | 1<<33 | 1<<18 | 1<<3
	n %= 16
	return uint16((b.w0>>n&first | b.w1>>n&first<<4 | b.w2>>n&first<<8 | b.w3>>n&first<<12) * gather >> 48)
}

// around returns the squares next to the set. Past the ends of a row of 16 it
// wraps, which an estimate can bear.
func (r *reader) around(set bitboard) bitboard {
	set = set.or(set.up(1)).or(set.down(1))
	return set.or(set.up(uint(stride))).or(set.down(uint(stride)))
}

// stable returns the discs that can never turn because they lean on a corner.
func (r *reader) stable(discs bitboard) bitboard {
	for stable := discs.and(r.corners); ; {
		if stable.none() {
			return stable
		}
		const row = uint(stride)
		loose := r.axes[0].inner.without(stable.up(1).or(stable.down(1))).
			or(r.axes[1].inner.without(stable.up(row).or(stable.down(row)))).
			or(r.axes[2].inner.without(stable.up(row - 1).or(stable.down(row - 1)).and(stable.up(row + 1).or(stable.down(row + 1)))))
		grown := discs.without(loose)
		if grown == stable {
			return stable
		}
		stable = grown
	}
}
