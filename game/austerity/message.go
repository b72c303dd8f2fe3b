package austerity

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// The hub's two messages that change nothing.
const (
	DoWhat    = "dowhat"
	EndOfGame = "eog"
)

// A Seat is a player's number, from 0. It is written as a letter, from A.
type Seat int

func (s Seat) String() string { return string(rune('A' + s)) }

// An Action is one of the three things that a player can do on its turn.
type Action uint8

// The actions.
const (
	TakeWild Action = iota
	TakeTokens
	Purchase
)

// A Move is an action and its details. The zero Move takes a wild.
type Move struct {
	Action Action
	Card   int   // for Purchase: its place in the market
	Purse  Purse // what is paid, or the tokens taken
}

// String gives the player's message.
func (m Move) String() string {
	switch m.Action {
	case Purchase:
		return "purchase" + strconv.Itoa(m.Card) + ":" + m.Purse.String()
	case TakeTokens:
		return "take" + m.Purse.Tokens.String()
	}
	return "wild"
}

// MarshalText writes the move as String does.
func (m Move) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (m *Move) UnmarshalText(b []byte) (err error) {
	*m, err = ParseMove(string(b))
	return err
}

// ParseMove reads a player's message. It checks the form, not the rules.
func ParseMove(line string) (Move, error) {
	if rest, ok := strings.CutPrefix(line, "purchase"); ok {
		return parsePurchase(rest)
	}
	if rest, ok := strings.CutPrefix(line, "take"); ok {
		return parseTake(rest)
	}
	if line != "wild" {
		return Move{}, errors.New("expected purchaseC:P,B,Y,R,W, takeP,B,Y,R or wild")
	}
	return Move{}, nil
}

func parsePurchase(s string) (Move, error) {
	place, payment, _ := strings.Cut(s, ":")
	card, err := ParseNumber(place)
	if err != nil {
		return Move{}, fmt.Errorf("card: %w", err)
	}
	purse, err := parsePurse(payment)
	if err != nil {
		return Move{}, fmt.Errorf("payment: %w", err)
	}
	return Move{Purchase, int(card), purse}, nil
}

func parseTake(s string) (Move, error) {
	move := Move{Action: TakeTokens}
	err := parseList(s, move.Purse.Tokens[:])
	return move, err
}

// An Event is a change to the table, which the hub tells every player.
type Event interface {
	// String gives the hub's message.
	fmt.Stringer
	// Announcement gives the hub's line on stdout, or "" if there is none.
	Announcement() string
	// Apply changes the table. It believes the event, and fails only if
	// the table has no such player or card, or no room.
	Apply(*Table) error
}

// Piles sets each coloured pile to a size.
type Piles int64

// NewCard turns a card face up.
type NewCard Card

// Played is a player's move.
type Played struct {
	Seat Seat
	Move Move
}

func (p Piles) String() string   { return fmt.Sprintf("tokens%d", int64(p)) }
func (c NewCard) String() string { return "newcard" + Card(c).String() }

func (p Played) String() string {
	switch p.Move.Action {
	case Purchase:
		return "purchased" + p.Seat.String() + ":" + strconv.Itoa(p.Move.Card) + ":" + p.Move.Purse.String()
	case TakeTokens:
		return "took" + p.Seat.String() + ":" + p.Move.Purse.Tokens.String()
	}
	return "wild" + p.Seat.String()
}

// Announcement implements Event.
func (Piles) Announcement() string { return "" }

// Announcement implements Event.
func (c NewCard) Announcement() string {
	return fmt.Sprintf("New card = Bonus %v, worth %d, costs %v", c.Discount, c.Points, c.Price)
}

// Announcement implements Event.
func (p Played) Announcement() string {
	switch p.Move.Action {
	case Purchase:
		return fmt.Sprintf("Player %v purchased %d using %v", p.Seat, p.Move.Card, p.Move.Purse)
	case TakeTokens:
		return fmt.Sprintf("Player %v drew %v", p.Seat, p.Move.Purse.Tokens)
	}
	return fmt.Sprintf("Player %v took a wild", p.Seat)
}

// ParseEvent reads any message of the hub's but DoWhat and EndOfGame.
func ParseEvent(line string) (Event, error) {
	if rest, ok := strings.CutPrefix(line, "tokens"); ok {
		size, err := ParseNumber(rest)
		return Piles(size), err
	}
	if rest, ok := strings.CutPrefix(line, "newcard"); ok {
		card, err := parseCard(rest)
		return NewCard(card), err
	}
	if letter, ok := strings.CutPrefix(line, "wild"); ok {
		seat, err := parseSeat(letter)
		return Played{Seat: seat}, err
	}
	if rest, ok := strings.CutPrefix(line, "purchased"); ok {
		return parsePlayed(rest, parsePurchase)
	}
	if rest, ok := strings.CutPrefix(line, "took"); ok {
		return parsePlayed(rest, parseTake)
	}
	return nil, errors.New("no such message")
}

func parsePlayed(s string, parseMove func(string) (Move, error)) (Event, error) {
	letter, details, _ := strings.Cut(s, ":")
	seat, err := parseSeat(letter)
	if err != nil {
		return nil, err
	}
	move, err := parseMove(details)
	return Played{seat, move}, err
}

func parseSeat(letter string) (Seat, error) {
	if len(letter) != 1 || letter[0] < 'A' || letter[0] > 'Z' {
		return 0, errors.New("a player is one letter from A to Z")
	}
	return Seat(letter[0] - 'A'), nil
}
