package board

import (
	"fmt"

	"agon/game/austerity"
)

const (
	marketTop  = 74
	cardWidth  = 106
	cardHeight = 112
	cardGap    = 8
	handsTop   = marketTop + 2*(cardHeight+cardGap) + 6
	handHeight = 90
)

func (c *canvas) austerity(t *austerity.Table) {
	if c.at == 0 {
		c.austerityGround(len(t.Players))
	}
	c.put("piles", times(len(t.Piles), func(colour int) string {
		return token(colour, 280+colour*52, 38, 21, t.Piles[colour])
	}))
	for place := range austerity.MarketSize {
		markup := ""
		if place < len(t.Market) {
			markup = card(place, t.Market[place])
		}
		c.put(cell(place, 0), markup)
	}
	for seat, player := range t.Players {
		c.put(cell(seat, 1), hand(seat, player))
		c.scores = append(c.scores, fmt.Sprint(player.Points))
	}
}

func (c *canvas) austerityGround(players int) {
	for seat := range players {
		c.Seats = append(c.Seats, "Player "+austerity.Seat(seat).String())
	}
	height := handsTop + players*(handHeight+cardGap) + 8
	c.lay(480, height, rect("frame", 0, 0, 480, height, 14)+label("light start", 18, 38, "Market and token piles")+
		times(austerity.MarketSize, func(place int) string {
			x, y := cardCorner(place)
			return rect("groove", x, y, cardWidth, cardHeight, 9)
		})+
		times(players, func(seat int) string {
			y := handsTop + seat*(handHeight+cardGap)
			return rect("groove", 16, y, 448, handHeight, 9) + circle(fmt.Sprint("seat", seat), 35, y+21, 6) +
				label("light start", 48, y+21, c.name(seat)) +
				label("axis start", 30, y+48, "tokens") + label("axis start", 30, y+74, "discounts")
		}))
}

func cardCorner(place int) (x, y int) {
	return 16 + place%4*(cardWidth+cardGap), marketTop + place/4*(cardHeight+cardGap)
}

// card shows its points and discount in a band, and its price below.
func card(place int, card austerity.Card) string {
	x, y := cardCorner(place)
	return rect("face", x, y, cardWidth, cardHeight, 9) +
		rect(fmt.Sprint("colour", int(card.Discount)), x+4, y+4, cardWidth-8, 32, 6) +
		label("light start large", x+13, y+20, short(card.Points)) +
		label("light end", x+cardWidth-13, y+20, card.Discount.String()) +
		label("dim end", x+cardWidth-7, y+cardHeight-12, fmt.Sprint(place)) +
		times(len(card.Price), func(colour int) string {
			return token(colour, x+34+colour%2*36, y+56+colour/2*35, 15, card.Price[colour])
		})
}

func hand(seat int, player austerity.Player) string {
	y := handsTop + seat*(handHeight+cardGap)
	const wild = len(player.Discounts)
	return label("light end huge", 448, y+40, short(player.Points)) + label("axis end", 448, y+70, "points") +
		token(wild, 130+wild*46, y+48, 13, player.Purse.Wilds) +
		times(wild, func(colour int) string {
			x := 130 + colour*46
			return token(colour, x, y+48, 13, player.Purse.Tokens[colour]) +
				counter(colour, rect("", x-15, y+65, 30, 19, 4), x, y+74, player.Discounts[colour])
		})
}

func token(colour, x, y, radius int, count int64) string {
	return counter(colour, circle("", x, y, radius), x, y, count)
}

// counter writes a number on a shape, and fades both if it is 0.
func counter(colour int, shape string, x, y int, count int64) string {
	class := fmt.Sprint("colour", colour)
	if count == 0 {
		class += " none"
	}
	return `<g class="` + class + `">` + shape + label("light", x, y, short(count)) + `</g>`
}

// short writes a number in at most four characters.
func short(n int64) string {
	units := []string{"", "k", "M", "G", "T", "P", "E"}
	for n >= 1000 {
		n, units = n/1000, units[1:]
	}
	return fmt.Sprint(n, units[0])
}
