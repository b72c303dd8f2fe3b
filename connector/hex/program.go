package hex

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"

	"agon/connector"
	"agon/game/hex"
	"agon/internal/cli"
	"agon/internal/settings"
	"agon/internal/tcp"
	"agon/internal/text"
	"agon/internal/wire"
)

// Program describes hex-agent.
var Program = cli.Program{
	Name:     "hex-agent",
	Synopsis: "HOST PORT",
	About:    "Plays one game of Hex on a server. hex-server starts it with these arguments.",
}

// Run is hex-agent's connector, given the arguments after the program's name.
func Run(ctx context.Context, args []string) error {
	runtime.GOMAXPROCS(1) // every thread counts against the server's limit
	effort, args, err := cli.Parse(Program, args, func(*flag.FlagSet, *connector.Effort) {})
	if err != nil {
		return err
	}
	if len(args) != 2 {
		return Program.UsageError(errors.New("expected a host and a port"))
	}
	var port settings.Port
	if err := port.Set(args[1]); err != nil {
		return Program.UsageError(fmt.Errorf("%s: %w", text.Excerpt(args[1]), err))
	}
	socket, err := tcp.Dial(ctx, args[0], port)
	if err != nil {
		return err
	}
	conn := wire.New(ctx, socket, len(hex.Packet{}))
	defer conn.Close()
	colour, winner, err := play(ctx, conn, effort)
	if err != nil {
		return err
	}
	fmt.Printf("played %v; %v won\n", colour, winner)
	return nil
}
