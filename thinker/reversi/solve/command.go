// Package solve is the reversi-solve command, which finds the perfect move and
// its result for each position in a file.
package solve

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"

	"agon/internal/cli"
	"agon/internal/settings"
	"agon/thinker/reversi/board8"
	"agon/thinker/reversi/engine"
	"agon/thinker/reversi/pattern"
)

// Program describes the reversi-solve command.
var Program = cli.Program{
	Name:     "reversi-solve",
	Synopsis: "[-t THREADS] FILE.obf",
	About:    "Solves each 8×8 position in FILE (- for standard input) and prints MOVE SCORE NODES.",
}

// tableBytes returns a table for the hardest of some boards. Clearing a large one
// would take longer than it saves on easy boards.
func tableBytes(boards []board8.Board) int {
	const hardEmpties = 27
	if slices.ContainsFunc(boards, func(b board8.Board) bool { return b.Empty().Count() >= hardEmpties }) {
		return 128 << 20
	}
	return 16 << 20
}

type options struct {
	Threads settings.Count `envconfig:"AGON_THREADS" desc:"stands in for -t"`
}

// Run is the reversi-solve command, for Program.Main.
func Run(ctx context.Context, args []string) error {
	o, files, err := cli.Parse(Program, args, func(flags *flag.FlagSet, o *options) {
		flags.Var(&o.Threads, "t", "search with at most this many `THREADS` (0 for one on each processor)")
	})
	if err != nil {
		return err
	}
	if len(files) != 1 {
		return Program.UsageError(errors.New("name one file of positions, after any flags"))
	}
	boards, err := cli.Await(ctx, func() ([]board8.Board, error) { return read(files[0]) })
	if err != nil {
		return err
	}
	processors := runtime.GOMAXPROCS(0)
	e := engine.New(engine.Options{
		Threads:    min(cmp.Or(int(o.Threads), processors), processors),
		TableBytes: tableBytes(boards),
	})
	out := cli.Stdout(ctx)
	for _, b := range boards {
		r := e.Search(b, engine.Control{Expired: func(int64) bool { return ctx.Err() != nil }})
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if _, err := fmt.Fprintf(out, "%s %+d %d\n", moveName(b, r.Move), r.Score/pattern.Disc, r.Nodes); err != nil {
			return err
		}
	}
	return nil
}

func read(path string) ([]board8.Board, error) {
	if path == "-" {
		return parse("standard input", os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return parse(path, file)
}

func moveName(b board8.Board, move board8.Square) string {
	switch {
	case move != board8.NoSquare:
		return move.OnBoard().String()
	case b.Pass().Moves() != 0:
		return "PS"
	}
	return "--"
}
