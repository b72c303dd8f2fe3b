package reversi

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"
	"time"

	"agon/game/reversi"
	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/text"
)

// commandMaxConns is ample for one game's two clients and any strays.
const commandMaxConns = 256

// Program describes the reversi-server command.
var Program = cli.Program{
	Name:     "reversi-server",
	Synopsis: "[-address A] [-port P] [-game ID] [-size N] [-time MS] [-protocol 1|2] [-pace D] [-reply D] [-rejoin D]",
	About:    "Referees one game of Reversi. Prints the game's ID, if it made one, and then the result.",
}

type options struct {
	Address  string            `envconfig:"AGON_REVERSI_ADDRESS" default:"127.0.0.1" desc:"stands in for -address"`
	Port     settings.Port     `envconfig:"AGON_REVERSI_PORT" default:"1357" desc:"stands in for -port"`
	Game     string            `envconfig:"AGON_REVERSI_GAME" desc:"stands in for -game"`
	Size     boardSize         `envconfig:"AGON_REVERSI_SIZE" default:"8" desc:"stands in for -size"`
	Time     milliseconds      `envconfig:"AGON_REVERSI_TIME" default:"3000" desc:"stands in for -time"`
	Protocol version           `envconfig:"AGON_REVERSI_PROTOCOL" default:"1" desc:"stands in for -protocol"`
	Pace     settings.Duration `envconfig:"AGON_REVERSI_PACE" default:"20ms" desc:"stands in for -pace"`
	Reply    settings.Duration `envconfig:"AGON_REVERSI_REPLY" default:"5s" desc:"stands in for -reply"`
	Rejoin   settings.Duration `envconfig:"AGON_REVERSI_REJOIN" default:"1m" desc:"stands in for -rejoin"`
}

// These check their range as they are parsed, so that an error names the flag
// or variable.
type (
	boardSize    struct{ settings.Count }
	milliseconds struct{ settings.Count }
	version      struct{ settings.Count }
)

func (b *boardSize) Set(s string) error {
	if b.Count.Set(s) != nil || reversi.Size(b.Count).Check() != nil {
		return fmt.Errorf("not an even number from %d to %d", reversi.MinSize, reversi.MaxSize)
	}
	return nil
}

func (m *milliseconds) Set(s string) error {
	if m.Count.Set(s) != nil || m.Count == 0 || m.duration() > MaxMoveTime {
		return fmt.Errorf("not a number of milliseconds from 1 to %d", MaxMoveTime.Milliseconds())
	}
	return nil
}

func (m milliseconds) duration() time.Duration { return time.Duration(m.Count) * time.Millisecond }

func (v *version) Set(s string) error {
	if s != "1" && s != "2" {
		return errors.New("neither 1 nor 2")
	}
	return v.Count.Set(s)
}

func parseOptions(args []string) (options, error) {
	o, rest, err := cli.Parse(Program, args, func(flags *flag.FlagSet, o *options) {
		flags.StringVar(&o.Address, "address", o.Address, "listen on this `address`; 0.0.0.0 for all")
		flags.Var(&o.Port, "port", "listen on this `port`; 0 for any free one")
		flags.StringVar(&o.Game, "game", o.Game, "the game's `ID` (default random)")
		flags.Var(&o.Size, "size", "the `number` of squares along an edge: even, from 6 to 16")
		flags.Var(&o.Time, "time", "the time for a move, in `milliseconds`")
		flags.Var(&o.Protocol, "protocol", "the protocol's major `version`, 1 or 2")
		flags.Var(&o.Pace, "pace", "the `pause` between lines that some clients cannot take in one read")
		flags.Var(&o.Reply, "reply", "the `time` for every answer but a move")
		flags.Var(&o.Rejoin, "rejoin", "the `time` in which a dropped client may take its seat again")
	})
	switch {
	case err != nil:
		return o, err
	case len(rest) > 0:
		return o, Program.UsageError(errors.New("unexpected argument " + text.Excerpt(rest[0])))
	case o.Address == "":
		return o, Program.UsageError(errors.New("-address is empty; 0.0.0.0 listens on all"))
	case o.Reply == 0:
		return o, errors.New("-reply (AGON_REVERSI_REPLY) must be more than 0")
	case o.Game != "" && reversi.GameID(o.Game).Check() != nil:
		return o, fmt.Errorf("-game (AGON_REVERSI_GAME): %w", reversi.GameID(o.Game).Check())
	}
	return o, nil
}

// Run is the reversi-server command, for Program.Main. It returns when the
// game is over or ctx is cancelled.
func Run(ctx context.Context, args []string) error {
	o, err := parseOptions(args)
	if err != nil {
		return err
	}
	lobby, err := NewLobby(LobbyOptions{
		Protocol: reversi.Protocol(o.Protocol.Count), ProtocolSetting: "-protocol",
		Pace: time.Duration(o.Pace), ReplyTime: time.Duration(o.Reply),
		Rejoin: time.Duration(o.Rejoin), MaxConns: commandMaxConns, Log: daemon.Logger(),
	})
	if err != nil {
		return err
	}
	table, err := lobby.Create(Plan{ID: reversi.GameID(o.Game), Size: reversi.Size(o.Size.Count), MoveTime: o.Time.duration()})
	if err != nil {
		return err
	}
	return o.serve(ctx, lobby, table)
}

func (o options) serve(ctx context.Context, lobby *Lobby, table *Table) error {
	listener, err := tcp.Listen(tcp.Address(o.Address, o.Port))
	if err != nil {
		return err
	}
	defer listener.Close()
	out, log := cli.Stdout(ctx), lobby.options.Log
	if o.Game == "" {
		if _, err := fmt.Fprintln(out, table.ID()); err != nil {
			return err
		}
	}
	log.Info("listening", "address", listener.Addr(), "game", table.ID())
	daemon.Ready(ctx)

	serving, stop := context.WithCancel(ctx)
	go func() {
		defer stop()
		table.Wait(serving)
	}()
	lobby.Serve(serving, listener)
	view := table.View()
	if view.Stage != Over {
		log.Info("stopped before the game was over", "moves", len(view.Moves))
		return nil
	}
	_, err = io.WriteString(out, view.report())
	return err
}

// report describes a game that is over: the board, any forfeits and the verdict.
func (v *View) report() string {
	var b strings.Builder
	b.WriteString(v.Position.String())
	for c, fault := range v.Faults {
		if fault != nil {
			fmt.Fprintf(&b, "%v forfeits: %v\n", reversi.Color(c), fault)
		}
	}
	fmt.Fprintln(&b, v.Verdict())
	return b.String()
}
