package csrobots

import (
	"context"
	"time"

	game "agon/game/csrobots"
	"agon/hub"
	"agon/internal/wire"
)

// A player is the referee's end of one connection. Its first failure is kept,
// and makes every later exchange do nothing.
type player struct {
	hungUp   func() bool // set in a lobby
	conn     *wire.Conn
	moveTime time.Duration
	robot    game.Robot // as it starts
	unsent   string     // the last update, which travels with the next question
	fault    *hub.Fault
}

func newPlayer(ctx context.Context, stream wire.Stream, settings Settings) *player {
	return &player{conn: wire.New(ctx, stream, game.MaxPlayerLine), moveTime: settings.MoveTime}
}

// succeeded reports whether a read or write did, and keeps the fault if not.
func (p *player) succeeded(err error, doing string) bool {
	if err != nil {
		p.fault = hub.Blame(err, doing)
	}
	return err == nil
}

// wellFormed reports whether a message parsed, and keeps the fault if not.
func (p *player) wellFormed(err error) bool {
	if err != nil {
		p.fault = &hub.Fault{Kind: hub.FaultProtocol, Reason: err.Error()}
	}
	return err == nil
}

// greet waits for the player's first line, and reports whether it was right.
func (p *player) greet() bool {
	line, err := p.conn.ReadLine(wire.After(p.moveTime))
	return p.succeeded(err, `waiting for "player"`) && p.wellFormed(game.ParseHello(line))
}

// welcome sends the encoded map and the player's robot.
func (p *player) welcome(board []byte) {
	deadline := wire.After(p.moveTime)
	if p.succeeded(p.conn.Write(board, deadline), "sending the map") {
		p.succeeded(p.conn.Write([]byte(game.EncodeRobot(p.robot)), deadline), "sending the robot")
	}
}

// ask sends the last update and the packages under the robot. It returns the
// player's command, or false if there is none.
func (p *player) ask(packages []game.Package) (game.Command, bool) {
	if p.fault != nil {
		return game.Command{}, false
	}
	deadline := wire.After(p.moveTime)
	if !p.succeeded(p.conn.Write([]byte(p.unsent+game.EncodePackages(packages)), deadline), "sending the turn") {
		return game.Command{}, false
	}
	line, err := p.conn.ReadLine(deadline)
	if !p.succeeded(err, "waiting for a command") {
		return game.Command{}, false
	}
	command, err := game.ParseCommand(line)
	return command, p.wellFormed(err)
}

// dismiss sends the last update and hangs up. A player that is not at fault
// has its move time to take the update, which may be long.
func (p *player) dismiss() {
	last := []byte(p.unsent)
	if p.fault == nil {
		p.conn.Write(last, wire.After(p.moveTime)) // its robot is dead, so a failure no longer matters
		last = nil
	}
	p.conn.Hangup(last)
}
