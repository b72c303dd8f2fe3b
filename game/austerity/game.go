package austerity

import (
	"errors"
	"fmt"
	"slices"
)

// Rules are the parameters of one game.
type Rules struct {
	Players int   `json:"players"`
	Tokens  int64 `json:"tokens"` // in each coloured pile
	Points  int64 `json:"points"` // that end the game
	// IdleRounds ends the game after so many rounds in a row without a
	// purchase. 0 never does.
	IdleRounds int `json:"idle_rounds,omitempty"`
}

// A Game is a table, the deck behind it, and whose turn it is.
type Game struct {
	Table *Table
	rules Rules
	deck  Deck
	drawn int
	turn  Seat
	idle  int // rounds begun since the last purchase
}

// Deal starts a game, and returns the events that set the table.
func Deal(rules Rules, deck Deck) (*Game, []Event) {
	g := &Game{Table: NewTable(rules.Players), rules: rules, deck: deck}
	return g, g.refill(g.happen(nil, Piles(rules.Tokens)))
}

func (g *Game) happen(events []Event, event Event) []Event {
	event.Apply(g.Table) // cannot fail: a Game makes only legal events
	return append(events, event)
}

func (g *Game) refill(events []Event) []Event {
	for ; len(g.Table.Market) < MarketSize && g.drawn < g.deck.Len(); g.drawn++ {
		events = g.happen(events, NewCard(g.deck.card(g.drawn)))
	}
	return events
}

// Turn is the seat to move.
func (g *Game) Turn() Seat { return g.turn }

// Over reports whether the game has ended.
func (g *Game) Over() bool { return g.decided() || g.Stalled() }

func (g *Game) decided() bool {
	reached := func(p Player) bool { return p.Points >= g.rules.Points }
	return len(g.Table.Market) == 0 || g.turn == 0 && slices.ContainsFunc(g.Table.Players, reached)
}

// Stalled reports whether the game has ended for lack of purchases.
func (g *Game) Stalled() bool {
	return g.turn == 0 && g.rules.IdleRounds > 0 && g.idle >= g.rules.IdleRounds
}

// Play makes the move for the seat whose turn it is, and returns its events.
// An illegal move changes nothing, and the error says which rule it breaks.
func (g *Game) Play(move Move) ([]Event, error) {
	if err := g.check(move); err != nil {
		return nil, err
	}
	if g.turn == 0 {
		g.idle++
	}
	if move.Action == Purchase {
		g.idle = 0
	}
	events := g.refill(g.happen(nil, Played{g.turn, move}))
	g.turn = (g.turn + 1) % Seat(g.rules.Players)
	return events, nil
}

func (g *Game) check(move Move) error {
	switch {
	case g.Over():
		return errors.New("the game is over")
	case move.Action == TakeTokens:
		return g.checkTake(move.Purse.Tokens)
	case move.Action == Purchase:
		return g.checkPurchase(move)
	}
	return nil
}

func (g *Game) checkTake(tokens Tokens) error {
	if tokens.Total() != 3 || slices.Max(tokens[:]) != 1 {
		return errors.New("a take is one token each of three colours")
	}
	for colour, amount := range tokens {
		if amount > g.Table.Piles[colour] {
			return fmt.Errorf("the %v pile is empty", Colour(colour))
		}
	}
	return nil
}

func (g *Game) checkPurchase(move Move) error {
	card, err := g.Table.card(move.Card)
	if err != nil {
		return err
	}
	player := g.Table.Players[g.turn]
	payment, affordable := player.Payment(card)
	switch {
	case !affordable:
		return fmt.Errorf("card %d costs %v after discounts, and the player holds %v", move.Card, player.Cost(card), player.Purse)
	case payment != move.Purse:
		return fmt.Errorf("the exact payment for card %d, colours before wilds, is %v", move.Card, payment)
	}
	return nil
}
