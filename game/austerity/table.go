package austerity

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Table is all that the players can see.
type Table struct {
	Piles   Tokens
	Market  []Card // oldest first
	Players []Player
}

// A Player is one seat's holdings.
type Player struct {
	Points    int64
	Discounts Tokens
	Purse     Purse
}

// NewTable returns the table before the hub's first message.
func NewTable(players int) *Table {
	return &Table{Market: make([]Card, 0, MarketSize), Players: make([]Player, players)}
}

// Cost is a card's price after the player's discounts.
func (p Player) Cost(card Card) (cost Tokens) {
	for colour, price := range card.Price {
		cost[colour] = max(0, price-p.Discounts[colour])
	}
	return cost
}

// Payment is the one legal way for the player to pay for a card: colours
// first, wilds for the rest. It also reports whether the player has enough.
func (p Player) Payment(card Card) (payment Purse, affordable bool) {
	for colour, cost := range p.Cost(card) {
		payment.Tokens[colour] = min(cost, max(0, p.Purse.Tokens[colour]))
		payment.Wilds += cost - payment.Tokens[colour]
	}
	return payment, payment.Wilds <= max(0, p.Purse.Wilds)
}

// Apply implements Event.
func (p Piles) Apply(t *Table) error {
	for colour := range t.Piles {
		t.Piles[colour] = int64(p)
	}
	return nil
}

// Apply implements Event.
func (c NewCard) Apply(t *Table) error {
	if len(t.Market) == MarketSize {
		return fmt.Errorf("the market already holds %d cards", MarketSize)
	}
	t.Market = append(t.Market, Card(c))
	return nil
}

// Apply implements Event.
func (p Played) Apply(t *Table) error {
	if int(p.Seat) >= len(t.Players) {
		return fmt.Errorf("there is no player %v", p.Seat)
	}
	player := &t.Players[p.Seat]
	switch p.Move.Action {
	case TakeWild:
		player.Purse.Wilds++
	case TakeTokens:
		transfer(p.Move.Purse.Tokens, &t.Piles, &player.Purse.Tokens)
	case Purchase:
		card, err := t.card(p.Move.Card)
		if err != nil {
			return err
		}
		t.Market = slices.Delete(t.Market, p.Move.Card, p.Move.Card+1)
		transfer(p.Move.Purse.Tokens, &player.Purse.Tokens, &t.Piles)
		player.Purse.Wilds -= p.Move.Purse.Wilds
		player.Points += card.Points
		player.Discounts[card.Discount]++
	}
	return nil
}

func transfer(tokens Tokens, from, to *Tokens) {
	for colour, amount := range tokens {
		from[colour] -= amount
		to[colour] += amount
	}
}

func (t *Table) card(place int) (Card, error) {
	if place >= len(t.Market) {
		return Card{}, fmt.Errorf("there is no card %d in a market of %d", place, len(t.Market))
	}
	return t.Market[place], nil
}

// Leaders lists the seats with the most points, as in "A,C".
func (t *Table) Leaders() string {
	var most int64
	for _, player := range t.Players {
		most = max(most, player.Points)
	}
	var letters []string
	for seat, player := range t.Players {
		if player.Points == most {
			letters = append(letters, Seat(seat).String())
		}
	}
	return strings.Join(letters, ",")
}

// AppendState appends the lines that a player prints after each event.
func (t *Table) AppendState(b []byte) []byte {
	for place, card := range t.Market {
		b = append(append(b, "Card "...), byte('0'+place), ':', colourLetters[card.Discount], '/')
		b = strconv.AppendInt(b, card.Points, 10)
		b = append(card.Price.appendTo(append(b, '/')), '\n')
	}
	for seat, player := range t.Players {
		b = append(append(b, "Player "...), byte('A'+seat), ':')
		b = strconv.AppendInt(b, player.Points, 10)
		b = player.Discounts.appendTo(append(b, ":Discounts="...))
		b = append(player.Purse.appendTo(append(b, ":Tokens="...)), '\n')
	}
	return b
}

func (t *Table) String() string {
	return "Piles " + t.Piles.String() + "\n" + string(t.AppendState(nil))
}
