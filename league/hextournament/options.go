// Package hextournament is the Hex course's tournament command, as a front on
// the league's runner.
package hextournament

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"agon/game/hex"
	hubhex "agon/hub/hex"
	"agon/internal/cli"
	"agon/internal/cli/gnu"
	"agon/internal/settings"
	"agon/league/arena"
	"agon/league/catalog"
)

// Program describes hex-tournament.
var Program = cli.Program{
	Name:     "hex-tournament",
	Synopsis: "SCHEDULE OUTPUT [--concurrent-matches N] [-d N] [-s N] [-t N] [-m N] [-v]",
	About:    "Plays the games of Hex that SCHEDULE lists, one \"black,white\" a line, and writes OUTPUT as CSV.",
}

type options struct {
	schedule, output string
	matches          settings.Count
	settings         catalog.Settings
	verbose          bool
}

func parseOptions(args []string) (options, error) {
	course := hubhex.Defaults()
	o := options{matches: 1, settings: catalog.Settings{Size: settings.Count(course.Size), Memory: settings.Count(course.MemoryMiB)}}
	o.settings.Cores = settings.AllCores // as under the course's own tournament
	seconds := settings.Count(course.Seconds)
	flags := gnu.New(Program)
	flags.Var(&o.matches, "concurrent-matches", "games at once")
	flags.VarP(&o.settings.Size, "dimension", "d", "the board's side")
	flags.VarP(&seconds, "seconds", "s", "each agent's clock for a whole game")
	flags.VarP(&o.settings.Threads, "threads", "t", "each agent's thread limit (default 4, enforced only under hex-agent-N accounts)")
	flags.VarP(&o.settings.Memory, "memory", "m", "each agent's memory limit, in MiB")
	flags.BoolVarP(&o.verbose, "verbose", "v", false, "show each game's moves")
	flags.StringArrayVar(&o.settings.Allow, "allow", nil, "let agents read and run what is in `DIR`, such as a runtime")

	switch err := flags.Parse(args, nil); {
	case err != nil:
		return o, err
	case flags.NArg() != 2:
		return o, Program.UsageError(fmt.Errorf("expected a schedule and an output file, not %d arguments", flags.NArg()))
	case o.matches == 0 || seconds == 0 || o.settings.Memory == 0 || flags.Changed("threads") && o.settings.Threads == 0:
		return o, Program.UsageError(errors.New("--concurrent-matches, --seconds, --threads and --memory must be more than 0"))
	}
	o.schedule, o.output = flags.Arg(0), flags.Arg(1)
	o.settings.Clock = settings.Duration(time.Duration(seconds) * time.Second)
	game, err := catalog.Find(catalog.Hex)
	o.settings.Launch = game.Defaults.Launch
	if err == nil {
		o.settings.Allow, err = arena.Allowed(o.settings.Allow, Program.Note)
	}
	return o, cmp.Or(err, hex.CheckSize(int(o.settings.Size)))
}
