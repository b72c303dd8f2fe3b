package dice

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"agon/game/dice"
	"agon/internal/cli"
	"agon/internal/daemon"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/text"
)

// Program describes the dice-server command.
var Program = cli.Program{
	Name:     "dice-server",
	Synopsis: "[-address ADDRESS] [-port PORT] [-seed N] [-points N]",
	About:    "Seats the bots that connect in threes, and referees their games of Dice.",
}

type options struct {
	Address  string            `envconfig:"AGON_DICE_ADDRESS" default:"127.0.0.1" desc:"the address, if -address is not given"`
	Port     settings.Port     `envconfig:"AGON_DICE_PORT" default:"9001" desc:"the port, if -port is not given"`
	Seed     seed              `envconfig:"AGON_DICE_SEED" desc:"the seed, if -seed is not given"`
	Points   settings.Count    `envconfig:"AGON_DICE_POINTS" default:"150" desc:"the goal, if -points is not given"`
	MoveTime settings.Duration `envconfig:"AGON_DICE_MOVE_TIME" default:"2s" desc:"the time allowed for each answer"`
	MaxConns settings.Count    `envconfig:"AGON_DICE_MAX_CONNECTIONS" default:"10000" desc:"the most connections open at once"`
}

// A seed is a setting that is random unless it is given.
type seed struct {
	value uint64
	given bool
}

func (s *seed) Set(digits string) error {
	value, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		return errors.New("not a whole number from 0 to 2^64-1")
	}
	*s = seed{value, true}
	return nil
}

func (s seed) String() string { return strconv.FormatUint(s.value, 10) }

// Run is the dice-server command, for Program.Main. It serves until ctx is cancelled.
func Run(ctx context.Context, args []string) error {
	o, err := parseOptions(args)
	if err != nil {
		return err
	}
	listener, err := tcp.Listen(tcp.Address(o.Address, o.Port))
	if err != nil {
		return err
	}
	log := daemon.Logger()
	log.Info("listening", "address", listener.Addr())
	daemon.Ready(ctx)
	Lobby{
		Settings: Settings{Seed: o.Seed.value, MoveTime: time.Duration(o.MoveTime), Goal: int(o.Points)},
		MaxConns: int(o.MaxConns),
		Log:      log,
	}.Serve(ctx, listener)
	return nil
}

func parseOptions(args []string) (options, error) {
	o, rest, err := cli.Parse(Program, args, func(flags *flag.FlagSet, o *options) {
		flags.StringVar(&o.Address, "address", o.Address, "listen on this `address`; 0.0.0.0 for all")
		flags.Var(&o.Port, "port", "listen on this `port`; 0 for any free one")
		flags.Var(&o.Seed, "seed", "the `number` that fixes the first game's dice (default random)")
		flags.Var(&o.Points, "points", "the `number` of points that wins")
	})
	switch {
	case err != nil:
		return o, err
	case len(rest) > 0:
		return o, Program.UsageError(fmt.Errorf("unexpected argument %s", text.Excerpt(rest[0])))
	case o.Address == "":
		return o, Program.UsageError(errors.New("the address is empty; 0.0.0.0 listens on all"))
	case o.MoveTime == 0:
		return o, errors.New("AGON_DICE_MOVE_TIME must be more than 0")
	case o.MaxConns < dice.Players:
		return o, fmt.Errorf("AGON_DICE_MAX_CONNECTIONS must be at least %d, to fill a table", dice.Players)
	}
	if err := dice.CheckGoal(int(o.Points)); err != nil {
		return o, fmt.Errorf("-points (AGON_DICE_POINTS): %w", err)
	}
	if !o.Seed.given {
		o.Seed.value = rand.Uint64()
	}
	return o, nil
}
