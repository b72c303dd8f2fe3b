package csrobots

import (
	"context"
	"log/slog"
	"net"
	"sync/atomic"

	game "agon/game/csrobots"
	"agon/internal/tcp"
)

// maxRefusalsLogged keeps a client that connects in a loop from flooding the log.
const maxRefusalsLogged = 100

// A lobby gives robots to connections in the order in which they greet.
type lobby struct {
	settings Settings
	log      *slog.Logger
	board    []byte          // encoded once, for everyone
	free     chan game.Robot // lowest id first
	welcomed chan *player    // has room for a player for every robot
	refusals atomic.Int64
}

func newLobby(settings Settings, log *slog.Logger) *lobby {
	robots := settings.Scenario.Robots()
	l := &lobby{
		settings: settings,
		log:      log,
		board:    []byte(game.EncodeMap(settings.Scenario.Map())),
		free:     make(chan game.Robot, len(robots)),
		welcomed: make(chan *player, len(robots)),
	}
	for _, robot := range robots {
		l.free <- robot
	}
	return l
}

// admit takes a connection as far as its robot's configuration.
func (l *lobby) admit(ctx context.Context, conn net.Conn) {
	p := newPlayer(ctx, conn, l.settings)
	p.hungUp = func() bool { return tcp.HungUp(conn) }
	if !p.greet() {
		if p.fault != nil {
			l.logRefusal(conn, p.fault.Reason)
		}
		p.conn.Hangup(nil)
		return
	}
	select {
	case p.robot = <-l.free:
		l.log.Info("player joined", "robot", p.robot.ID, "from", conn.RemoteAddr())
		p.welcome(l.board)
		l.welcomed <- p
	default:
		l.logRefusal(conn, "no robot is left")
		p.conn.Hangup(nil)
	}
}

func (l *lobby) logRefusal(conn net.Conn, cause string) {
	n := l.refusals.Add(1)
	if n <= maxRefusalsLogged {
		l.log.Warn("player turned away", "from", conn.RemoteAddr(), "cause", cause)
	}
	if n == maxRefusalsLogged {
		l.log.Warn("further players turned away will not be logged")
	}
}

// reclaim takes back the robot of a player who left before the game began,
// and reports whether it did. One that sent its commands ahead has not left.
func (l *lobby) reclaim(p *player) bool {
	if !p.hungUp() || p.conn.Pending() {
		return false
	}
	l.log.Info("player left before the start", "robot", p.robot.ID)
	p.conn.Close()
	l.free <- p.robot
	return true
}

// arrivals returns the players welcomed since the last call, without waiting.
func (l *lobby) arrivals() []*player {
	var players []*player
	for range len(l.welcomed) {
		players = append(players, <-l.welcomed)
	}
	return players
}
