package austerity

import (
	"encoding/binary"
	"errors"
)

// A Position is what a thinker is given: the table, and who is to move.
type Position struct {
	Table *Table
	Me    Seat
}

// MaxPositionSize bounds an encoded Position.
const MaxPositionSize = 3 + 8*(4+MarketSize*6+MaxPlayers*10)

var errBadPosition = errors.New("damaged position")

// numbers visits every amount on the table, in the order of the encoding.
func (t *Table) numbers(visit func(*int64)) {
	tokens := func(t *Tokens) {
		for colour := range t {
			visit(&t[colour])
		}
	}
	tokens(&t.Piles)
	for i := range t.Market {
		visit(&t.Market[i].Points)
		tokens(&t.Market[i].Price)
	}
	for i := range t.Players {
		player := &t.Players[i]
		visit(&player.Points)
		tokens(&player.Discounts)
		tokens(&player.Purse.Tokens)
		visit(&player.Purse.Wilds)
	}
}

// AppendTo appends the position's form in shared memory.
func (p Position) AppendTo(b []byte) []byte {
	b = append(b, byte(p.Me), byte(len(p.Table.Players)), byte(len(p.Table.Market)))
	for _, card := range p.Table.Market {
		b = append(b, byte(card.Discount))
	}
	p.Table.numbers(func(n *int64) { b = binary.NativeEndian.AppendUint64(b, uint64(*n)) })
	return b
}

// DecodePosition reads what AppendTo wrote.
func DecodePosition(b []byte) (Position, error) {
	if len(b) < 3 {
		return Position{}, errBadPosition
	}
	me, players, cards := Seat(b[0]), int(b[1]), int(b[2])
	if int(me) >= players || players > MaxPlayers || cards > MarketSize || len(b) != 3+cards+8*(4+cards*5+players*10) {
		return Position{}, errBadPosition
	}
	table := NewTable(players)
	for _, colour := range b[3:][:cards] {
		if Colour(colour) > Red {
			return Position{}, errBadPosition
		}
		table.Market = append(table.Market, Card{Discount: Colour(colour)})
	}
	b = b[3+cards:]
	table.numbers(func(n *int64) { *n, b = int64(binary.NativeEndian.Uint64(b)), b[8:] })
	return Position{table, me}, nil
}
