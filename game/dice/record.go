package dice

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"agon/game"
)

// Move is a throw or a save. The zero value is a save.
type Move struct {
	throw  Throw
	thrown bool
}

// Saving returns the move that saves the turn's points.
func Saving() Move { return Move{} }

// Throwing returns the move in which the dice fell as given.
func Throwing(throw Throw) Move { return Move{throw: throw, thrown: true} }

// Throw returns the dice, unless the move is a save.
func (m Move) Throw() (throw Throw, thrown bool) { return m.throw, m.thrown }

// String returns the move as a record spells it: "45" for a throw, "S" for a save.
func (m Move) String() string {
	if !m.thrown {
		return "S"
	}
	return fmt.Sprintf("%d%d", m.throw[0], m.throw[1])
}

func parseMove(word string) (Move, error) {
	if word == "S" {
		return Saving(), nil
	}
	if len(word) == 2 {
		if throw := (Throw{word[0] - '0', word[1] - '0'}); throw.valid() {
			return Throwing(throw), nil
		}
	}
	return Move{}, fmt.Errorf("%.20q is neither S nor two dice from 1 to %d", word, Faces)
}

// Moves is a game's moves in order. As text they are separated by spaces.
type Moves []Move

// MarshalText implements encoding.TextMarshaler.
func (moves Moves) MarshalText() ([]byte, error) {
	words := make([]string, len(moves))
	for i, move := range moves {
		words[i] = move.String()
	}
	return []byte(strings.Join(words, " ")), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (moves *Moves) UnmarshalText(text []byte) error {
	var parsed Moves
	for word := range strings.FieldsSeq(string(text)) {
		move, err := parseMove(word)
		if err != nil {
			return fmt.Errorf("move %d: %w", len(parsed)+1, err)
		}
		parsed = append(parsed, move)
	}
	*moves = parsed
	return nil
}

// Record is all that is needed to replay a game. That of a game cut short by a
// fault simply stops.
type Record struct {
	Moves Moves `json:"moves"`
	Goal  int   `json:"goal,omitempty"` // 0 for the usual one
}

// Encode returns the record as JSON.
func (r Record) Encode() (game.Record, error) { return json.Marshal(r) }

// Replay is the game.Replayer for Dice. Each step's position is a Position.
func Replay(encoded game.Record, visit func(game.Step) bool) error {
	var record Record
	if err := json.Unmarshal(encoded, &record); err != nil {
		return fmt.Errorf("damaged dice record: %w", err)
	}
	if err := CheckGoal(cmp.Or(record.Goal, Goal)); err != nil {
		return fmt.Errorf("damaged dice record: %w", err)
	}
	position := Start(record.Goal)
	if !visit(game.Step{Note: "seat 0 starts", Position: position}) {
		return nil
	}
	for i, move := range record.Moves {
		before := position
		if err := position.Play(move); err != nil {
			return fmt.Errorf("damaged dice record: move %d: %w", i+1, err)
		}
		if !visit(game.Step{Note: describe(before, move, position), Position: position}) {
			break
		}
	}
	return nil
}

func describe(before Position, move Move, after Position) string {
	note := fmt.Sprintf("seat %d saves %d", before.Mover(), before.Unsaved())
	if throw, thrown := move.Throw(); thrown {
		note = fmt.Sprintf("seat %d throws %d and %d", before.Mover(), throw[0], throw[1])
		if throw.Double() {
			note += fmt.Sprintf(", a double, and loses %d", before.Unsaved())
		}
	}
	if winner, won := after.Winner(); won {
		return note + fmt.Sprintf(" and wins with %d", after.Points(winner))
	}
	if after.Over() {
		return note + "; the rounds have run out"
	}
	return note
}
