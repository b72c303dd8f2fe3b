package austerity

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	rules "agon/game/austerity"
	"agon/internal/cli"
	"agon/internal/settings"
	"agon/internal/textfile"
)

var program = cli.Program{
	Name:     "austerity",
	Synopsis: "tokens points deck player player [player ...]",
	About:    "Referees one game of Austerity between 2 to 26 player programs.\nFor example: austerity 7 15 cards ./shenzi ./ed",
}

type variables struct {
	Strict     bool              `envconfig:"AGON_STRICT" desc:"1 gives the course's exact behaviour: no hints, exact decks, no time or round limit"`
	MoveTime   settings.Duration `envconfig:"AGON_MOVE_TIME" default:"30s" desc:"time for a player to answer; 0 is no limit"`
	IdleRounds settings.Count    `envconfig:"AGON_IDLE_ROUNDS" default:"1000" desc:"rounds without a purchase that end the game; 0 is no limit"`
}

// The exits that the course prescribes.
var (
	badUsage     = cli.Prescribed{Status: 1, Message: "Usage: austerity " + program.Synopsis}
	badArgument  = cli.Prescribed{Status: 2, Message: "Bad argument"}
	noDeck       = cli.Prescribed{Status: 3, Message: "Cannot access deck file"}
	badDeck      = cli.Prescribed{Status: 4, Message: "Invalid deck file contents"}
	badStart     = cli.Prescribed{Status: 5, Message: "Bad start"}
	disconnected = cli.Prescribed{Status: 6, Message: "Client disconnected"}
	badProtocol  = cli.Prescribed{Status: 7, Message: "Protocol error by client"}
)

const interruptedStatus = 10

// A failure is a prescribed exit and its cause.
type failure struct {
	exit  cli.Prescribed
	cause error
}

// Main is the austerity command. It returns the exit status.
func Main(args []string) int {
	runtime.GOMAXPROCS(1) // a second thread would only be woken to find nothing to do
	ctx := cli.OnSignals()
	if program.Answer(args, settings.Describe[variables]()) {
		return 0
	}
	env, err := settings.Load[variables]()
	if err != nil {
		return program.Exit(badArgument, err, false)
	}
	game, failed := configure(ctx, args, env)
	var notes []string
	if failed == nil {
		failed, notes = host(ctx, args[3:], game)
	}
	if interrupt, ok := cli.Interrupted(ctx); ok {
		failed = &failure{exit: cli.Prescribed{Status: interruptedStatus, Message: unix.SignalName(interrupt.Signal) + " caught"}}
	}
	status := 0
	if failed != nil {
		status = program.Exit(failed.exit, failed.cause, env.Strict)
	}
	if len(notes) > 0 && !env.Strict {
		program.Note(strings.Join(notes, "\n"))
	}
	return status
}

// configure checks the arguments in the order that the course lays down.
func configure(ctx context.Context, args []string, env variables) (s Settings, failed *failure) {
	if players := max(0, len(args)-3); players < rules.MinPlayers || players > rules.MaxPlayers {
		return s, &failure{badUsage, fmt.Errorf("a game has %d to %d players, not %d; try: austerity 7 15 cards ./shenzi ./ed",
			rules.MinPlayers, rules.MaxPlayers, players)}
	}
	if !env.Strict {
		s.MoveTime, s.IdleRounds = time.Duration(env.MoveTime), int(env.IdleRounds)
	}
	var err error
	if s.Tokens, err = rules.ParseNumber(args[0]); err != nil {
		return s, &failure{badArgument, fmt.Errorf("tokens: %w", err)}
	}
	if s.Points, err = rules.ParseNumber(args[1]); err != nil {
		return s, &failure{badArgument, fmt.Errorf("points: %w", err)}
	}
	s.Deck, err = cli.Await(ctx, func() (rules.Deck, error) { return loadDeck(args[2], env.Strict) })
	if _, inContents := errors.AsType[*textfile.Error](err); inContents {
		return s, &failure{badDeck, err}
	}
	if err != nil {
		return s, &failure{noDeck, err}
	}
	return s, nil
}

func loadDeck(path string, strict bool) (rules.Deck, error) {
	file, err := os.Open(path)
	if err != nil {
		return rules.Deck{}, err
	}
	defer file.Close()
	return rules.ReadDeck(path, file, strict)
}
