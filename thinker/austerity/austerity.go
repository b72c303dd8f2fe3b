// Package austerity holds the three strategies that the Austerity course
// prescribes: shenzi, banzai and ed. It also holds scar, which searches.
package austerity

import (
	"slices"

	rules "agon/game/austerity"
	"agon/thinker"
)

// A Strategy chooses a legal move.
type Strategy func(rules.Position) rules.Move

// Start is the argument for thinker.Takeover.
func (s Strategy) Start(thinker.Setup) (thinker.Func, error) {
	return func(request thinker.Request) ([]byte, error) {
		position, err := rules.DecodePosition(request.Position)
		if err != nil {
			return nil, err
		}
		return s(position).MarshalText()
	}, nil
}

var wild = rules.Move{Action: rules.TakeWild}

// Shenzi buys the card with the most points, then the cheapest, then the
// newest. Failing that it takes tokens, or a wild.
func Shenzi(p rules.Position) rules.Move {
	move, ok := bestPurchase(p.Table, p.Me, func(place int, card rules.Card, payment rules.Purse) rank {
		return rank{card.Points, -payment.Total(), int64(place)}
	})
	if !ok {
		move, _ = take(p.Table, rules.Purple, rules.Brown, rules.Yellow, rules.Red)
	}
	return move
}

// Banzai takes tokens while it holds fewer than three. Otherwise it buys the
// dearest card that is worth points, then the one that uses most wilds, then
// the oldest. Failing that it takes a wild.
func Banzai(p rules.Position) rules.Move {
	if p.Table.Players[p.Me].Purse.Total() < 3 {
		if move, ok := take(p.Table, rules.Yellow, rules.Brown, rules.Purple, rules.Red); ok {
			return move
		}
	}
	move, _ := bestPurchase(p.Table, p.Me, func(_ int, card rules.Card, payment rules.Purse) rank {
		if card.Points == 0 {
			return nil
		}
		return rank{payment.Total(), payment.Wilds}
	})
	return move
}

// Ed buys the best card that an opponent can afford. Failing that it takes
// tokens, first those it lacks for that card, or a wild.
func Ed(p rules.Position) rules.Move {
	me := p.Table.Players[p.Me]
	preference := []rules.Colour{rules.Yellow, rules.Red, rules.Brown, rules.Purple}
	var lacking []rules.Colour
	if place, ok := threatened(p); ok {
		card := p.Table.Market[place]
		if payment, affordable := me.Payment(card); affordable {
			return rules.Move{Action: rules.Purchase, Card: place, Purse: payment}
		}
		for _, colour := range preference {
			if me.Cost(card)[colour] > me.Purse.Tokens[colour] {
				lacking = append(lacking, colour)
			}
		}
	}
	move, _ := take(p.Table, append(lacking, preference...)...)
	return move
}

// threatened finds the card with the most points that an opponent can afford.
// Ties go to the opponent who moves soonest, then to the oldest card.
func threatened(p rules.Position) (place int, found bool) {
	players := rules.Seat(len(p.Table.Players))
	for after := rules.Seat(1); after < players; after++ {
		move, ok := bestPurchase(p.Table, (p.Me+after)%players, func(_ int, card rules.Card, _ rules.Purse) rank {
			return rank{card.Points}
		})
		if ok && (!found || p.Table.Market[move.Card].Points > p.Table.Market[place].Points) {
			place, found = move.Card, true
		}
	}
	return place, found
}

// A rank orders cards by its first number, then its second, and so on. A nil
// rank rules a card out.
type rank []int64

// bestPurchase buys the affordable card of highest rank, the oldest among
// equals. If there is none it returns a wild and false.
func bestPurchase(table *rules.Table, seat rules.Seat, rankOf func(int, rules.Card, rules.Purse) rank) (rules.Move, bool) {
	move, best := wild, rank(nil)
	for place, card := range table.Market {
		payment, affordable := table.Players[seat].Payment(card)
		if !affordable {
			continue
		}
		if r := rankOf(place, card, payment); slices.Compare(r, best) > 0 {
			move, best = rules.Move{Action: rules.Purchase, Card: place, Purse: payment}, r
		}
	}
	return move, best != nil
}

// take takes the first three different colours in order whose piles are not
// empty. If there are not three it returns a wild and false.
func take(table *rules.Table, order ...rules.Colour) (rules.Move, bool) {
	var tokens rules.Tokens
	for _, colour := range order {
		if table.Piles[colour] > 0 {
			tokens[colour] = 1
		}
		if tokens.Total() == 3 {
			return rules.Move{Action: rules.TakeTokens, Purse: rules.Purse{Tokens: tokens}}, true
		}
	}
	return wild, false
}
