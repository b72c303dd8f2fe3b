// Package csrobots is a CSRobots player's side of the protocol. It keeps all
// that the player has learnt, so that a new thinker can take over at any turn.
package csrobots

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"agon/connector"
	game "agon/game/csrobots"
	"agon/internal/hint"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/wire"
)

// defaultMoveTime is assumed of a server that has no limit.
const defaultMoveTime = 30 * time.Second

// A Player plays one game.
type Player struct {
	Address  string            `envconfig:"AGON_CSROBOTS_ADDRESS" default:"127.0.0.1" desc:"the server's address"`
	Port     settings.Port     `envconfig:"AGON_CSROBOTS_PORT" default:"7919" desc:"the server's port"`
	Strategy game.Strategy     `envconfig:"AGON_CSROBOTS_STRATEGY" default:"smart" desc:"smart, dumb or random"`
	MoveTime settings.Duration `envconfig:"AGON_MOVE_TIME" default:"30s" desc:"the time the server allows for each command"`
	level.Variables
}

// ApplyLevel sets the strategy to that of AGON_LEVEL, if that names a level.
// Call it before flags are parsed, so that they win.
func (p *Player) ApplyLevel() {
	if player, err := p.Player(game.TopLevel); err == nil && p.Chosen() {
		p.Strategy = game.StrategyAt(int(player.Level))
	}
}

// Run connects, plays until the robot is dead and prints its score on out.
// Note hears of trouble that the player gets over.
func (p Player) Run(ctx context.Context, out io.Writer, note func(string)) error {
	if err := p.Check(game.TopLevel); err != nil {
		return err
	}
	stream, err := tcp.Dial(ctx, p.Address, p.Port)
	if err != nil {
		return err
	}
	s := session{
		conn:     wire.New(ctx, stream, game.MaxServerLine),
		moveTime: cmp.Or(time.Duration(p.MoveTime), defaultMoveTime),
	}
	defer s.conn.Close()
	board, err := s.join()
	if err != nil {
		return err
	}
	s.thinker, err = connector.Start(connector.Options{
		Setup:       game.EncodeSetup(p.Strategy, board),
		MaxPosition: game.MaxViewSize(board),
		Replaced:    connector.Report(note),
	})
	if err != nil {
		return err
	}
	defer s.thinker.Close()
	if err := s.start(board); err != nil {
		return err
	}
	for s.tracker.Alive() {
		if err := s.turn(ctx); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(out, "robot %d: %d\n", s.tracker.Me().ID, s.tracker.Me().Score)
	return err
}

// A session is one connection to a server. Reads have no deadline, since the
// server waits for other players for as long as it likes.
type session struct {
	conn     *wire.Conn
	moveTime time.Duration
	thinker  *connector.Thinker
	tracker  *game.Tracker
	encoder  game.ViewEncoder
}

func (s *session) line() (string, error) { return s.conn.ReadLine(time.Time{}) }

// receive reads one line and parses it. What names the line in an error.
func receive[T game.Robot | game.Update | []game.Package](s *session, what string, parse func(string) (T, error)) (T, error) {
	var message T
	line, err := s.line()
	if err == nil {
		message, err = parse(line)
	}
	return message, explain(err, "reading "+what)
}

func explain(err error, doing string) error {
	if err == nil {
		return nil
	}
	advice := "the server does not follow csrobots-protocol(7); check the address and the port"
	if errors.Is(err, wire.ErrClosed) || errors.Is(err, wire.ErrTimeout) {
		advice = "the server has stopped, has no robot left, or has ended the game; see its log"
	}
	if errors.Is(err, context.Canceled) {
		return err
	}
	return hint.With(fmt.Errorf("%s: %w", doing, err), advice)
}

// join asks for a robot and reads the map.
func (s *session) join() (*game.Map, error) {
	if err := s.conn.Write([]byte(game.Hello), wire.After(s.moveTime)); err != nil {
		return nil, explain(err, "greeting the server")
	}
	board, err := game.ReadMap(s.line)
	return board, explain(err, "reading the map")
}

// start reads the robot, and waits for the game to begin.
func (s *session) start(board *game.Map) error {
	me, err := receive(s, "the robot", game.ParseRobot)
	if err != nil {
		return err
	}
	first, err := receive(s, "the first update", game.ParseUpdate)
	if err != nil {
		return err
	}
	s.tracker, err = game.NewTracker(board, me, first)
	return explain(err, "starting the game")
}

func (s *session) turn(ctx context.Context) error {
	packages, err := receive(s, "the packages", game.ParsePackages)
	if err != nil {
		return err
	}
	s.tracker.See(packages)
	command, err := s.choose(ctx)
	if err != nil {
		return err
	}
	s.tracker.Pay(command.Bid)
	// A server that has killed the robot may have hung up, after a last update.
	sendErr := s.conn.Write([]byte(game.EncodeCommand(command)), wire.After(s.moveTime))
	if sendErr != nil && !errors.Is(sendErr, wire.ErrClosed) {
		return explain(sendErr, "sending a command")
	}
	update, err := receive(s, "an update", game.ParseUpdate)
	s.tracker.Apply(update)
	return err
}

// choose asks the thinker, and waits a turn if that has no answer in half the move time.
func (s *session) choose(ctx context.Context) (game.Command, error) {
	deadline := time.Now().Add(s.moveTime / 2)
	move, err := s.thinker.Ask(ctx, connector.Question{
		Position:   s.encoder.Encode(s.tracker.View()),
		ThinkUntil: deadline,
		AnswerBy:   deadline,
		Fallback:   []byte(game.EncodeCommand(game.Wait())),
	})
	if err != nil {
		return game.Command{}, err
	}
	return game.ParseCommand(string(move))
}
