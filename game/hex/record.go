package hex

import (
	"encoding/json"
	"errors"
	"fmt"

	"agon/game"
)

// maxRecordSize is several times what the longest game needs.
const maxRecordSize = 4 << 20

// Record is a game's legal moves. If they end without a winner, a player forfeited.
type Record struct {
	Size  int    `json:"size"`
	Moves []Move `json:"moves,omitempty"`
}

// Record returns the game so far, for Replay.
func (p *Position) Record() game.Record {
	record, _ := json.Marshal(Record{p.size, p.moves}) // no field can fail
	return record
}

// Step returns the position with a note on its last move.
func (p *Position) Step() game.Step {
	return game.Step{Note: p.note(), Position: p}
}

func (p *Position) note() string {
	if len(p.moves) == 0 {
		return fmt.Sprintf("%dx%[1]d board: Black joins left and right, White top and bottom", p.size)
	}
	mover, move := p.Turn().Opponent(), p.moves[len(p.moves)-1]
	switch {
	case move.Swap:
		return fmt.Sprintf("%v swaps and takes %v", mover, p.moves[0].Cell)
	case p.won:
		return fmt.Sprintf("%v plays %v and wins", mover, move.Cell)
	}
	return fmt.Sprintf("%v plays %v", mover, move.Cell)
}

// Replay is the game.Replayer of Hex. Each step's position is a *Position.
func Replay(record game.Record, visit func(game.Step) bool) error {
	if err := replay(record, visit); err != nil {
		return fmt.Errorf("damaged Hex record: %w", err)
	}
	return nil
}

func replay(data game.Record, visit func(game.Step) bool) error {
	if len(data) > maxRecordSize {
		return errors.New("it is over 4 MiB")
	}
	var record Record
	if err := json.Unmarshal(data, &record); err != nil {
		return err
	}
	position, err := NewPosition(record.Size)
	if err != nil {
		return err
	}
	for i := 0; visit(position.Step()) && i < len(record.Moves); i++ {
		if err := position.Play(record.Moves[i]); err != nil {
			return fmt.Errorf("move %d: %w", i+1, err)
		}
	}
	return nil
}
