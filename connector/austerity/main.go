// Package austerity is a player's side of the Austerity protocol.
package austerity

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"

	"golang.org/x/sys/unix"

	"agon/connector"
	rules "agon/game/austerity"
	"agon/internal/cli"
	"agon/internal/level"
	"agon/internal/settings"
	"agon/internal/wire"
)

type variables struct {
	Strict bool `envconfig:"AGON_STRICT" desc:"1 prints the course's exact output, with no hints"`
	connector.Clock
}

var (
	badCount      = cli.Prescribed{Status: 2, Message: "Invalid player count"}
	badID         = cli.Prescribed{Status: 3, Message: "Invalid player ID"}
	communication = cli.Prescribed{Status: 6, Message: "Communication Error"}
)

// Main is the connector of the named player. It plays on stdin and stdout,
// and returns the exit status that the course prescribes.
func Main(name string, args []string) int {
	return run(describe(name, "shenzi"), args, settings.Describe[variables](), settings.Load[variables])
}

// MainWithLevels is Main for a player that obeys AGON_LEVEL, and has a manual
// page of its own.
func MainWithLevels(name string, args []string) int {
	known := append(settings.Describe[variables](), settings.Describe[level.Variables]()...)
	return run(describe(name, name), args, known, func() (variables, error) {
		if _, _, err := level.Load(rules.TopLevel); err != nil {
			return variables{}, err
		}
		return settings.Load[variables]()
	})
}

func describe(name, page string) cli.Program {
	return cli.Program{
		Name:     name,
		Synopsis: "pcount myid",
		About:    "Plays Austerity as player myid of pcount. The hub, austerity, starts it.",
		Page:     page,
	}
}

func run(program cli.Program, args []string, known []settings.Variable, load func() (variables, error)) int {
	if program.Answer(args, known) {
		return 0
	}
	name := program.Name
	env, err := load()
	if err != nil {
		program.Report(err)
		return 1
	}
	if len(args) != 2 {
		usage := cli.Prescribed{Status: 1, Message: "Usage: " + name + " " + program.Synopsis}
		return program.Exit(usage, fmt.Errorf("players are started by the hub: austerity 7 15 cards ./%[1]s ./%[1]s", name), env.Strict)
	}
	players, err := parseWithin(args[0], rules.MinPlayers, rules.MaxPlayers)
	if err != nil {
		return program.Exit(badCount, fmt.Errorf("pcount: %w", err), env.Strict)
	}
	me, err := parseWithin(args[1], 0, players-1)
	if err != nil {
		return program.Exit(badID, fmt.Errorf("myid: %w", err), env.Strict)
	}

	signal.Ignore(unix.SIGPIPE) // the hub's loss shows at the next read
	position := rules.Position{Table: rules.NewTable(players), Me: rules.Seat(me)}
	runtime.GOMAXPROCS(1) // a second thread would only be woken to find nothing to do
	stdin, restore := pollableStdin()
	defer restore()
	if err := play(position, wire.Pipes{In: stdin, Out: os.Stdout}, commentary(), env.Patience(usualMoveTime)); err != nil {
		return program.Exit(communication, err, env.Strict)
	}
	return 0
}

// commentary returns where the prescribed commentary goes, or nil if that is the
// null device, as under the hub. Writing it is most of a player's work.
func commentary() io.Writer {
	var stderr unix.Stat_t
	if unix.Fstat(unix.Stderr, &stderr) == nil && stderr.Mode&unix.S_IFMT == unix.S_IFCHR && stderr.Rdev == unix.Mkdev(1, 3) {
		return nil
	}
	return wire.Direct{File: os.Stderr}
}

// pollableStdin lets a pipe from the hub wait in Go's poller, as wire.Direct
// likes. A terminal is left as it is, since the shell shares its mode.
func pollableStdin() (stdin *os.File, restore func()) {
	if info, err := os.Stdin.Stat(); err != nil || info.Mode().Type() != os.ModeNamedPipe || unix.SetNonblock(unix.Stdin, true) != nil {
		return os.Stdin, func() {}
	}
	stdin = os.NewFile(uintptr(unix.Stdin), "stdin")
	return stdin, func() {
		unix.SetNonblock(unix.Stdin, false)
		runtime.KeepAlive(stdin)
	}
}

func parseWithin(s string, least, most int) (int, error) {
	n, err := rules.ParseNumber(s)
	if err == nil && (n < int64(least) || n > int64(most)) {
		err = fmt.Errorf("%d is not from %d to %d", n, least, most)
	}
	return int(n), err
}
