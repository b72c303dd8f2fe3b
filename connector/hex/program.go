package hex

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"

	"agon/connector"
	"agon/game/hex"
	"agon/internal/cli"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/text"
	"agon/internal/wire"
)

var program = cli.Program{
	Name:     "hex-agent",
	Synopsis: "HOST PORT",
	About:    "Plays one game of Hex on a server. hex-server starts it with these arguments.",
}

// options are the agent's variables.
type options struct {
	settings.Effort
	level.Variables
	Opening opening `envconfig:"AGON_HEX_OPENING" desc:"both players' first moves, such as '2,1 swap', to play while the game keeps to them"`
}

// Main is hex-agent's connector. It takes the arguments after the program's name
// and returns the exit status.
//
// Every thread counts against the server's limit, and catching signals takes
// two. So a signal simply ends the connector, and the thinker follows it.
func Main(args []string) int {
	runtime.GOMAXPROCS(1)
	if err := run(context.Background(), args, nil); err != nil && !errors.Is(err, cli.ErrDone) {
		program.Report(err)
		return 1
	}
	return 0
}

func run(ctx context.Context, args []string, guest *connector.Guest) error {
	o, args, err := cli.Parse(program, args, func(*flag.FlagSet, *options) {})
	if err != nil {
		return err
	}
	if len(args) != 2 {
		return program.UsageError(errors.New("expected a host and a port"))
	}
	var port settings.Port
	if err := port.Set(args[1]); err != nil {
		return program.UsageError(fmt.Errorf("%s: %w", text.Excerpt(args[1]), err))
	}
	if err := cmp.Or(o.Check(hex.TopLevel), checkThreadLimit()); err != nil {
		return err
	}
	socket, err := tcp.Dial(ctx, args[0], port)
	if err != nil {
		return err
	}
	conn := wire.New(ctx, socket, len(hex.Packet{}))
	defer conn.Close()
	colour, winner, err := play(ctx, conn, o, guest)
	if err != nil {
		return err
	}
	fmt.Printf("played %v; %v won\n", colour, winner)
	return nil
}
