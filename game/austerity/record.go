package austerity

import (
	"encoding/json"
	"fmt"

	"agon/game"
)

// A Record is a game as it is stored.
type Record struct {
	Rules Rules  `json:"rules"`
	Cards []Card `json:"cards"` // those that were turned face up, in order
	Moves []Move `json:"moves"`
}

// Note adds events to the record.
func (r *Record) Note(events []Event) {
	for _, event := range events {
		switch event := event.(type) {
		case NewCard:
			r.Cards = append(r.Cards, Card(event))
		case Played:
			r.Moves = append(r.Moves, event.Move)
		}
	}
}

// Replay is a game.Replayer whose positions are *Table.
func Replay(stored game.Record, visit func(game.Step) bool) error {
	var record Record
	if err := json.Unmarshal(stored, &record); err != nil {
		return fmt.Errorf("damaged record: %w", err)
	}
	if record.Rules.Players < MinPlayers || record.Rules.Players > MaxPlayers {
		return fmt.Errorf("damaged record: %d players", record.Rules.Players)
	}
	var deck Deck
	for _, card := range record.Cards {
		deck.add(card)
	}
	g, _ := Deal(record.Rules, deck)
	if !visit(game.Step{Note: "The cards are dealt", Position: g.Table}) {
		return nil
	}
	for i, move := range record.Moves {
		events, err := g.Play(move)
		if err != nil {
			return fmt.Errorf("damaged record: move %d: %w", i+1, err)
		}
		if !visit(game.Step{Note: events[0].Announcement(), Position: g.Table}) {
			break
		}
	}
	return nil
}
