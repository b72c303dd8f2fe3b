// Package dice is a bot's side of the Dice protocol, and the dicebot command.
package dice

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"agon/game/dice"
	"agon/internal/hint"
	"agon/internal/text"
	"agon/internal/wire"
)

// maxLine leaves room for a server that relays a longer name than fits the limit.
const maxLine = 2 * dice.MaxLine

// A Decider answers a TURN with dice.Roll or dice.Save.
type Decider func(context.Context, dice.View) (dice.Verb, error)

// A Bot plays Dice.
type Bot struct {
	Name   dice.Name
	Decide Decider
	// Patience is how long the server may be silent or not read, except while it
	// waits for more players. 0 means for ever.
	Patience time.Duration
	// Goal is the score that wins, or 0 for the usual one.
	Goal int
}

// An Outcome is a game that the server has confirmed.
type Outcome struct {
	Won    bool
	Scores dice.Scores
}

func (o Outcome) String() string {
	verdict := "Lost"
	if o.Won {
		verdict = "Won"
	}
	return fmt.Sprintf("%s with %d points against %d and %d", verdict, o.Scores[dice.Self], o.Scores[0], o.Scores[1])
}

// A phase is a part of the protocol, with the messages that it permits besides ERR.
type phase struct {
	doing   string
	permits []dice.Verb
	untimed bool
}

var (
	greeting = phase{doing: "waiting for the server's HELO", permits: []dice.Verb{dice.Helo}}
	waiting  = phase{doing: "waiting for the game to start", permits: playing.permits, untimed: true}
	playing  = phase{doing: "during the game", permits: []dice.Verb{dice.Turn, dice.Thrw, dice.Win, dice.Def}}
	leaving  = phase{doing: "waiting for the server's BYE", permits: []dice.Verb{dice.Bye}}
)

// Play plays one game on a fresh stream, and closes it.
func (b Bot) Play(ctx context.Context, stream wire.Stream) (Outcome, error) {
	s := session{Bot: b, conn: wire.New(ctx, stream, maxLine), tracker: dice.Tracker{Goal: b.Goal}}
	defer s.conn.Close()
	if _, err := s.receive(greeting); err != nil {
		return Outcome{}, err
	}
	if err := s.send(dice.ClientMessage{Verb: dice.Auth, Name: b.Name}); err != nil {
		return Outcome{}, err
	}
	outcome, err := s.play(ctx)
	if err != nil {
		return Outcome{}, err
	}
	if err := s.send(dice.ClientMessage{Verb: dice.Bye, Scores: outcome.Scores}); err != nil {
		return Outcome{}, err
	}
	_, err = s.receive(leaving)
	return outcome, err
}

type session struct {
	Bot
	conn    *wire.Conn
	tracker dice.Tracker
}

// play follows the game up to WIN or DEF.
func (s *session) play(ctx context.Context) (Outcome, error) {
	for now := waiting; ; now = playing {
		message, err := s.receive(now)
		if err != nil {
			return Outcome{}, err
		}
		s.tracker.Observe(message)
		switch message.Verb {
		case dice.Turn:
			if err := s.move(ctx); err != nil {
				return Outcome{}, err
			}
		case dice.Win, dice.Def:
			return Outcome{Won: message.Verb == dice.Win, Scores: s.tracker.Scores()}, nil
		}
	}
}

func (s *session) move(ctx context.Context) error {
	verb, err := s.Decide(ctx, s.tracker.View())
	if err != nil {
		return err
	}
	if verb == dice.Save {
		s.tracker.Saved()
	}
	return s.send(dice.ClientMessage{Verb: verb})
}

// send leaves a closed connection for the next receive to report, because the
// server's ERR may still be there to say why.
func (s *session) send(message dice.ClientMessage) error {
	err := s.conn.Write([]byte(message.String()+"\n"), wire.After(s.Patience))
	if err == nil || errors.Is(err, wire.ErrClosed) {
		return nil
	}
	return s.explain("sending to a server that does not read", err)
}

func (s *session) receive(now phase) (dice.ServerMessage, error) {
	deadline := wire.After(s.Patience)
	if now.untimed {
		deadline = time.Time{}
	}
	line, err := s.conn.ReadLine(deadline)
	if err != nil {
		return dice.ServerMessage{}, s.explain(now.doing, err)
	}
	message, err := dice.ParseServerMessage(line)
	switch {
	case message.Verb == dice.Err:
		return message, fmt.Errorf("the server reports an error: %s", text.Line(message.Text))
	case err == nil && slices.Contains(now.permits, message.Verb):
		return message, nil
	case err == nil:
		err = errors.New("unexpected message")
	}
	return message, hint.With(fmt.Errorf("%s: got %s: %w", now.doing, text.Excerpt(line), err),
		"check that this is a dice server; man dice-protocol lists its messages")
}

func (s *session) explain(doing string, err error) error {
	if errors.Is(err, wire.ErrTimeout) {
		return hint.With(fmt.Errorf("%s: %w after %v", doing, err, s.Patience),
			"AGON_DICEBOT_PATIENCE sets how long to wait")
	}
	return fmt.Errorf("%s: %w", doing, err)
}
