// Package board holds a Hex position in the form that a search needs: cheap to
// copy, with every cell's neighbourhood kept ready as a Pattern.
package board

import (
	"slices"

	"agon/game/hex"
)

// Point is an index into a Board's slices.
type Point int32

// NoPoint stands for the lack of a move.
const NoPoint Point = -1

// Colour is what a point holds. Black and White equal the players' numbers.
type Colour uint8

// The contents of a point.
const (
	Black Colour = iota
	White
	Empty
	Wall
)

// Opponent returns the other player's colour.
func (c Colour) Opponent() Colour { return c ^ 1 }

// margin is the width of the frame and the wall together.
const margin = 2

// Board is a position. A frame of stones in each edge's colour surrounds the
// cells, so a bridge to an edge looks like any other bridge, and a wall
// surrounds the frame. Only methods may change the fields.
type Board struct {
	Size     int
	Ring     [6]Point  // steps to the neighbours, in the order of hex.Directions
	Colours  []Colour  // by point
	Patterns []Pattern // by point; Occupied or more unless the cell is empty
	Vacant   []Point   // the empty cells, in no order
	Turn     Colour
	// The newest stone and the one before it, or NoPoint.
	Last, Previous Point

	stride Point
	slot   []int32 // each empty cell's index in Vacant
}

// New returns the board of a position.
func New(position *hex.Position) *Board {
	b := Blank(position.Size())
	moves := position.Moves()
	for i, move := range moves {
		if swapped := i == 0 && len(moves) > 1 && moves[1].Swap; swapped {
			b.Turn = White
		} else if move.Swap {
			b.Play(b.PointOf(moves[0].Cell))
		} else {
			b.Play(b.PointOf(move.Cell))
		}
	}
	return b
}

// Blank returns the empty board of a legal size, with Black to move.
func Blank(size int) *Board {
	stride := size + 2*margin
	b := &Board{
		Size:     size,
		Colours:  make([]Colour, stride*stride),
		Patterns: make([]Pattern, stride*stride),
		Last:     NoPoint,
		Previous: NoPoint,
		stride:   Point(stride),
		slot:     make([]int32, stride*stride),
	}
	for i, step := range hex.Directions() {
		b.Ring[i] = Point(step.Y*stride + step.X)
	}
	for i := range b.Colours {
		x, y := b.XY(Point(i))
		b.Colours[i], b.Patterns[i] = blankColour(size, x, y), Occupied
		if b.Colours[i] == Empty {
			b.slot[i] = int32(len(b.Vacant))
			b.Vacant = append(b.Vacant, Point(i))
		}
	}
	for _, p := range b.Vacant {
		b.Patterns[p] = b.readPattern(p)
	}
	return b
}

func blankColour(size, x, y int) Colour {
	insideX, insideY := 0 <= x && x < size, 0 <= y && y < size
	switch {
	case insideX && insideY:
		return Empty
	case insideY && (x == -1 || x == size):
		return Black
	case insideX && (y == -1 || y == size):
		return White
	}
	return Wall
}

// At returns the point at (x,y), which may lie up to two steps off the board.
func (b *Board) At(x, y int) Point { return Point(y+margin)*b.stride + Point(x+margin) }

// XY is the inverse of At.
func (b *Board) XY(p Point) (x, y int) { return int(p%b.stride) - margin, int(p/b.stride) - margin }

// PointOf returns the point of a cell on the board.
func (b *Board) PointOf(cell hex.Cell) Point { return b.At(int(cell.X), int(cell.Y)) }

// Move returns the move that puts a stone on p.
func (b *Board) Move(p Point) hex.Move { return hex.Place(b.XY(p)) }

// CopyFrom makes b equal to source, and allocates only if b is too small.
func (b *Board) CopyFrom(source *Board) {
	colours, patterns, vacant, slot := b.Colours[:0], b.Patterns[:0], b.Vacant[:0], b.slot[:0]
	*b = *source
	b.Colours = append(colours, source.Colours...)
	b.Patterns = append(patterns, source.Patterns...)
	b.Vacant = append(vacant, source.Vacant...)
	b.slot = append(slot, source.slot...)
}

// Play puts a stone of the colour to move on an empty cell.
func (b *Board) Play(p Point) {
	b.Put(p, b.Turn)
	b.Last, b.Previous, b.Turn = p, b.Last, b.Turn.Opponent()
}

// Put sets a stone on an empty cell without using a turn.
func (b *Board) Put(p Point, c Colour) {
	end := len(b.Vacant) - 1
	moved, slot := b.Vacant[end], b.slot[p]
	b.Vacant[slot], b.slot[moved] = moved, slot
	b.Vacant = b.Vacant[:end]
	b.Colours[p] = c

	// Each neighbour sees the stone in the direction opposite to its own.
	digit := Pattern(c) + 1
	i, stride, all := int(p), int(b.stride), b.Patterns
	above, row, below := all[i-stride:][:2], all[i-1:][:3], all[i+stride-1:][:2]
	row[1] = Occupied
	row[0] += digit
	below[0] += digit * 3
	below[1] += digit * 9
	row[2] += digit * 27
	above[1] += digit * 81
	above[0] += digit * 243
}

// MovesSince returns the moves by which b follows from an earlier board, if it
// does so by two or fewer. It overwrites scratch.
func (b *Board) MovesSince(earlier, scratch *Board) (moves []Point, follows bool) {
	played := len(earlier.Vacant) - len(b.Vacant)
	if earlier.Size != b.Size || played < 0 || played > 2 {
		return nil, false
	}
	moves = []Point{b.Previous, b.Last}[2-played:]
	scratch.CopyFrom(earlier)
	for _, p := range moves {
		if p == NoPoint || scratch.Colours[p] != Empty {
			return nil, false
		}
		scratch.Play(p)
	}
	return moves, scratch.Turn == b.Turn && slices.Equal(scratch.Colours, b.Colours)
}
