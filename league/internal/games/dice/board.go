package dice

import (
	"fmt"

	"agon/game/dice"
	"agon/league/internal/canvas"
)

const (
	trackLeft  = 30
	trackWidth = 420
	tracksTop  = 232
	trackGap   = 72
	dieSide    = 96
)

func draw(c *canvas.Canvas, p dice.Position) {
	if c.Step == 0 {
		drawGround(c, p.Goal())
	}
	for seat := range dice.Players {
		c.Put(canvas.Cell(seat, 0), track(c, p, dice.Seat(seat)))
		c.Scores = append(c.Scores, fmt.Sprint(p.Points(dice.Seat(seat))))
	}
	throw, thrown := p.LastThrow()
	class := "die"
	if !thrown {
		throw, class = dice.Throw{}, "die resting"
	} else if throw.Double() {
		class = "die double"
	}
	c.Put("throw", die(class, 178, -7, throw[0])+die(class, 302, 6, throw[1]))
}

func drawGround(c *canvas.Canvas, goal int) {
	for seat := range dice.Players {
		c.Seats = append(c.Seats, fmt.Sprint("Seat ", seat))
	}
	c.Lay(480, 440, canvas.Rect("frame", 0, 0, 480, 440, 14)+canvas.Rect("felt", 14, 14, 452, 170, 8)+
		canvas.Times(dice.Players, func(seat int) string {
			y := tracksTop + seat*trackGap
			return canvas.Label("light start", trackLeft, y-14, c.Name(seat)) + canvas.Rect("groove", trackLeft, y, trackWidth, 22, 5)
		})+
		canvas.Label("axis end", trackLeft+trackWidth, 418, fmt.Sprint("first to ", goal)))
}

// track shows a seat's saved points, and beyond them those still at stake.
func track(c *canvas.Canvas, p dice.Position, seat dice.Seat) string {
	y := tracksTop + int(seat)*trackGap
	length := func(points int) int { return min(points, p.Goal()) * trackWidth / p.Goal() }
	saved, all := p.Saved(seat), p.Points(seat)
	count := fmt.Sprint(saved)
	if all > saved {
		count = fmt.Sprintf("%d + %d", saved, all-saved)
	}
	markup := canvas.Rect(fmt.Sprint("at-stake seat", int(seat)), trackLeft, y, length(all), 22, 5) +
		canvas.Rect(fmt.Sprint("seat", int(seat)), trackLeft, y, length(saved), 22, 5) +
		canvas.Label("light end", trackLeft+trackWidth, y-14, count)
	if seat == p.Mover() {
		markup += canvas.Circle("last", trackLeft-14, y-14, 5)
	}
	return markup
}

// pips holds, for each face, a bit for each place of a 3 by 3 grid.
var pips = [dice.Faces + 1]uint{0, 0o020, 0o401, 0o421, 0o505, 0o525, 0o555}

func die(class string, x, tilt int, face uint8) string {
	return fmt.Sprintf(`<g class="%s" transform="translate(%d 99)rotate(%d)">`, class, x, tilt) +
		canvas.Rect("face", -dieSide/2, -dieSide/2, dieSide, dieSide, 18) +
		canvas.Times(9, func(place int) string {
			if pips[face]>>place&1 == 0 {
				return ""
			}
			return canvas.Circle("pip", (place%3-1)*25, (place/3-1)*25, 9)
		}) + `</g>`
}
