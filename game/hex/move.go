// Package hex holds the rules of Hex with the pie rule, the course's 32-byte
// packets, and the record of a game.
package hex

import (
	"fmt"
	"strconv"
	"strings"
)

// Player is one of the two colours. Its value is the number that packets carry
// and the player's seat.
type Player uint32

const (
	// Black moves first and joins the edge x = 0 to the edge x = size-1.
	Black Player = iota
	// White joins the edge y = 0 to the edge y = size-1.
	White
)

// Opponent returns the other colour.
func (p Player) Opponent() Player { return p ^ 1 }

// String returns "Black" or "White".
func (p Player) String() string {
	if p == Black {
		return "Black"
	}
	return "White"
}

// Cell is a pair of coordinates, counted from 0. It may lie off the board.
type Cell struct{ X, Y uint32 }

// String returns the cell as "(x,y)".
func (c Cell) String() string { return fmt.Sprintf("(%d,%d)", c.X, c.Y) }

// Offset is the step from a cell to a neighbour.
type Offset struct{ X, Y int }

// Directions returns the steps to a cell's six neighbours, in order around the
// cell: each neighbour touches the next.
func Directions() [6]Offset {
	return [6]Offset{{1, 0}, {1, -1}, {0, -1}, {-1, 0}, {-1, 1}, {0, 1}}
}

// Move is a stone on Cell or, if Swap is set, White's use of the pie rule, in
// which case Cell is zero.
type Move struct {
	Cell Cell
	Swap bool
}

// Place returns the move that puts a stone on (x,y).
func Place(x, y int) Move { return Move{Cell: Cell{uint32(x), uint32(y)}} }

const swapText = "swap"

// MarshalText writes the move as "x,y" or "swap".
func (m Move) MarshalText() ([]byte, error) {
	if m.Swap {
		return []byte(swapText), nil
	}
	return fmt.Appendf(nil, "%d,%d", m.Cell.X, m.Cell.Y), nil
}

// UnmarshalText reads what MarshalText writes.
func (m *Move) UnmarshalText(text []byte) error {
	if string(text) == swapText {
		*m = Move{Swap: true}
		return nil
	}
	first, second, _ := strings.Cut(string(text), ",")
	x, errX := strconv.ParseUint(first, 10, 32)
	y, errY := strconv.ParseUint(second, 10, 32)
	if errX != nil || errY != nil {
		return fmt.Errorf("move %.32q is neither x,y nor %s", text, swapText)
	}
	*m = Move{Cell: Cell{uint32(x), uint32(y)}}
	return nil
}
