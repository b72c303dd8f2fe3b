package austerity

import (
	"fmt"

	"agon/game/austerity"
	"agon/league/internal/canvas"
)

const (
	marketTop  = 74
	cardWidth  = 106
	cardHeight = 112
	cardGap    = 8
	handsTop   = marketTop + 2*(cardHeight+cardGap) + 6
	handHeight = 90
)

func draw(c *canvas.Canvas, t *austerity.Table) {
	if c.Step == 0 {
		drawGround(c, len(t.Players))
	}
	c.Put("piles", canvas.Times(len(t.Piles), func(colour int) string {
		return token(colour, 280+colour*52, 38, 21, t.Piles[colour])
	}))
	for place := range austerity.MarketSize {
		markup := ""
		if place < len(t.Market) {
			markup = card(place, t.Market[place])
		}
		c.Put(canvas.Cell(place, 0), markup)
	}
	for seat, player := range t.Players {
		c.Put(canvas.Cell(seat, 1), hand(seat, player))
		c.Scores = append(c.Scores, fmt.Sprint(player.Points))
	}
}

func drawGround(c *canvas.Canvas, players int) {
	for seat := range players {
		c.Seats = append(c.Seats, "Player "+austerity.Seat(seat).String())
	}
	height := handsTop + players*(handHeight+cardGap) + 8
	c.Lay(480, height, canvas.Rect("frame", 0, 0, 480, height, 14)+canvas.Label("light start", 18, 38, "Market and token piles")+
		canvas.Times(austerity.MarketSize, func(place int) string {
			x, y := cardCorner(place)
			return canvas.Rect("groove", x, y, cardWidth, cardHeight, 9)
		})+
		canvas.Times(players, func(seat int) string {
			y := handsTop + seat*(handHeight+cardGap)
			return canvas.Rect("groove", 16, y, 448, handHeight, 9) + canvas.Circle(fmt.Sprint("seat", seat), 35, y+21, 6) +
				canvas.Label("light start", 48, y+21, c.Name(seat)) +
				canvas.Label("axis start", 30, y+48, "tokens") + canvas.Label("axis start", 30, y+74, "discounts")
		}))
}

func cardCorner(place int) (x, y int) {
	return 16 + place%4*(cardWidth+cardGap), marketTop + place/4*(cardHeight+cardGap)
}

// card shows its points and discount in a band, and its price below.
func card(place int, card austerity.Card) string {
	x, y := cardCorner(place)
	return canvas.Rect("face", x, y, cardWidth, cardHeight, 9) +
		canvas.Rect(fmt.Sprint("colour", int(card.Discount)), x+4, y+4, cardWidth-8, 32, 6) +
		canvas.Label("light start large", x+13, y+20, canvas.Short(card.Points)) +
		canvas.Label("light end", x+cardWidth-13, y+20, card.Discount.String()) +
		canvas.Label("dim end", x+cardWidth-7, y+cardHeight-12, fmt.Sprint(place)) +
		canvas.Times(len(card.Price), func(colour int) string {
			return token(colour, x+34+colour%2*36, y+56+colour/2*35, 15, card.Price[colour])
		})
}

func hand(seat int, player austerity.Player) string {
	y := handsTop + seat*(handHeight+cardGap)
	const wild = len(player.Discounts)
	return canvas.Label("light end huge", 448, y+40, canvas.Short(player.Points)) + canvas.Label("axis end", 448, y+70, "points") +
		token(wild, 130+wild*46, y+48, 13, player.Purse.Wilds) +
		canvas.Times(wild, func(colour int) string {
			x := 130 + colour*46
			return token(colour, x, y+48, 13, player.Purse.Tokens[colour]) +
				counter(colour, canvas.Rect("", x-15, y+65, 30, 19, 4), x, y+74, player.Discounts[colour])
		})
}

func token(colour, x, y, radius int, count int64) string {
	return counter(colour, canvas.Circle("", x, y, radius), x, y, count)
}

// counter writes a number on a shape, and fades both if it is 0.
func counter(colour int, shape string, x, y int, count int64) string {
	class := fmt.Sprint("colour", colour)
	if count == 0 {
		class += " none"
	}
	return `<g class="` + class + `">` + shape + canvas.Label("light", x, y, canvas.Short(count)) + `</g>`
}
