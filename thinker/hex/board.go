package hex

import "agon/game/hex"

// point is a cell's index in a board.
type point int32

const noPoint point = -1

// colour is what a point holds. Black and white equal the players' numbers.
type colour uint8

const (
	black colour = iota
	white
	empty
	wall
)

func (c colour) opponent() colour { return c ^ 1 }

// margin is the width of the frame and the wall together.
const margin = 2

// board is a position in the form that playouts need. A frame of stones in each
// edge's colour surrounds the cells, so every cell has six neighbours and a
// bridge to an edge looks like any other bridge. A wall surrounds the frame.
type board struct {
	size   int
	ring   [6]point // steps to the neighbours, in order around a cell
	points []colour
	vacant []point // the empty cells, in no order
	slot   []int32 // each empty cell's index in vacant
	turn   colour
	last   point // the newest stone, or noPoint
}

func newBoard(position *hex.Position) *board {
	size := position.Size()
	stride := size + 2*margin
	b := &board{
		size:   size,
		points: make([]colour, stride*stride),
		slot:   make([]int32, stride*stride),
		turn:   colour(position.Turn()),
		last:   noPoint,
	}
	for i, step := range hex.Directions() {
		b.ring[i] = point(step.Y*stride + step.X)
	}
	for y := -margin; y < size+margin; y++ {
		for x := -margin; x < size+margin; x++ {
			p := b.point(x, y)
			b.points[p] = colourAt(position, x, y)
			if b.points[p] == empty {
				b.slot[p] = int32(len(b.vacant))
				b.vacant = append(b.vacant, p)
			}
		}
	}
	if moves := position.Moves(); len(moves) > 0 && !moves[len(moves)-1].Swap {
		cell := moves[len(moves)-1].Cell
		b.last = b.point(int(cell.X), int(cell.Y))
	}
	return b
}

func colourAt(position *hex.Position, x, y int) colour {
	size := position.Size()
	insideX, insideY := 0 <= x && x < size, 0 <= y && y < size
	switch owner, taken := position.At(x, y); {
	case taken:
		return colour(owner)
	case insideX && insideY:
		return empty
	case insideY && (x == -1 || x == size):
		return black
	case insideX && (y == -1 || y == size):
		return white
	}
	return wall
}

func (b *board) point(x, y int) point { return point((y+margin)*(b.size+2*margin) + x + margin) }

func (b *board) move(p point) hex.Move {
	stride := b.size + 2*margin
	return hex.Place(int(p)%stride-margin, int(p)/stride-margin)
}

// copyFrom makes b equal to source, and allocates only if b is too small.
func (b *board) copyFrom(source *board) {
	points, vacant, slot := b.points[:0], b.vacant[:0], b.slot[:0]
	*b = *source
	b.points = append(points, source.points...)
	b.vacant = append(vacant, source.vacant...)
	b.slot = append(slot, source.slot...)
}

// play puts a stone of the colour to move on an empty cell.
func (b *board) play(p point) {
	end := len(b.vacant) - 1
	moved := b.vacant[end]
	b.vacant[b.slot[p]], b.slot[moved] = moved, b.slot[p]
	b.vacant = b.vacant[:end]
	b.points[p], b.last, b.turn = b.turn, p, b.turn.opponent()
}
