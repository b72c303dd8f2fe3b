// Csrobots-player plays one game of CSRobots.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"agon/connector/csrobots"
	"agon/internal/cli"
	"agon/thinker"
	strategy "agon/thinker/csrobots"
)

var program = cli.Program{
	Name:     "csrobots-player",
	Synopsis: "[-address A] [-port P] [-strategy smart|dumb|random]",
	About:    "Plays one game of CSRobots and prints its robot's score.",
}

func main() {
	thinker.Takeover(strategy.Start)
	program.Main(func(ctx context.Context) error {
		player, rest, err := cli.Parse(program, os.Args[1:], func(f *flag.FlagSet, p *csrobots.Player) {
			p.ApplyLevel()
			f.StringVar(&p.Address, "address", p.Address, "the server's `address`")
			f.Var(&p.Port, "port", "the server's `port`")
			f.Var(&p.Strategy, "strategy", "the strategy's `name`: smart, dumb or random")
		})
		if err != nil {
			return err
		}
		if len(rest) > 0 {
			return program.UsageError(fmt.Errorf("unexpected argument %q", rest[0]))
		}
		return player.Run(ctx, cli.Stdout(ctx), program.Note)
	})
}
