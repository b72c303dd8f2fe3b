// Package shape reads what lies on fixed lists of squares of an 8×8 board.
package shape

import "agon/thinker/reversi/board8"

// A Shape is a list of squares. Its contents are a number in base 3, with the
// first square lowest: an own disc is a 1, and a rival's a 2.
type Shape []board8.Square

// Symmetries is the number of ways to turn and mirror the board.
const Symmetries = 8

// Image returns the shape under a symmetry, whose three bits say whether to
// mirror the columns, to mirror the rows, and then to exchange the two.
func (s Shape) Image(symmetry int) (image Shape) {
	for _, square := range s {
		if symmetry&1 != 0 {
			square ^= 7
		}
		if symmetry&2 != 0 {
			square ^= 56
		}
		if symmetry&4 != 0 {
			square = square%8*8 + square/8
		}
		image = append(image, square)
	}
	return image
}

// Set returns the shape's squares.
func (s Shape) Set() (set board8.Set) {
	for _, square := range s {
		set |= square.Set()
	}
	return set
}

// PowerOf3 is both the number of contents of n squares and the worth of digit n.
func PowerOf3(n int) int {
	power := 1
	for range n {
		power *= 3
	}
	return power
}

// Contents holds a number for each shape of a Reader.
type Contents [48]uint16

// A Reader reads many shapes at once, by adding up what each row gives them.
type Reader struct {
	rows [8][256]Contents // what the discs of one row add, as digits of 1
}

// Add makes s the reader's i-th shape.
func (r *Reader) Add(i int, s Shape) {
	for digit, square := range s {
		worth, bit := uint16(PowerOf3(digit)), 1<<(square%8)
		for discs := bit; discs < 256; discs = (discs + 1) | bit {
			r.rows[square/8][discs][i] += worth
		}
	}
}

// Read finds every shape's contents.
func (r *Reader) Read(b board8.Board, c *Contents) { read(&r.rows, b.Own, b.Rival, c) }

func readPortable(rows *[8][256]Contents, own, rival board8.Set, c *Contents) {
	*c = Contents{}
	for row := range rows {
		ones, twos := &rows[row][uint8(own>>(8*row))], &rows[row][uint8(rival>>(8*row))]
		for i := range c {
			c[i] += ones[i] + 2*twos[i]
		}
	}
}
