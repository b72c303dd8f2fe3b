package board8

import "math/bits"

const (
	columnA Set = 0x0101010101010101
	columnH Set = columnA << 7
	row1    Set = 0xff
	row8    Set = row1 << 56

	// A disc can turn along a line only where it has a neighbour on both sides.
	innerColumns = ^(columnA | columnH)
	innerRows    = ^(row1 | row8)
	inner        = innerColumns & innerRows
)

// rays holds the squares that each square sees in each direction. The first
// four directions lead to higher squares, and the last four are their opposites.
var rays = func() (rays [Squares][8]Set) {
	steps := [8]struct{ col, row int }{{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {-1, 0}, {0, -1}, {-1, -1}, {1, -1}}
	for s := range rays {
		for i, step := range steps {
			for col, row := s%8+step.col, s/8+step.row; min(col, row) >= 0 && max(col, row) < 8; col, row = col+step.col, row+step.row {
				rays[s][i] |= Square(row*8 + col).Set()
			}
		}
	}
	return rays
}()

func movesPortable(own, rival Set) Set {
	reached := beyondRuns(own, rival&innerColumns, 1) | beyondRuns(own, rival&innerRows, 8) |
		beyondRuns(own, rival&inner, 7) | beyondRuns(own, rival&inner, 9)
	return reached &^ (own | rival)
}

// beyondRuns returns the squares one step past the turnable discs that an
// unbroken run joins to an own disc, in both directions of one line.
func beyondRuns(own, turnable Set, step uint) Set {
	step %= 32 // spares the compiler a check of each shift
	up, down := turnable&(own<<step), turnable&(own>>step)
	for range 5 {
		up |= turnable & (up << step)
		down |= turnable & (down >> step)
	}
	return up<<step | down>>step
}

func flipsPortable(own, rival Set, move Square) Set {
	r := &rays[move%Squares]
	return flipsUp(own, rival, r[0]) | flipsUp(own, rival, r[1]) | flipsUp(own, rival, r[2]) | flipsUp(own, rival, r[3]) |
		flipsDown(own, rival, r[4]) | flipsDown(own, rival, r[5]) | flipsDown(own, rival, r[6]) | flipsDown(own, rival, r[7])
}

// flipsUp returns the ray's squares before the first that is not the rival's,
// if that one is an own disc.
func flipsUp(own, rival, ray Set) Set {
	stops := ray &^ rival
	end := stops & -stops & own
	if end != 0 {
		end--
	}
	return end & ray
}

// flipsDown is flipsUp for a ray that leads to lower squares.
func flipsDown(own, rival, ray Set) Set {
	highest := uint(bits.Len64(uint64(ray&^rival|1))-1) % Squares
	end := 1 << highest & own & ray
	return -end << 1 & ray
}

//lint:ignore U1000 The assembly jumps here.
func expandPortable(own, rival, legal Set, c *Children) {
	for i := 0; legal != 0; i, legal = i+1, legal.Rest() {
		child := Board{own, rival}.Play(legal.First())
		c.own[i], c.rival[i], c.Replies[i], c.Move[i] = child.Own, child.Rival, child.Moves(), legal.First()
	}
}

//lint:ignore U1000 The assembly jumps here.
func gainsPortable(own, rival, first, later Set, out *Gains) (count int) {
	for _, squares := range [...]Set{first, later} {
		for ; squares != 0; squares = squares.Rest() {
			if flips := flipsPortable(own, rival, squares.First()); flips != 0 {
				out[count] = flips | squares.First().Set()
				count++
			}
		}
	}
	return count
}
