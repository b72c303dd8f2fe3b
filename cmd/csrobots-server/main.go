// Csrobots-server referees one game of CSRobots.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"agon/hub/csrobots"
	"agon/internal/cli"
	"agon/internal/daemon"
)

var program = cli.Program{
	Name:     "csrobots-server",
	Synopsis: "[-address A] [-port P] -board FILE [-logfile FILE] [-players N]",
	About:    "Referees one game of CSRobots and prints the ranking.",
}

func main() {
	program.Main(func(ctx context.Context) error {
		server, rest, err := cli.Parse(program, os.Args[1:], func(f *flag.FlagSet, s *csrobots.Server) {
			f.StringVar(&s.Address, "address", s.Address, "the `address` to listen on")
			f.Var(&s.Port, "port", "the `port` to listen on; 0 picks a free one")
			f.StringVar(&s.Board, "board", s.Board, "the map's `file`; its robots and packages are in file.items")
			f.StringVar(&s.LogFile, "logfile", s.LogFile, "write the state after every turn to this `file`")
			f.Var(&s.Players, "players", "start once this `number` have joined (default: one for each robot)")
		})
		if err != nil {
			return err
		}
		if len(rest) > 0 {
			return program.UsageError(fmt.Errorf("unexpected argument %q", rest[0]))
		}
		return server.Run(ctx, cli.Stdout(ctx), daemon.Logger())
	})
}
