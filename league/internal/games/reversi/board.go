package reversi

import (
	"fmt"

	"agon/game/reversi"
	"agon/league/internal/canvas"
)

const (
	square      = 60
	squareFrame = 30
)

func draw(c *canvas.Canvas, p reversi.Position) {
	size := int(p.Size())
	if c.Step == 0 {
		c.Style = canvas.Stones
		c.Seats = []string{reversi.Black.String(), reversi.White.String()}
		c.Lay(size*square+2*squareFrame, size*square+2*squareFrame, ground(size))
	}
	for row := range size {
		for col := range size {
			disc := p.At(reversi.Square{Col: col, Row: row})
			if disc == reversi.Empty {
				continue
			}
			x, y := squareCentre(col), squareCentre(size-1-row)
			if c.Step > 0 && !c.Has(canvas.Cell(col, row)) {
				c.Put("^last", canvas.Circle("last", x, y, 6))
			}
			c.Put(canvas.Cell(col, row), canvas.Circle(fmt.Sprint("disc seat", int(disc-reversi.BlackDisc)), x, y, 24))
		}
	}
	c.Scores = []string{fmt.Sprint(p.Count(reversi.Black)), fmt.Sprint(p.Count(reversi.White))}
}

func squareCentre(i int) int { return squareFrame + i*square + square/2 }

func ground(size int) string {
	side := size * square
	return canvas.Rect("frame", 0, 0, side+2*squareFrame, side+2*squareFrame, 14) +
		canvas.Rect("felt", squareFrame, squareFrame, side, side, 3) +
		canvas.Times(size-1, func(i int) string {
			return fmt.Sprintf(`<path class="ruling" d="M%d %dv%dM%[2]d %[1]dh%[3]d"/>`, squareFrame+(i+1)*square, squareFrame, side)
		}) +
		canvas.Times(size, func(i int) string {
			return canvas.Label("axis", squareCentre(i), side+squareFrame*3/2, string(rune('A'+i))) +
				canvas.Label("axis", squareFrame/2, squareCentre(size-1-i), fmt.Sprint(i+1))
		})
}
