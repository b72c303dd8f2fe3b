package hex

import (
	"fmt"
	"slices"
	"strings"

	"agon/game/hex"
	"agon/league/internal/canvas"
)

// A cell is 52 wide and 60 high, and its rows are 45 apart.
const (
	hexWidth  = 52
	hexRow    = 45
	hexMargin = 90
)

func hexCentre(x, y int) (int, int) {
	return hexMargin + x*hexWidth + y*hexWidth/2, hexMargin + y*hexRow
}

// draw shows only the cell that the last move changed.
func draw(c *canvas.Canvas, p *hex.Position) {
	moves := p.Moves()
	if len(moves) == 0 {
		c.Style = canvas.Stones
		c.Seats = []string{hex.Black.String(), hex.White.String()}
		x, y := hexCentre(p.Size()-1, p.Size()-1)
		c.Lay(x+hexMargin, y+hexMargin, canvas.Rect("slate", 0, 0, x+hexMargin, y+hexMargin, 18)+ground(p.Size()))
		return
	}
	move := moves[len(moves)-1]
	if move.Swap {
		move = moves[0]
	}
	col, row := int(move.Cell.X), int(move.Cell.Y)
	owner, _ := p.At(col, row)
	x, y := hexCentre(col, row)
	c.Put(canvas.Cell(col, row), canvas.Circle(fmt.Sprint("disc seat", int(owner)), x, y, 20))
	c.Put("^last", canvas.Circle("last", x, y, 6))
	if winner, over := p.Winner(); over {
		c.Put("^chain", `<polyline class="chain" points="`+strings.Join(winningChain(p, winner), " ")+`"/>`)
	}
}

func ground(size int) string {
	left, top := hexCentre(0, 0)
	right, _ := hexCentre(size-1, 0)
	lowLeft, bottom := hexCentre(0, size-1)
	lowRight, _ := hexCentre(size-1, size-1)
	// Each side's edge is a triangle from the board's middle, which the cells cover.
	corners := [][2]int{{left - 66, top - 38}, {right + 22, top - 38}, {lowRight + 66, bottom + 38}, {lowLeft - 22, bottom + 38}}
	edges := canvas.Times(len(corners), func(i int) string {
		from, to := corners[i], corners[(i+1)%len(corners)]
		return fmt.Sprintf(`<path class="edge seat%d" d="M%d %dL%d %d %d %dz"/>`,
			(i+1)%2, (left+lowRight)/2, (top+bottom)/2, from[0], from[1], to[0], to[1])
	})
	row := canvas.Times(size, func(x int) string {
		return fmt.Sprintf("M%d -30l26 15v30l-26 15-26-15v-30z", x*hexWidth)
	})
	return edges + `<defs><path id="hex-row" class="comb" d="` + row + `"/></defs>` + canvas.Times(size, func(i int) string {
		x, y := hexCentre(0, i)
		return fmt.Sprintf(`<use href="#hex-row" x="%d" y="%d"/>`, x, y) +
			canvas.Label("faint", left+i*hexWidth-hexWidth/2, top-54, fmt.Sprint(i)) + canvas.Label("faint", x-61, y, fmt.Sprint(i))
	})
}

// winningChain returns the centres of a shortest chain between the winner's edges.
func winningChain(p *hex.Position, winner hex.Player) (points []string) {
	progress := func(at hex.Offset) int { return [...]int{at.X, at.Y}[winner] }
	outside := hex.Offset{X: -1, Y: -1}
	cameFrom := map[hex.Offset]hex.Offset{}
	var queue []hex.Offset
	visit := func(at, from hex.Offset) {
		if _, seen := cameFrom[at]; seen || min(at.X, at.Y) < 0 || max(at.X, at.Y) >= p.Size() {
			return
		}
		if owner, taken := p.At(at.X, at.Y); taken && owner == winner {
			cameFrom[at], queue = from, append(queue, at)
		}
	}
	for i := range p.Size() {
		visit([...]hex.Offset{{Y: i}, {X: i}}[winner], outside)
	}
	for ; progress(queue[0]) < p.Size()-1; queue = queue[1:] {
		for _, d := range hex.Directions() {
			visit(hex.Offset{X: queue[0].X + d.X, Y: queue[0].Y + d.Y}, queue[0])
		}
	}
	for at := queue[0]; at != outside; at = cameFrom[at] {
		x, y := hexCentre(at.X, at.Y)
		points = append(points, fmt.Sprintf("%d,%d", x, y))
	}
	slices.Reverse(points)
	return points
}
