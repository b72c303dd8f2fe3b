package csrobots

import (
	"cmp"
	"fmt"
)

// A Point is a cell's place, counted from 0 at the north-west corner.
type Point struct{ Row, Col int }

// String returns the point as files write it: (row,column).
func (p Point) String() string { return fmt.Sprintf("(%d,%d)", p.Row, p.Col) }

// Step returns the next point in direction d.
func (p Point) Step(d Direction) Point {
	switch d {
	case North:
		p.Row--
	case South:
		p.Row++
	case East:
		p.Col++
	case West:
		p.Col--
	}
	return p
}

// Distance returns the steps from p to q on open ground.
func (p Point) Distance(q Point) int {
	return max(p.Row-q.Row, q.Row-p.Row) + max(p.Col-q.Col, q.Col-p.Col)
}

// Compare orders points as a map is read: by row, then by column.
func (p Point) Compare(q Point) int {
	return cmp.Or(cmp.Compare(p.Row, q.Row), cmp.Compare(p.Col, q.Col))
}

// A Direction is a way to move.
type Direction byte

// The directions, each with its initial as its value.
const (
	North Direction = 'n'
	South Direction = 's'
	East  Direction = 'e'
	West  Direction = 'w'
)

// Directions returns the four directions.
func Directions() [4]Direction { return [...]Direction{North, South, East, West} }
