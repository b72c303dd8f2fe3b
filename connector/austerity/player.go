package austerity

import (
	"context"
	"fmt"
	"io"
	"time"

	"agon/connector"
	rules "agon/game/austerity"
	"agon/internal/text"
	"agon/internal/wire"
)

const (
	maxMessage = 4096
	// usualMoveTime is assumed of a hub that names none. The course's game has
	// no clock, so this only bounds the wait for a thinker that has hung.
	usualMoveTime = 20 * time.Second
)

// play follows the hub's messages until the end of the game, and prints the
// prescribed commentary to log, unless that is nil.
func play(position rules.Position, stream wire.Stream, log io.Writer, patience time.Duration) error {
	thinker, err := connector.Start(connector.Options{MaxPosition: rules.MaxPositionSize})
	if err != nil {
		return err
	}
	defer thinker.Close()
	hub := wire.New(context.Background(), stream, maxMessage)

	var state []byte
	encoded := make([]byte, 0, rules.MaxPositionSize)
	for {
		line, err := hub.ReadLine(time.Time{})
		if err != nil {
			return fmt.Errorf("reading from the hub before eog: %w", err)
		}
		switch line {
		case rules.EndOfGame:
			if log != nil {
				fmt.Fprintf(log, "Game over. Winners are %s\n", position.Table.Leaders())
			}
			return nil
		case rules.DoWhat:
			if log != nil {
				io.WriteString(log, "Received dowhat\n")
			}
			encoded = position.AppendTo(encoded[:0])
			move, err := decide(thinker, encoded, patience)
			if err != nil {
				return err
			}
			hub.Write(append(move, '\n'), time.Time{}) // a failure shows at the next read
		default:
			if err := apply(line, position.Table); err != nil {
				return fmt.Errorf("the hub sent %s: %w", text.Excerpt(line), err)
			}
			if log != nil {
				state = position.Table.AppendState(state[:0])
				log.Write(state)
			}
		}
	}
}

func apply(line string, table *rules.Table) error {
	event, err := rules.ParseEvent(line)
	if err != nil {
		return err
	}
	return event.Apply(table)
}

func decide(thinker *connector.Thinker, position []byte, patience time.Duration) ([]byte, error) {
	deadline := time.Now().Add(patience)
	return thinker.Ask(context.Background(), connector.Question{
		Position:   position,
		ThinkUntil: deadline,
		AnswerBy:   deadline,
		Fallback:   []byte(rules.Move{Action: rules.TakeWild}.String()),
	})
}
