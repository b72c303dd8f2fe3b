package csrobots

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	game "agon/game/csrobots"
	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/internal/hint"
	"agon/internal/settings"
	"agon/internal/tcp"
)

// spareConns is how many connections may be open beyond one for each robot.
const spareConns = 256

// A Server referees one game for whoever connects.
type Server struct {
	Address  string            `envconfig:"AGON_CSROBOTS_ADDRESS" default:"127.0.0.1" desc:"the address to listen on"`
	Port     settings.Port     `envconfig:"AGON_CSROBOTS_PORT" default:"7919" desc:"the port to listen on; 0 picks a free one"`
	Board    string            `envconfig:"AGON_CSROBOTS_BOARD" desc:"the map's file"`
	LogFile  string            `envconfig:"AGON_CSROBOTS_LOGFILE" desc:"the file for the turn log"`
	LogMiB   settings.Count    `envconfig:"AGON_CSROBOTS_LOG_MIB" default:"1024" desc:"the size at which the turn log stops, in MiB"`
	Players  settings.Count    `envconfig:"AGON_CSROBOTS_PLAYERS" desc:"how many players start the game; 0 means one for each robot"`
	MoveTime settings.Duration `envconfig:"AGON_MOVE_TIME" default:"30s" desc:"the time a player has for each command; 0 means no limit"`
}

// Run listens, referees the game and prints the ranking on out. If ctx is
// cancelled it prints the ranking so far.
func (s Server) Run(ctx context.Context, out io.Writer, log *slog.Logger) error {
	if s.Board == "" {
		return hint.With(errors.New("no map was given"), "give -board FILE, or set AGON_CSROBOTS_BOARD")
	}
	scenario, err := cli.Await(ctx, func() (*game.Scenario, error) { return game.LoadScenario(s.Board) })
	if err != nil {
		return err
	}
	rules := Settings{Scenario: scenario, MoveTime: time.Duration(s.MoveTime)}
	quorum := cmp.Or(int(s.Players), len(scenario.Robots()))
	if err := rules.check(quorum); err != nil {
		return err
	}
	listener, err := tcp.Listen(tcp.Address(cmp.Or(s.Address, "127.0.0.1"), s.Port))
	if err != nil {
		return err
	}
	defer listener.Close()
	file, err := cli.Await(ctx, func() (*os.File, error) { return createTurnLog(s.LogFile, s.Board) })
	if err != nil {
		return err
	}
	if file != nil {
		defer file.Close()
		defer context.AfterFunc(ctx, func() { file.SetWriteDeadline(time.Now()) })() // for a pipe
	}
	log.Info("listening", "address", listener.Addr(), "board", s.Board, "players", quorum)
	daemon.Ready(ctx)

	h := host{
		table:  table{Game: game.NewGame(scenario)},
		lobby:  newLobby(rules, log),
		turns:  turnLog{file: file, room: int64(s.LogMiB) << 20, log: log},
		quorum: quorum,
	}
	h.serve(ctx, listener)
	for _, robot := range h.Ranking() {
		if _, err := fmt.Fprintf(out, "robot %d: %d\n", robot.ID, robot.Score); err != nil {
			return fmt.Errorf("cannot print the ranking: %w", err)
		}
	}
	return nil
}

// A host runs a table at which players may arrive at any time.
type host struct {
	table
	*lobby
	turns  turnLog
	quorum int // the players that start the game
}

// serve returns when the game is over or ctx is cancelled, with every connection closed.
func (h *host) serve(ctx context.Context, listener *net.TCPListener) {
	defer daemon.WatchLock("the game", &h.busy)()
	// Cancelling this interrupts the players' connections, so it waits until the
	// last updates have gone out.
	open, stopAccepting := context.WithCancel(ctx)
	var accepting sync.WaitGroup
	accepting.Go(func() {
		admit := func(conn net.Conn) { h.admit(open, conn) }
		tcp.Server{MaxConns: cap(h.free) + spareConns, Log: h.log, Handle: admit}.Serve(open, listener)
	})
	if err := h.startAndRun(ctx); err != nil {
		h.log.Info("game stopped", "turn", h.Turn(), "cause", context.Cause(ctx))
	}
	h.leaving.Wait()
	stopAccepting()
	accepting.Wait()
	h.waiting = append(h.waiting, h.arrivals()...)
	h.close()
}

// startAndRun waits for enough players, and then runs the game.
func (h *host) startAndRun(ctx context.Context) error {
	for len(h.waiting) < h.quorum {
		select {
		case p := <-h.welcomed:
			h.waiting = append(slices.DeleteFunc(h.waiting, h.reclaim), p)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	h.log.Info("game started")
	return h.run(ctx, hooks{arrivals: h.arrivals, updated: func(dead []*player) {
		for _, p := range dead {
			h.logDeath(p)
		}
		h.turns.write(h.Game)
	}})
}

func (h *host) logDeath(p *player) {
	if p.fault != nil {
		h.log.Warn("robot killed", "robot", p.robot.ID, "turn", h.Turn(), "fault", p.fault.Kind, "cause", p.fault.Reason)
		return
	}
	h.log.Info("robot left", "robot", p.robot.ID, "turn", h.Turn(), "cause", h.Death(p.robot.ID))
}
