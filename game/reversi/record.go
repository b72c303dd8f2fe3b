package reversi

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"agon/game"
)

// Record is a whole game. Passes follow from the moves and are not listed.
type Record struct {
	Size     Size     `json:"size"`
	First    Color    `json:"first"`
	Opening  int      `json:"opening,omitempty"` // how many of the moves were given, not chosen
	Moves    MoveList `json:"moves"`
	Forfeits []Color  `json:"forfeits,omitempty"` // the sides whose failure ended the game
}

// Encode returns the record in the form that Replay reads.
func (r Record) Encode() game.Record {
	data, _ := json.Marshal(r) // no field can fail
	return data
}

// MoveList is a sequence of moves, whose text form is "D3 C5 F6".
type MoveList []Square

// MarshalText never fails.
func (m MoveList) MarshalText() ([]byte, error) { return []byte(joinSquares(m, " ")), nil }

// UnmarshalText reads squares separated by spaces.
func (m *MoveList) UnmarshalText(text []byte) (err error) {
	*m, err = parseSquares(strings.Fields(string(text)))
	return err
}

// MarshalText writes the letter of the side's discs. It never fails.
func (c Color) MarshalText() ([]byte, error) { return []byte(c.Disc().String()), nil }

// UnmarshalText reads "B" or "W".
func (c *Color) UnmarshalText(text []byte) error {
	i := slices.Index([]string{"B", "W"}, string(text))
	if i < 0 {
		return fmt.Errorf("%.20q is neither B nor W", text)
	}
	*c = Color(i)
	return nil
}

// Replay is the game.Replayer of Reversi. Each step's position is a Position.
// A game that a failure ended has a last step that says so.
func Replay(record game.Record, visit func(game.Step) bool) error {
	var r Record
	if err := json.Unmarshal(record, &r); err != nil {
		return damaged(err)
	}
	if err := r.Size.Check(); err != nil {
		return damaged(err)
	}
	position := Start(r.Size, r.First)
	if !visit(game.Step{Note: r.First.String() + " moves first", Position: position}) {
		return nil
	}
	for i, move := range r.Moves {
		mover := position.ToMove
		if err := position.Play(move); err != nil {
			return damaged(fmt.Errorf("move %d: %w", i+1, err))
		}
		if !visit(game.Step{Note: moveNote(mover, move, i < r.Opening, &position), Position: position}) {
			return nil
		}
	}
	switch {
	case len(r.Forfeits) == 1:
		visit(game.Step{Note: r.Forfeits[0].String() + " forfeits", Position: position})
	case len(r.Forfeits) > 1:
		visit(game.Step{Note: "Both sides forfeit", Position: position})
	case !position.Over():
		return damaged(errors.New("the moves stop before the game's end"))
	}
	return nil
}

func damaged(cause error) error { return fmt.Errorf("damaged Reversi record: %w", cause) }

func moveNote(mover Color, move Square, given bool, after *Position) string {
	note := fmt.Sprintf("%v plays %v", mover, move)
	if given {
		note += " (opening)"
	}
	switch {
	case after.Over():
		note += ". " + after.Leader().String()
	case after.ToMove == mover:
		note += fmt.Sprintf(". %v passes", mover.Opponent())
	}
	return note
}
