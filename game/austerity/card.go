// Package austerity holds the rules, messages and deck format of Austerity, a
// card game in which players collect tokens to buy cards worth points.
package austerity

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"agon/internal/text"
)

// The game's sizes and limits.
const (
	MinPlayers = 2
	MaxPlayers = 26
	MarketSize = 8
	// MaxNumber is the largest number in an argument, a deck or a message.
	// Sums of such numbers are held in 64 bits, so they never wrap.
	MaxNumber = math.MaxInt32
)

// A Colour is a kind of token and of discount.
type Colour uint8

// The colours, in the order of every list of four numbers.
const (
	Purple Colour = iota
	Brown
	Yellow
	Red
)

const colourLetters = "PBYR"

func (c Colour) String() string { return colourLetters[c : c+1] }

// Tokens is an amount of each colour.
type Tokens [4]int64

// Total adds the colours up.
func (t Tokens) Total() int64 { return t[Purple] + t[Brown] + t[Yellow] + t[Red] }

func (t Tokens) appendTo(b []byte) []byte {
	for colour, amount := range t {
		if colour > 0 {
			b = append(b, ',')
		}
		b = strconv.AppendInt(b, amount, 10)
	}
	return b
}

func (t Tokens) String() string { return string(t.appendTo(make([]byte, 0, 32))) }

// A Purse is coloured tokens and wilds: what a player holds, or pays.
type Purse struct {
	Tokens Tokens
	Wilds  int64
}

// Total counts every token, wilds included.
func (p Purse) Total() int64 { return p.Tokens.Total() + p.Wilds }

func (p Purse) appendTo(b []byte) []byte {
	return strconv.AppendInt(append(p.Tokens.appendTo(b), ','), p.Wilds, 10)
}

func (p Purse) String() string { return string(p.appendTo(make([]byte, 0, 32))) }

// A Card is worth points, and gives its owner a discount of one token.
type Card struct {
	Discount Colour
	Points   int64
	Price    Tokens
}

// String gives the form that decks and messages use, as in B:1:1,0,0,0.
func (c Card) String() string { return fmt.Sprintf("%v:%d:%v", c.Discount, c.Points, c.Price) }

// MarshalText writes the card as String does.
func (c Card) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (c *Card) UnmarshalText(b []byte) (err error) {
	*c, err = parseCard(string(b))
	return err
}

func parseCard(s string) (card Card, err error) {
	colour, rest, _ := strings.Cut(s, ":")
	points, price, found := strings.Cut(rest, ":")
	if !found {
		return card, fmt.Errorf("%s is not a card, such as B:1:1,0,0,0", text.Excerpt(s))
	}
	index := strings.Index(colourLetters, colour)
	if len(colour) != 1 || index < 0 {
		return card, fmt.Errorf("the colour %s is not P, B, Y or R", text.Excerpt(colour))
	}
	card.Discount = Colour(index)
	if card.Points, err = ParseNumber(points); err != nil {
		return card, fmt.Errorf("points: %w", err)
	}
	if err = parseList(price, card.Price[:]); err != nil {
		return card, fmt.Errorf("price: %w", err)
	}
	return card, nil
}

func parsePurse(s string) (Purse, error) {
	var list [5]int64
	err := parseList(s, list[:])
	return Purse{Tokens(list[:4]), list[4]}, err
}

func parseList(s string, into []int64) (err error) {
	if count := strings.Count(s, ",") + 1; count != len(into) {
		return fmt.Errorf("%s has %d numbers, not %d", text.Excerpt(s), count, len(into))
	}
	for i := range into {
		var field string
		field, s, _ = strings.Cut(s, ",")
		if into[i], err = ParseNumber(field); err != nil {
			return err
		}
	}
	return nil
}

// ParseNumber reads a number from 0 to MaxNumber. Like strtol it takes a sign
// and leading zeros, but no spaces.
func ParseNumber(s string) (int64, error) {
	n, err := strconv.ParseInt(s, 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, fmt.Errorf("%s is not a whole number", text.Excerpt(s))
	case n < 0:
		return 0, fmt.Errorf("%s is negative", text.Excerpt(s))
	case n > MaxNumber:
		return 0, fmt.Errorf("%s is over the limit of %d", text.Excerpt(s), MaxNumber)
	}
	return n, nil
}
