package dice

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"agon/game/dice"
	"agon/hub"
	"agon/hub/internal/blame"
	"agon/internal/text"
	"agon/internal/wire"
)

// A phase is a part of the protocol, with the messages that it permits a bot.
type phase struct {
	expected string
	permits  []dice.Verb
}

var (
	greeting = phase{"AUTH", []dice.Verb{dice.Auth}}
	moving   = phase{"ROLL or SAVE", []dice.Verb{dice.Roll, dice.Save}}
	leaving  = phase{"BYE", []dice.Verb{dice.Bye}}
)

// A player is the referee's end of one bot's connection. Its methods fail with a
// *hub.Fault, or with the error of the context.
type player struct {
	conn     *wire.Conn
	moveTime time.Duration
	name     dice.Name // empty until it has authenticated
	queued   []byte
}

func newPlayer(ctx context.Context, stream wire.Stream, settings Settings) *player {
	return &player{conn: wire.New(ctx, stream, dice.MaxLine), moveTime: settings.moveTime()}
}

func line(message dice.ServerMessage) []byte { return []byte(message.String() + "\n") }

// refusal returns the ERR message that gives reason.
func refusal(reason string) dice.ServerMessage {
	return dice.ServerMessage{Verb: dice.Err, Text: reason}
}

var shuttingDown = refusal("The server is shutting down")

// queue adds a message to the next flush.
func (p *player) queue(message dice.ServerMessage) { p.queued = append(p.queued, line(message)...) }

// flush sends what is queued. It overlooks a closed connection, which the next ask
// finds: when a write first fails is a matter of timing, and results must not be.
func (p *player) flush() error {
	if len(p.queued) == 0 {
		return nil
	}
	err := p.conn.Write(p.queued, wire.After(p.moveTime))
	p.queued = p.queued[:0]
	if errors.Is(err, wire.ErrClosed) {
		return nil
	}
	return blame.Peer(err, "does not read its messages")
}

// ask sends a prompt and returns the answer, which the phase must permit.
func (p *player) ask(prompt dice.ServerMessage, now phase) (dice.ClientMessage, error) {
	p.queue(prompt)
	if err := p.flush(); err != nil {
		return dice.ClientMessage{}, err
	}
	received, err := p.conn.ReadLine(wire.After(p.moveTime))
	if errors.Is(err, wire.ErrTimeout) {
		err = fmt.Errorf("%w after %v", err, p.moveTime)
	}
	if err != nil {
		return dice.ClientMessage{}, blame.Peer(err, "waiting for "+now.expected)
	}
	answer, err := dice.ParseClientMessage(received)
	if slices.Contains(now.permits, answer.Verb) {
		return answer, nil
	}
	if err == nil || errors.Is(err, dice.ErrUnknown) {
		err = errors.New("expected " + now.expected)
	}
	return answer, &hub.Fault{Kind: hub.FaultProtocol, Reason: fmt.Sprintf("%v; got %s", err, text.Excerpt(received))}
}

// greet learns the player's name.
func (p *player) greet() error {
	answer, err := p.ask(dice.ServerMessage{Verb: dice.Helo, Text: "This is the Agon dice server. Welcome player!"}, greeting)
	p.name = answer.Name
	return err
}

// confirm announces the verdict, and checks the scores in the player's BYE.
func (p *player) confirm(won bool, scores dice.Scores) error {
	verdict := dice.ServerMessage{Verb: dice.Def, Text: "You lose: another player was first to 150 points."}
	if won {
		verdict = dice.ServerMessage{Verb: dice.Win, Text: "You win: you were first to 150 points."}
	}
	answer, err := p.ask(verdict, leaving)
	if right := (dice.ClientMessage{Verb: dice.Bye, Scores: scores}); err == nil && answer != right {
		return &hub.Fault{Kind: hub.FaultIllegal, Reason: fmt.Sprintf("wrong scores: sent %v, not %v", answer, right)}
	}
	return err
}

// dismiss sends what is queued and a last message, and closes the connection.
func (p *player) dismiss(last dice.ServerMessage) {
	p.queue(last)
	p.conn.Hangup(p.queued)
}
