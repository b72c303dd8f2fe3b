package board

import (
	"fmt"

	"agon/game/reversi"
)

const (
	square      = 60
	squareFrame = 30
)

func (c *canvas) reversi(p *reversi.Position) {
	size := int(p.Size())
	if c.at == 0 {
		c.Seats = []string{reversi.Black.String(), reversi.White.String()}
		c.lay(size*square+2*squareFrame, size*square+2*squareFrame, reversiGround(size))
	}
	for row := range size {
		for col := range size {
			disc := p.At(reversi.Square{Col: col, Row: row})
			if disc == reversi.Empty {
				continue
			}
			x, y := squareCentre(col), squareCentre(size-1-row)
			if c.at > 0 && c.pieces[cell(col, row)] == "" {
				c.put("^last", circle("last", x, y, 6))
			}
			c.put(cell(col, row), circle(fmt.Sprint("disc seat", int(disc-reversi.BlackDisc)), x, y, 24))
		}
	}
	c.scores = []string{fmt.Sprint(p.Count(reversi.Black)), fmt.Sprint(p.Count(reversi.White))}
}

func squareCentre(i int) int { return squareFrame + i*square + square/2 }

func reversiGround(size int) string {
	side := size * square
	return rect("frame", 0, 0, side+2*squareFrame, side+2*squareFrame, 14) +
		rect("felt", squareFrame, squareFrame, side, side, 3) +
		times(size-1, func(i int) string {
			return fmt.Sprintf(`<path class="ruling" d="M%d %dv%dM%[2]d %[1]dh%[3]d"/>`, squareFrame+(i+1)*square, squareFrame, side)
		}) +
		times(size, func(i int) string {
			return label("axis", squareCentre(i), side+squareFrame*3/2, string(rune('A'+i))) +
				label("axis", squareFrame/2, squareCentre(size-1-i), fmt.Sprint(i+1))
		})
}
