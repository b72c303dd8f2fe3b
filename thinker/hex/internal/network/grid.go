package network

import "agon/thinker/hex/internal/board"

// MaxSize is the side of the largest board that the network is given.
const MaxSize = 19

const (
	// Margin is the room before a plane's first cell, and after its last.
	Margin = MaxSize + 1
	// PlaneCells is the room for any board, with both margins, in whole tiles.
	PlaneCells = 2*Margin + MaxSize*(MaxSize+1) + 2*tileCells
)

// A Grid lays a board out in a plane, row after row with one blank cell between
// two rows. A cell's neighbours are then the same steps away everywhere.
type Grid struct {
	Size int
	// The mover always joins left to right, so White's board is transposed.
	transposed bool
	turned     bool // by half a turn, which changes nothing in the game
}

// GridOf returns the layout of b, as it stands or turned by half a turn.
func GridOf(b *board.Board, turned bool) Grid { return Grid{b.Size, b.Turn == board.White, turned} }

// Stride is the step from a cell to the one below it.
func (g Grid) Stride() int { return g.Size + 1 }

// Span returns the number of cells from the first to the last, rounded up to a multiple.
func (g Grid) Span(multiple int) int { return (g.Size*g.Stride() + multiple - 2) / multiple * multiple }

// Cell returns the place in a plane of the board's cell (x,y).
func (g Grid) Cell(x, y int) int {
	if g.transposed {
		x, y = y, x
	}
	if g.turned {
		x, y = g.Size-1-x, g.Size-1-y
	}
	return Margin + y*g.Stride() + x
}

// direction returns the board's direction that appears as d in the plane.
func (g Grid) direction(d int) int {
	if g.turned {
		d = (d + 3) % 6
	}
	if g.transposed {
		d = 5 - d
	}
	return d
}

// A Run is some taps of a kernel that lie side by side in a plane.
type Run struct {
	Tap, Taps int
	Offset    int // of the first, from the kernel's centre
}

// Runs returns a kernel's three rows. Taps t and Taps-1-t are opposite each other.
func (g Grid) Runs() [3]Run { return [3]Run{{0, 2, -g.Stride()}, {2, 3, -1}, {5, 2, g.Stride() - 1}} }

// Blank zeroes the cells of a plane that a kernel can reach but that are not on the board.
func Blank[Cell any](g Grid, plane *[PlaneCells]Cell) {
	var zero Cell
	for y := 1; y < g.Size; y++ {
		plane[Margin+y*g.Stride()-1] = zero
	}
	clear(plane[Margin+g.Size*g.Stride()-1:][:max(tileCells, g.Stride()+1)])
}
