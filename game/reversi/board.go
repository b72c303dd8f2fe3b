// Package reversi holds the rules of Reversi on even boards from 6×6 to 16×16,
// the lines of the MNM Gameserver protocol, the client.conf format and the
// record of a game.
package reversi

import (
	"fmt"
	"strconv"
	"strings"
)

// Color is a side. Its value is the side's player number in the protocol.
type Color uint8

// The two sides.
const (
	Black Color = iota
	White
)

// Opponent returns the other side.
func (c Color) Opponent() Color { return c ^ 1 }

// String returns "Black" or "White".
func (c Color) String() string { return [...]string{"Black", "White"}[c] }

// Disc returns the content of a square that c holds.
func (c Color) Disc() Cell { return Cell(c) + BlackDisc }

// Cell is the content of a square.
type Cell uint8

// What a square can hold.
const (
	Empty Cell = iota
	BlackDisc
	WhiteDisc
)

const cellLetters = "*BW"

// String returns the cell as the protocol writes it: "*", "B" or "W".
func (c Cell) String() string { return cellLetters[c : c+1] }

// Size is the number of squares along a board's edge.
type Size int

// The smallest, the usual and the largest board.
const (
	MinSize     Size = 6
	DefaultSize Size = 8
	MaxSize     Size = 16
)

// Check returns an error unless s is even and from MinSize to MaxSize.
func (s Size) Check() error {
	if s < MinSize || s > MaxSize || s%2 != 0 {
		return fmt.Errorf("the board size is %d, but must be even and from %d to %d", s, MinSize, MaxSize)
	}
	return nil
}

// Square is a place on a board. A1, at the bottom left, is column 0 of row 0.
type Square struct{ Col, Row int }

// String returns the square in chess notation, as in "H11".
func (s Square) String() string { return string(rune('A'+s.Col)) + strconv.Itoa(s.Row+1) }

// ParseSquare reads chess notation, from "A1" to "P16", exactly as String
// writes it.
func ParseSquare(text string) (Square, error) {
	if len(text) == 2 || len(text) == 3 {
		row, _ := strconv.Atoi(text[1:])
		square := Square{Col: int(text[0]) - 'A', Row: row - 1}
		if MaxSize.holds(square) && square.String() == text {
			return square, nil
		}
	}
	return Square{}, fmt.Errorf("%.20q is not a square such as C3 or H11", text)
}

func (s Size) holds(square Square) bool {
	return uint(square.Col) < uint(s) && uint(square.Row) < uint(s)
}

// Board is an arrangement of discs. It is a comparable value: a copy shares
// nothing with the original.
type Board struct {
	size  Size
	cells [MaxSize][MaxSize]Cell // by row, then column
}

// Size returns the length of the board's edge.
func (b *Board) Size() Size { return b.size }

// At returns the content of a square, or Empty for a square off the board.
func (b *Board) At(square Square) Cell {
	if !b.size.holds(square) {
		return Empty
	}
	return b.cells[square.Row][square.Col]
}

// Count returns the number of c's discs.
func (b *Board) Count(c Color) int {
	count := 0
	for _, row := range b.cells[:b.size] {
		for _, cell := range row[:b.size] {
			if cell == c.Disc() {
				count++
			}
		}
	}
	return count
}

// Leader returns the verdict that the disc counts give.
func (b *Board) Leader() Verdict {
	switch lead := b.Count(Black) - b.Count(White); {
	case lead > 0:
		return BlackWins
	case lead < 0:
		return WhiteWins
	}
	return Draw
}

// String draws the board for a terminal, with the disc counts below it.
func (b Board) String() string {
	var out strings.Builder
	out.WriteString("  ")
	for col := range int(b.size) {
		fmt.Fprintf(&out, " %c", 'A'+col)
	}
	out.WriteByte('\n')
	for row := int(b.size) - 1; row >= 0; row-- {
		fmt.Fprintf(&out, "%2d", row+1)
		for _, cell := range b.cells[row][:b.size] {
			out.WriteByte(' ')
			out.WriteByte(".BW"[cell])
		}
		out.WriteByte('\n')
	}
	fmt.Fprintf(&out, "Black %d, White %d\n", b.Count(Black), b.Count(White))
	return out.String()
}

// Verdict says who won a finished game.
type Verdict uint8

// The ways in which a game can end.
const (
	BlackWins Verdict = Verdict(Black)
	WhiteWins Verdict = Verdict(White)
	Draw      Verdict = 2
)

// Winner returns the side that won, and false for a draw.
func (v Verdict) Winner() (Color, bool) { return Color(v & 1), v != Draw }

// String returns "Black wins", "White wins" or "Draw".
func (v Verdict) String() string { return [...]string{"Black wins", "White wins", "Draw"}[v] }
