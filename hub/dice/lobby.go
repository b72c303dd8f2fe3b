package dice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"agon/game/dice"
	"agon/hub"
	"agon/internal/daemon"
	"agon/internal/tcp"
)

// DefaultMaxConns is a lobby's limit on open connections.
const DefaultMaxConns = 10000

// sweepEvery is how often waiting players are checked for having left.
const sweepEvery = 200 * time.Millisecond

// A Lobby seats players in threes, in the order in which they authenticate, and
// runs any number of tables at once.
type Lobby struct {
	// Settings apply to every game, except that each game after the first takes the
	// next higher seed. Whoever knows the seed knows the dice: pick it at random.
	Settings Settings
	// MaxConns limits the open connections; 0 means DefaultMaxConns.
	MaxConns int
	// Log gets one line for each game, and for each player who never gets to one.
	Log *slog.Logger
	// Finished, if set, gets the names and the result of every game but those that a
	// shutdown cuts short, both in seat order. Tables call it concurrently, after
	// their players have left.
	Finished func(names []string, result hub.Result)
}

// A waitingPlayer is a player who has authenticated.
type waitingPlayer struct {
	*player
	socket net.Conn
}

// Serve runs the lobby until ctx is cancelled. It then closes listener, sends every
// player an ERR, and returns when all connections are closed and all calls of
// Finished have returned.
func (l Lobby) Serve(ctx context.Context, listener *net.TCPListener) {
	arrivals := make(chan waitingPlayer)
	maxConns := cmp.Or(l.MaxConns, DefaultMaxConns)
	server := tcp.Server{
		MaxConns: maxConns,
		Full:     line(refusal(fmt.Sprintf("The server is full: it takes %d connections", maxConns))),
		Log:      l.Log,
		Handle:   func(socket net.Conn) { l.admit(ctx, socket, arrivals) },
	}
	go func() {
		server.Serve(ctx, listener)
		close(arrivals)
	}()
	l.seat(arrivals)
}

func (l Lobby) admit(ctx context.Context, socket net.Conn, arrivals chan<- waitingPlayer) {
	p := newPlayer(ctx, socket, l.Settings)
	err := p.greet()
	if err == nil {
		arrivals <- waitingPlayer{p, socket}
	} else if fault, blamed := errors.AsType[*hub.Fault](err); blamed {
		l.Log.Info("player refused", "from", socket.RemoteAddr(), "cause", fault.Error())
		p.dismiss(refusal(fault.Reason))
	} else {
		p.dismiss(shuttingDown)
	}
}

// seat starts a table for every three arrivals who are still there, and waits for
// the tables once arrivals is closed.
func (l Lobby) seat(arrivals <-chan waitingPlayer) {
	var work sync.WaitGroup
	defer work.Wait()
	sweep := time.NewTicker(sweepEvery)
	defer sweep.Stop()
	beat, stopWatching := daemon.WatchLoop("the Dice lobby")
	defer stopWatching()

	var waiting []waitingPlayer
	for games := uint64(0); ; {
		select {
		case <-sweep.C:
			beat()
		case arrival, open := <-arrivals:
			if !open {
				for _, g := range waiting {
					work.Go(func() { g.dismiss(shuttingDown) })
				}
				return
			}
			waiting = append(waiting, arrival)
		}
		if waiting = slices.DeleteFunc(waiting, l.dropIfGone); len(waiting) == dice.Players {
			t := newTable(l.Settings)
			t.seed += games
			for seat, g := range waiting {
				t.players[seat] = g.player
			}
			waiting = nil
			games++
			log := l.Log.With("game", games, "seed", t.seed)
			work.Go(func() { l.host(t, log) })
		}
	}
}

func (l Lobby) dropIfGone(g waitingPlayer) bool {
	if !tcp.HungUp(g.socket) {
		return false
	}
	l.Log.Info("player left while waiting", "from", g.socket.RemoteAddr(), "name", g.name)
	g.conn.Close()
	return true
}

func (l Lobby) host(t *table, log *slog.Logger) {
	names := make([]string, dice.Players)
	for seat, p := range t.players {
		names[seat] = string(p.name)
	}
	result, err := t.play()
	log = log.With("players", strings.Join(names, ","))
	if err != nil {
		log.Info("game abandoned", "cause", "the server is shutting down")
		t.dismiss()
		return
	}
	scores := fmt.Sprintf("%d,%d,%d", result.Seats[0].Score, result.Seats[1].Score, result.Seats[2].Score)
	if cause := whyVoid(names, result); cause != "" {
		log.Info("game void", "scores", scores, "cause", cause)
	} else {
		log.Info("game over", "scores", scores, "winner", names[t.position.Mover()])
	}
	t.dismiss()
	if l.Finished != nil {
		l.Finished(names, result)
	}
}

// whyVoid returns "" for a game that ended with the server's BYE.
func whyVoid(names []string, result hub.Result) string {
	var faults []string
	for seat, s := range result.Seats {
		if s.Fault != nil {
			faults = append(faults, fmt.Sprintf("%s: %v", names[seat], s.Fault))
		}
	}
	if len(faults) == 0 && result.Outcome(0) == hub.Draw {
		return outOfRounds
	}
	return strings.Join(faults, "; ")
}
