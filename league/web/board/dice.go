package board

import (
	"fmt"

	"agon/game/dice"
)

const (
	trackLeft  = 30
	trackWidth = 420
	tracksTop  = 232
	trackGap   = 72
	dieSide    = 96
)

func (c *canvas) dice(p dice.Position) {
	if c.at == 0 {
		c.diceGround()
	}
	for seat := range dice.Players {
		c.put(cell(seat, 0), c.track(p, dice.Seat(seat)))
		c.scores = append(c.scores, fmt.Sprint(p.Points(dice.Seat(seat))))
	}
	throw, thrown := p.LastThrow()
	class := "die"
	if !thrown {
		throw, class = dice.Throw{}, "die resting"
	} else if throw.Double() {
		class = "die double"
	}
	c.put("throw", die(class, 178, -7, throw[0])+die(class, 302, 6, throw[1]))
}

func (c *canvas) diceGround() {
	for seat := range dice.Players {
		c.Seats = append(c.Seats, fmt.Sprint("Seat ", seat))
	}
	c.lay(480, 440, rect("frame", 0, 0, 480, 440, 14)+rect("felt", 14, 14, 452, 170, 8)+
		times(dice.Players, func(seat int) string {
			y := tracksTop + seat*trackGap
			return label("light start", trackLeft, y-14, c.name(seat)) + rect("groove", trackLeft, y, trackWidth, 22, 5)
		})+
		label("axis end", trackLeft+trackWidth, 418, fmt.Sprint("first to ", dice.Goal)))
}

// track shows a seat's saved points, and beyond them those still at stake.
func (c *canvas) track(p dice.Position, seat dice.Seat) string {
	y := tracksTop + int(seat)*trackGap
	length := func(points int) int { return min(points, dice.Goal) * trackWidth / dice.Goal }
	saved, all := p.Saved(seat), p.Points(seat)
	count := fmt.Sprint(saved)
	if all > saved {
		count = fmt.Sprintf("%d + %d", saved, all-saved)
	}
	markup := rect(fmt.Sprint("at-stake seat", int(seat)), trackLeft, y, length(all), 22, 5) +
		rect(fmt.Sprint("seat", int(seat)), trackLeft, y, length(saved), 22, 5) +
		label("light end", trackLeft+trackWidth, y-14, count)
	if seat == p.Mover() {
		markup += circle("last", trackLeft-14, y-14, 5)
	}
	return markup
}

// pips holds, for each face, a bit for each place of a 3 by 3 grid.
var pips = [dice.Faces + 1]uint{0, 0o020, 0o401, 0o421, 0o505, 0o525, 0o555}

func die(class string, x, tilt int, face uint8) string {
	return fmt.Sprintf(`<g class="%s" transform="translate(%d 99)rotate(%d)">`, class, x, tilt) +
		rect("face", -dieSide/2, -dieSide/2, dieSide, dieSide, 18) +
		times(9, func(place int) string {
			if pips[face]>>place&1 == 0 {
				return ""
			}
			return circle("pip", (place%3-1)*25, (place/3-1)*25, 9)
		}) + `</g>`
}
