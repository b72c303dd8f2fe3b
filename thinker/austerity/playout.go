package austerity

import (
	"math/rand/v2"

	rules "agon/game/austerity"
)

// A playout is an imagined future, in which everybody buys greedily. Its
// memory serves one run after another.
type playout struct {
	table  rules.Table
	seen   []rules.Card // the real market, after which new cards are modelled
	random rand.PCG
}

// run makes the move and plays on to the horizon, with the deck that a seed
// gives. It returns the mover's lead over its best rival, summed over the
// rounds: the game may end after any of them.
func (f *playout) run(p rules.Position, move rules.Move, deck uint64) (leads int64) {
	f.table.Piles = p.Table.Piles
	f.table.Market = append(f.table.Market[:0], p.Table.Market...)
	f.table.Players = append(f.table.Players[:0], p.Table.Players...)
	f.seen = p.Table.Market
	f.random.Seed(deck, 0)
	seats := rules.Seat(len(f.table.Players))
	for seat, round := p.Me, 0; ; move = f.greedy(seat) {
		rules.Played{Seat: seat, Move: move}.Apply(&f.table) // cannot fail: the move is legal
		if move.Action == rules.Purchase && len(f.seen) == rules.MarketSize {
			f.table.Market = append(f.table.Market, f.imagineCard())
		}
		if seat = (seat + 1) % seats; seat == 0 {
			leads += f.lead(p.Me)
			if round++; round == horizon {
				return leads
			}
		}
	}
}

// imagineCard returns a card of the real market with its colours changed.
func (f *playout) imagineCard() rules.Card {
	bits := f.random.Uint64()
	model := f.seen[bits%rules.MarketSize]
	card := rules.Card{Points: model.Points, Discount: rules.Colour(bits >> 8 % 4)}
	for colour, price := range model.Price {
		card.Price[(uint64(colour)+bits>>16)%4] = price
	}
	return card
}

// greedy is Shenzi without its allocations, which would be most of a search.
func (f *playout) greedy(seat rules.Seat) rules.Move {
	player := &f.table.Players[seat]
	best, points, cheapest := -1, int64(-1), int64(0)
	for place := range f.table.Market {
		card := &f.table.Market[place]
		if card.Points < points {
			continue
		}
		var total, lacking int64
		for colour := range card.Price {
			cost := max(0, card.Price[colour]-player.Discounts[colour])
			total += cost
			lacking += max(0, cost-max(0, player.Purse.Tokens[colour]))
		}
		if lacking <= max(0, player.Purse.Wilds) && (card.Points > points || total <= cheapest) {
			best, points, cheapest = place, card.Points, total
		}
	}
	if best < 0 {
		move, _ := take(&f.table, rules.Purple, rules.Brown, rules.Yellow, rules.Red)
		return move
	}
	payment, _ := player.Payment(f.table.Market[best])
	return rules.Move{Action: rules.Purchase, Card: best, Purse: payment}
}

func (f *playout) lead(me rules.Seat) int64 {
	var rival int64
	for seat := range f.table.Players {
		if rules.Seat(seat) != me {
			rival = max(rival, f.table.Players[seat].Points)
		}
	}
	return f.table.Players[me].Points - rival
}
